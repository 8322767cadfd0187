"""All the clusters that run a policy's Pods.

No Pod is made in a cluster before the policy's status names it and the finalizer is set. So
after any crash, and whatever has become of the sites, we know where to look for Pods.
"""

import asyncio
from collections.abc import Container, Iterable

from sfcplan.controller.enact.clusters.connection import CONNECTING, Cluster
from sfcplan.controller.enact.desired import Draft
from sfcplan.controller.enact.pods.calls import Calls, Context
from sfcplan.controller.enact.transition.actions import Action, Create, Resize
from sfcplan.controller.enact.transition.state import HOME, Phase, Pod
from sfcplan.controller.state.domain import Domain


class ClusterPool:
    def __init__(
        self,
        domain: Domain,
        context: Context,
        tasks: asyncio.TaskGroup,
        wake: asyncio.Event,
        recorded: Iterable[str],
    ) -> None:
        self._domain, self._context, self._tasks, self._wake = domain, context, tasks, wake
        self._clusters: dict[str, Cluster] = {}
        self._running: dict[str, asyncio.Task[None]] = {}
        self.entered = set(recorded)
        """The other clusters that may hold Pods."""

    def close(self) -> None:
        for task in self._running.values():
            task.cancel()

    def cover(self, planned: frozenset[str]) -> None:
        """Connect to the clusters that are planned or may hold Pods, and let go of the rest."""
        for name, cluster in self._clusters.items():
            if name in planned and cluster.calls and name != HOME:
                self.entered.add(name)
            elif name not in planned and _is_empty(cluster.calls):
                self.entered.discard(name)
        wanted = {HOME} | planned | self.entered
        for name in self._clusters.keys() - wanted:
            del self._clusters[name]
            self._running.pop(name).cancel()
        for name in wanted - self._clusters.keys():
            self._clusters[name] = Cluster(name, self._domain, self._context, self._wake.set)
            self._running[name] = self._tasks.create_task(self._clusters[name].run())

    def survey(
        self, on_record: Container[str], why_not: str
    ) -> tuple[dict[str, Pod], dict[str, str]]:
        """The Pods of the clusters that are open to us, and why each other one is not."""
        pods: dict[str, Pod] = {}
        closed = {}
        for name, cluster in self._clusters.items():
            if cluster.calls is None:
                closed[name] = cluster.trouble
            elif name not in on_record:
                closed[name] = why_not or CONNECTING
            else:
                pods |= cluster.calls.pods()
        return pods, closed

    @property
    def remote_up(self) -> dict[str, bool]:
        return {name: each.calls is not None for name, each in self._clusters.items() if name}

    @property
    def reached(self) -> bool:
        """Whether any cluster answers, or may hold Pods from when it did."""
        return bool(self.entered) or any(each.calls for each in self._clusters.values())

    @property
    def empty(self) -> bool:
        return not self.entered and _is_empty(self._clusters[HOME].calls)

    def carry_out(self, action: Action, draft: Draft, steered: Container[str]) -> None:
        """An action for a cluster that has just gone silent is dropped, and thought over again."""
        if isinstance(action, Create):
            if calls := self._clusters[draft.blueprint.sites[action.site].cluster].calls:
                calls.create(action, draft.recipes[action.function, action.site], steered)
        elif calls := self._clusters[action.pod.cluster].calls:
            if isinstance(action, Resize):
                calls.resize(action)
            else:
                calls.delete(action)


def _is_empty(calls: Calls | None) -> bool:
    if calls is None or not calls.idle:
        return False
    return all(pod.phase is Phase.LEAVING for pod in calls.pods().values())
