"""The PodDisruptionBudget that holds a Node's drain until our Pods have been moved off it.

It allows no eviction of a Ready Pod: we delete each one ourselves, once its chains have left it.
The API server refuses to evict a Pod that two budgets cover, so ours leaves out users' own.
"""

import logging
from collections.abc import Callable, Collection
from typing import NamedTuple

from sfcplan.api.selector import LabelSelector, Requirement
from sfcplan.common.backoff import Backoff
from sfcplan.controller.enact.clusters.optional_watch import OptionalWatch
from sfcplan.controller.enact.clusters.retrying import RetryLoop
from sfcplan.controller.enact.pods import template
from sfcplan.controller.enact.transition.state import Pod
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import BUDGETS, Object
from sfcplan.controller.state.steering import HOME

log = logging.getLogger(__name__)

NAME = "sfcplan-instances"
BACKOFF = Backoff(first=1, longest=60)


class _Stored(NamedTuple):
    spec: Object
    owners: list[Object]
    ours: bool

    def covers(self, pods: Collection[Pod]) -> set[str]:
        if (given := self.spec.get("selector")) is None:
            return set()
        # The API server has checked it, and allows more than our own resources do.
        selector = LabelSelector.model_construct(
            match_labels=given.get("matchLabels") or {},
            match_expressions=[
                Requirement.model_construct(**each) for each in given.get("matchExpressions") or ()
            ],
        )
        return {pod.instance for pod in pods if pod.labels and selector.matches(pod.labels)}


class DisruptionBudget:
    """Keeps our budget in one cluster as the last step wants it."""

    def __init__(
        self,
        client: Client,
        namespace: str,
        cluster: str,
        owner: template.Owner,
        changed: Callable[[], None],
    ) -> None:
        self._client, self._namespace = client, namespace
        # Several policies may share a namespace of another cluster.
        self._name = NAME if cluster == HOME else f"{NAME}-{template.digest(owner.uid, cluster)}"
        self._owners = owner.references(cluster)
        self.watch = OptionalWatch(client, BUDGETS, namespace, _read, changed)
        self._changes: dict[str, Object | None] = {}
        """By name, the spec to write, or None to delete."""
        self._writer = RetryLoop(self._try_once, BACKOFF)
        self.refusal = ""

    @property
    def removable(self) -> bool:
        """Whether there is a budget of ours, which we may yet delete."""
        return self._name in (self.watch.items or ()) and not self.refusal

    def hold(self, pods: Collection[Pod], except_instances: Collection[str]) -> None:
        """Hold the eviction of these Pods. With none, there is no budget."""
        if (stored := self.watch.items) is None:
            return
        self._changes, left_out = {}, set(except_instances)
        for name, other in stored.items():
            if name == self._name or not (covered := other.covers(pods)):
                continue
            if other.ours:  # from a policy whose Pods we have adopted
                self._changes[name] = None
            else:
                left_out |= covered
        spec, ours = _spec(pods, left_out), stored.get(self._name)
        if ours != (spec and _Stored(spec, self._owners, ours=True)):
            self._changes[self._name] = spec
        if self._changes:
            self._writer.request()

    async def run(self) -> None:
        await self._writer.run()

    async def _try_once(self) -> bool:
        try:
            for name, spec in list(self._changes.items()):
                await self._write(name, spec)
            self.refusal = ""
        except ApiError as error:
            if not self.refusal:
                log.warning("%s: the disruption budget is not stored: %s", self._namespace, error)
            self.refusal = str(error)
            return False
        return True

    async def _write(self, name: str, spec: Object | None) -> None:
        if spec is None:
            await self._client.delete(BUDGETS, self._namespace, name)
            return
        metadata = {"name": name, "labels": template.MANAGED, "ownerReferences": self._owners}
        await self._client.apply(BUDGETS, self._namespace, {"metadata": metadata, "spec": spec})


def _read(body: Object, _: _Stored | None) -> _Stored:
    metadata = body["metadata"]
    ours = template.MANAGED.items() <= metadata.get("labels", {}).items()
    return _Stored(body["spec"], metadata.get("ownerReferences", []), ours)


def _spec(pods: Collection[Pod], left_out: set[str]) -> Object | None:
    held = [pod for pod in pods if pod.alive and pod.instance not in left_out]
    if not any(pod.labels for pod in held):
        return None

    def among(key: str, operator: str, some: Collection[Pod]) -> list[Object]:
        values = sorted({pod.labels[key] for pod in some if key in pod.labels})
        return [{"key": key, "operator": operator, "values": values}] if values else []

    expressions = among(template.POLICY_UID, "In", held) + among(template.CLUSTER, "In", held)
    expressions += among(template.INSTANCE, "NotIn", [p for p in pods if p.instance in left_out])
    return {
        "selector": {"matchExpressions": expressions},
        # Successors count before they exist, as one could be Ready before this is written again.
        "minAvailable": len(held) + sum(pod.displaced for pod in held),
        "unhealthyPodEvictionPolicy": "AlwaysAllow",
    }
