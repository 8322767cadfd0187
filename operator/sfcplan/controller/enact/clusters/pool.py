"""All the clusters that run a policy's Pods.

No Pod is made in a cluster before the policy's status names it and the finalizer is set. So
after any crash, and whatever has become of the sites, we know where to look for Pods.
"""

import asyncio
from collections.abc import Container, Iterable, Mapping, Set
from datetime import datetime

from sfcplan.controller.enact.clusters.connection import ClusterConnection
from sfcplan.controller.enact.desired import AdoptedPlan
from sfcplan.controller.enact.pods.calls import CallContext, PodCalls
from sfcplan.controller.enact.pods.lineage import PodNames
from sfcplan.controller.enact.transition.actions import Action, Create, Decision, Resize
from sfcplan.controller.enact.transition.state import CONNECTING, Node, Pod
from sfcplan.controller.kube.resources import POLICIES
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.ownership import owner_references
from sfcplan.controller.state.steering import HOME


class ClusterPool:
    """The connection to each cluster that is planned or may hold Pods."""

    def __init__(
        self,
        domain: Domain,
        context: CallContext,
        tasks: asyncio.TaskGroup,
        wake: asyncio.Event,
        recorded: Iterable[str],
    ) -> None:
        self._domain, self._context, self._tasks, self._wake = domain, context, tasks, wake
        self._clusters: dict[str, ClusterConnection] = {}
        self._running: dict[str, asyncio.Task[None]] = {}
        self._searching: dict[str, tuple[ClusterConnection, asyncio.Task[None]]] = {}
        self._searched: set[str] = set()
        self.in_use = set(recorded)
        """The other clusters that may hold Pods."""
        self._only_watched: Set[str] = frozenset()

    def close(self) -> None:
        for task in self._running.values():
            task.cancel()
        self.search(frozenset())

    def search(self, declared: frozenset[str]) -> None:
        """Look once into each of these clusters, as a restore may have lost the record of it."""
        for name, (cluster, task) in list(self._searching.items()):
            if cluster.calls:
                self._searched.add(name)
                if _has_pods(cluster):
                    self.in_use.add(name)
                    self._wake.set()
            if cluster.calls or name in self._clusters or name not in declared:
                del self._searching[name]
                task.cancel()
        self._searched.update(name for name, each in self._clusters.items() if each.calls)
        for name in declared - self._searched - self._clusters.keys() - self._searching.keys():
            cluster = ClusterConnection(name, self._domain, self._context, self._wake.set)
            self._searching[name] = cluster, self._tasks.create_task(cluster.run())

    def adopt(self) -> None:
        """Have the Pods of earlier policies marked as those of the present ones."""
        owners = owner_references(self._domain.view.objects[POLICIES].values())
        for cluster in self._clusters.values():
            if cluster.adopter:
                cluster.adopter.want(owners)

    @property
    def adopting(self) -> bool:
        """Whether some Pod at home may still lack one of its owners."""
        self.adopt()
        home = self._clusters[HOME]
        return home.adopter.busy if home.adopter else home.trouble == CONNECTING

    @property
    def strangers(self) -> dict[str, set[str]]:
        return {name: each.strangers for name, each in self._clusters.items() if each.strangers}

    @property
    def pod_names(self) -> PodNames:
        """Of the Pods that are known and not on their way out."""
        connected = (each.calls for each in self._clusters.values() if each.calls)
        pods = (pod for calls in connected for pod in calls.pods().values())
        return {(pod.cluster, pod.name) for pod in pods if not pod.leaving}

    def connect(self, planned: frozenset[str], watched: Set[str] = frozenset()) -> None:
        """Connect to the clusters that are planned, watched or may hold Pods, and to no other."""
        for name, cluster in self._clusters.items():
            if name in planned and cluster.calls and name != HOME:
                self.in_use.add(name)
            elif name not in planned and _is_empty(cluster):
                self.in_use.discard(name)
            elif name in self._only_watched and _has_pods(cluster):
                self.in_use.add(name)
        self._only_watched = watched - {HOME} - planned - self.in_use
        wanted = {HOME} | planned | self.in_use | watched
        for name in self._clusters.keys() - wanted:
            del self._clusters[name]
            self._running.pop(name).cancel()
        for name in wanted - self._clusters.keys():
            cluster = ClusterConnection(name, self._domain, self._context, self._wake.set)
            self._clusters[name] = cluster
            self._running[name] = self._tasks.create_task(cluster.run())

    def observe(
        self, on_record: Container[str], why_not: str
    ) -> tuple[dict[str, Pod], dict[str, str]]:
        """The Pods of the clusters that are open to us, and why each other one is not."""
        pods: dict[str, Pod] = {}
        closed = {}
        for name, cluster in self._clusters.items():
            if name in self._only_watched:
                continue
            if cluster.calls is None:
                closed[name] = cluster.trouble
            elif name not in on_record:
                closed[name] = why_not or CONNECTING
            else:
                pods |= cluster.calls.pods()
        return pods, closed

    def calls(self, name: str) -> PodCalls | None:
        return self._clusters[name].calls if name in self._clusters else None

    def answers(self, name: str) -> bool:
        """Even if only to refuse."""
        cluster = self._clusters[name]
        return bool(cluster.calls or (cluster.failing_since and not cluster.silent))

    @property
    def silent(self) -> dict[str, str]:
        """The clusters from which no answer comes, each with what the last try met."""
        return {name: each.trouble for name, each in self._clusters.items() if each.silent}

    def failing_since(self, name: str) -> datetime | None:
        return self._clusters[name].failing_since if name in self._clusters else None

    @property
    def nodes(self) -> dict[str, Mapping[str, Node]]:
        return {
            name: each.nodes.items
            for name, each in self._clusters.items()
            if each.calls and each.nodes and each.nodes.items is not None
        }

    @property
    def remote_up(self) -> dict[str, bool]:
        return {name: each.calls is not None for name, each in self._clusters.items() if name}

    @property
    def reached(self) -> bool:
        """Whether any cluster answers, or may hold Pods from when it did."""
        return bool(self.in_use) or any(each.calls for each in self._clusters.values())

    @property
    def empty(self) -> bool:
        return not self.in_use and _is_empty(self._clusters[HOME])

    def hold_evictions(self, decision: Decision, unreachable: Container[str]) -> dict[str, str]:
        """Bring each cluster's budget up to date. Returns, for each, any refusal in its way."""
        unmovable = {decision.pods[name].instance for name in decision.unmovable}
        unheld = {}
        for name, cluster in self._clusters.items():
            if name in unreachable or cluster.budget is None or cluster.nodes is None:
                continue
            pods = [pod for pod in decision.pods.values() if pod.cluster == name]
            # Where we would not see the cordon, a budget would hold the drain for ever.
            cluster.budget.hold(() if cluster.nodes.refusal else pods, unmovable)
            refusals = cluster.nodes.refusal, cluster.budget.watch.refusal, cluster.budget.refusal
            unheld[name] = next(filter(None, refusals), "")
        return unheld

    def allow_evictions(self) -> None:
        """Without a plan no Pod is moved, so a budget would hold a drain for ever."""
        for cluster in self._clusters.values():
            if cluster.calls and cluster.budget:
                pods = cluster.calls.pods().values()
                cluster.budget.hold(pods, except_instances={pod.instance for pod in pods})

    def carry_out(self, action: Action, adopted: AdoptedPlan, steered: Container[str]) -> None:
        """An action for a cluster that has just gone silent is dropped, and thought over again."""
        where = adopted.desired.sites[action.site] if isinstance(action, Create) else action.pod
        if (calls := self._clusters[where.cluster].calls) is None:
            return
        if isinstance(action, Create):
            calls.create(action, adopted.templates[action.function, action.site], steered)
        elif isinstance(action, Resize):
            calls.resize(action)
        else:
            calls.delete(action)


def _has_pods(cluster: ClusterConnection) -> bool:
    pods = cluster.calls.pods() if cluster.calls else {}
    return not all(pod.leaving for pod in pods.values())


def _is_empty(cluster: ClusterConnection) -> bool:
    calls, budget = cluster.calls, cluster.budget
    if calls is None or budget is None or _has_pods(cluster):
        return False
    return calls.idle and not budget.removable
