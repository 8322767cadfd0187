"""A namespace that a real operator process enacts, as seen from outside."""

import json
import time
from datetime import UTC, datetime

from sfcplan.api.document import load_plan
from sfcplan.controller.kube.resources import CHAINS, PODS, POLICIES
from tests.controller.enact.recording import PodFacts, stops_of
from tests.controller.observing import export


def active_plan(namespace):
    return load_plan(json.dumps(export(namespace)))


def is_enacted(namespace):
    status = namespace.status(POLICIES, "default")
    assert status["enactment"]["revision"] == status["activeRevision"]
    return namespace.condition(POLICIES, "default", "Enacted")["status"] == "True"


def is_at_plan(namespace, plan, interval):
    """Whether there are just the planned Pods, and every chain points at its own."""
    pods = {pod["metadata"]["name"]: PodFacts.of(pod) for pod in namespace.list(PODS)}
    found = sorted((pod.instance, pod.site, pod.allocated, pod.ready) for pod in pods.values())
    assert found == sorted(
        (i.name, i.sites[interval], i.cores[interval], True) for i in plan.instances
    )
    steered = [
        pods[stop["pod"]].instance for chain in namespace.list(CHAINS) for stop in stops_of(chain)
    ]
    return sorted(steered) == sorted(name for flow in plan.flows for name in flow.instances)


def is_large_enough(namespace, cores):
    """Whether every chain points at Pods that have the cores given for their instances."""
    pods = {pod["metadata"]["name"]: PodFacts.of(pod) for pod in namespace.list(PODS)}
    steered = [pods[stop["pod"]] for chain in namespace.list(CHAINS) for stop in stops_of(chain)]
    return all(min(pod.requested, pod.allocated) >= cores[pod.instance] for pod in steered)


def planned_cores(plan, moment):
    interval = plan.cycle.interval_at(moment)
    return {each.name: each.cores[interval] for each in plan.instances}


def expect_the_plan(audit, plan, since):
    """Tell the audit what each interval from `since` until now needed."""
    moment = datetime.fromtimestamp(since, UTC)
    while moment.timestamp() < time.time():
        audit.expect(planned_cores(plan, moment), at=moment.timestamp())
        moment = plan.cycle.next_boundary(moment)
