"""What a Pod's JSON says, as the transition step wants it."""

import re
from datetime import datetime, timedelta

from sfcplan.api.pod import pod_requests
from sfcplan.controller.enact.pods import template
from sfcplan.controller.enact.pods.addresses import attached_networks, own_addresses
from sfcplan.controller.enact.pods.requests import beside, pod_level_cpu
from sfcplan.controller.enact.pods.sizes import read_sizes
from sfcplan.controller.enact.pods.uptime import read_uptime
from sfcplan.controller.enact.transition.constraints import Constraints
from sfcplan.controller.enact.transition.state import Pod, PodPhase
from sfcplan.controller.kube.resources import Object

_RESTARTS_ON_RESIZE = {"resourceName": "cpu", "restartPolicy": "RestartContainer"}
_LONGEST_TROUBLE = 300
_INSUFFICIENT = re.compile(r"Insufficient ([\w./-]*\w)")


def read_pod(body: Object, cluster: str, now: datetime, before: Pod | None = None) -> Pod:
    """`before` is what was last read under this name, which knows how long a resize has taken."""
    metadata, status = body["metadata"], body.get("status") or {}
    labels = metadata.get("labels", {})
    marks = labels | metadata.get("annotations", {})
    if before and before.uid != metadata["uid"]:
        before = None
    spec, containers = body["spec"], body["spec"]["containers"]
    container = _named(containers, marks.get(template.CONTAINER)) or containers[0]
    running = _named(status.get("containerStatuses", []), container["name"])
    conditions = {each["type"]: each for each in status.get("conditions", [])}
    sizes = read_sizes(container, running, conditions, metadata.get("generation", 0))
    refused_part, refusal = sizes.in_spec - sizes.requested, sizes.refusal(before, now)
    restarts = _RESTARTS_ON_RESIZE in container.get("resizePolicy", ())
    requests = pod_requests(spec)
    scheduled = conditions.get("PodScheduled", {})
    unschedulable = scheduled.get("reason") == "Unschedulable" and "nodeName" not in spec
    starting = status.get("phase") == "Pending"
    phase = _phase(metadata, status, conditions)
    created = datetime.fromisoformat(metadata["creationTimestamp"])
    return Pod(
        name=metadata["name"],
        uid=metadata["uid"],
        instance=marks.get(template.INSTANCE, ""),
        function=marks.get(template.FUNCTION, ""),
        site=marks.get(template.SITE, ""),
        cluster=cluster,
        node=spec.get("nodeName", ""),
        labels=labels,
        version=labels.get(template.VERSION, ""),
        phase=phase,
        # The cluster's clock may be ahead of ours.
        created=min(created, before.created if before else now),
        gone_by=(before and before.gone_by) or _end_of_grace(metadata, now),
        uptime=read_uptime(status, phase is PodPhase.READY, now, before.uptime if before else None),
        addresses=own_addresses(status),
        networks=attached_networks(metadata),
        container=container["name"],
        requested=sizes.requested,
        reserved=0 if sizes.reserved in (sizes.requested, sizes.allocated) else sizes.reserved,
        allocated=sizes.allocated,
        overhead=template.read_overhead(marks.get(template.OVERHEAD)),
        surplus=template.read_surplus(marks.get(template.OTHER_REQUESTS), beside(spec, container)),
        requests=requests | {"cpu": requests.get("cpu", 0) - refused_part},
        pod_level_cpu={kind: n - refused_part for kind, n in pod_level_cpu(spec).items()},
        constraints=Constraints.of(spec),
        unschedulable=unschedulable,
        lacks=_lacks(scheduled) if unschedulable else frozenset(),
        starting=starting,
        resizing_since=None
        if sizes.settled or starting
        else (before and before.requested == sizes.requested and before.resizing_since) or now,
        deferred=sizes.deferred,
        infeasible=sizes.infeasible,
        refusal=None if restarts else refusal,
        resizable=not restarts and refusal is None,
        exited=phase is PodPhase.ENDED and not _was_ended_from_outside(status, conditions),
        evicted=conditions.get("DisruptionTarget", {}).get("reason") == "EvictionByEvictionAPI",
        stranded=_is_stranded(conditions),
        trouble="" if phase is PodPhase.READY else _trouble(status, conditions)[:_LONGEST_TROUBLE],
    )


def _end_of_grace(metadata: Object, now: datetime) -> datetime | None:
    if "deletionTimestamp" not in metadata:
        return None
    grace = timedelta(seconds=metadata.get("deletionGracePeriodSeconds", 0))
    return min(datetime.fromisoformat(metadata["deletionTimestamp"]), now + grace)


def _named(containers: list[Object], name: str | None) -> Object:
    return next((each for each in containers if each["name"] == name), {})


def _phase(metadata: Object, status: Object, conditions: Object) -> PodPhase:
    if "deletionTimestamp" in metadata:
        return PodPhase.LEAVING
    if status.get("phase") in ("Failed", "Succeeded"):
        return PodPhase.ENDED
    ready = conditions.get("Ready", {}).get("status") == "True"
    return PodPhase.READY if ready and status.get("podIP") else PodPhase.UNREADY


def _was_ended_from_outside(status: Object, conditions: Object) -> bool:
    """A kubelet that evicts or rejects a Pod gives a reason, and the control plane a condition."""
    return "reason" in status or conditions.get("DisruptionTarget", {}).get("status") == "True"


def _is_stranded(conditions: Object) -> bool:
    """A kubelet would have changed both conditions, or else have named a readiness gate."""
    ready, containers = conditions.get("Ready", {}), conditions.get("ContainersReady", {})
    parted = (ready.get("status"), containers.get("status")) == ("False", "True")
    return parted and ready.get("reason") != "ReadinessGatesNotReady"


def _lacks(scheduled: Object) -> frozenset[str]:
    """The scheduler names them only in its message, before it turns to preemption."""
    verdict = scheduled.get("message", "").partition("preemption:")[0]
    return frozenset(_INSUFFICIENT.findall(verdict))


def _trouble(status: Object, conditions: Object) -> str:
    containers = status.get("initContainerStatuses", []) + status.get("containerStatuses", [])
    accounts = [
        status,
        conditions.get("PodScheduled", {}),
        *(each.get("state", {}).get("waiting", {}) for each in containers),
        conditions.get("Ready", {}),
    ]
    for account in accounts:
        if account.get("reason"):
            return ": ".join(filter(None, [account["reason"], account.get("message")]))
    return ""
