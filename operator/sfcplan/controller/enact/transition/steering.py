"""Which Pod each stop of each chain points at, and by which paths."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from sfcplan.controller.enact.transition.goals import Goal
from sfcplan.controller.enact.transition.state import (
    DesiredState,
    ObservedState,
    Path,
    Pod,
    Route,
    Row,
    Stop,
    pods_in,
)
from sfcplan.model.plan import Flow

UNPLANNED = ""
"""Stands for an instance that a chain outside the plan waits for, and that never comes."""


class Steering:
    """The table as it should be now.

    A stop takes the Pod in its instance's slot once that is Ready and large enough. Until then
    it leans on a stand-in: the Pod that it had, or else any other that will do.
    """

    def __init__(
        self,
        blueprint: DesiredState,
        interval: int,
        goals: Mapping[str, Goal],
        observed: ObservedState,
        evicting: frozenset[str],
    ) -> None:
        self._blueprint, self._interval = blueprint, interval
        self._goals, self._observed, self._evicting = goals, observed, evicting
        self.table: dict[str, Row] = {}
        self.stand_ins: dict[str, set[str]] = defaultdict(set)
        """For each Pod that is leaned on, the instances whose own Pods would relieve it."""
        self.unplanned: list[str] = []

        flows = defaultdict(list)
        for flow in blueprint.layout.flows:
            flows[flow.chain].append(flow)
        for chain, before in observed.table.items():
            if chain in flows:
                self.table[chain] = self._planned_row(flows[chain], before)
            else:
                self.table[chain] = self._unplanned_row(chain, before)

    def _planned_row(self, flows: Sequence[Flow], before: Row) -> Row:
        functions = [self._goals[name].function for name in flows[0].instances]
        if len(before) == len(flows) and [stop.function for stop in before[0].stops] == functions:
            return tuple(map(self._route, flows, before))
        # Hops of another shape cannot be paired off, so the chain changes over all at once.
        # So does a new chain, which saves a write for each of its Pods.
        missing = {name for flow in flows for name in flow.instances if not self._goals[name].met}
        if missing and all(self._kept(stop) == stop for r in before for stop in r.stops):
            self._lean(before, missing)
            return before
        return tuple(self._route(flow, None) for flow in flows)

    def _unplanned_row(self, chain: str, before: Row) -> Row:
        """A mistake in a chain's spec must not cost it the Pods that it has."""
        row = tuple(
            Route(tuple(self._kept(stop) or Stop(*stop[:3]) for stop in route.stops), route.paths)
            for route in before
        )
        if not pods_in(row):
            return ()
        self._lean(row, {UNPLANNED})
        self.unplanned.append(chain)
        return row

    def _lean(self, row: Row, instances: set[str]) -> None:
        for pod in pods_in(row):
            self.stand_ins[pod] |= instances

    def _route(self, flow: Flow, before: Route | None) -> Route:
        planned = [self._blueprint.layout.paths[index] for index in flow.routes[self._interval]]
        stops, nodes = [], [planned[0][0]]
        for position, name in enumerate(flow.instances):
            stop = self._stop_for(self._goals[name], before.stops[position] if before else None)
            stops.append(stop)
            if site := self._blueprint.sites.get(stop.site):
                nodes.append(site.node)
            elif before and before.stops[position].site == stop.site and before.paths[position]:
                nodes.append(before.paths[position][-1])
            else:
                nodes.append(planned[position][-1])
        nodes.append(planned[-1][-1])
        paths = (
            path if (path[0], path[-1]) == ends else self._other_path(flow, position, ends, before)
            for position, (path, ends) in enumerate(zip(planned, pairwise(nodes), strict=True))
        )
        return Route(tuple(stops), tuple(paths))

    def _stop_for(self, goal: Goal, before: Stop | None) -> Stop:
        own = goal.slot.pod
        if own and own.ready and (goal.met or (before and before.pod == own.name)):
            return _stop_at(own)
        stop = (before and self._kept(before)) or self._any_that_will_do(goal)
        if stop is None:
            return Stop(goal.name, goal.function, goal.slot.site)
        self.stand_ins[stop.pod].add(goal.name)
        return stop

    def _kept(self, stop: Stop) -> Stop | None:
        if stop.pod and stop.cluster in self._observed.unreachable:
            return stop  # Its Pod may well be serving: it is only we who cannot see it.
        pod = self._observed.pods.get(stop.pod)
        return _stop_at(pod) if pod and self._can_stand_in(pod) else None

    def _any_that_will_do(self, goal: Goal) -> Stop | None:
        for pod in goal.pods:
            if self._can_stand_in(pod) and pod.usable >= goal.needed:
                return _stop_at(pod)
        return None

    def _can_stand_in(self, pod: Pod) -> bool:
        return pod.ready and pod.name not in self._evicting

    def _other_path(
        self, flow: Flow, position: int, ends: tuple[str, str], before: Route | None
    ) -> Path:
        """In mid-move, prefer the path that the stop had, then one that the plan gives it later."""
        known = [before.paths[position]] if before else []
        for route in flow.routes[self._interval :] + flow.routes[: self._interval]:
            known.append(self._blueprint.layout.paths[route[position]])
        for path in known:
            if path and (path[0], path[-1]) == ends:
                return path
        return self._blueprint.detour(*ends)


def _stop_at(pod: Pod) -> Stop:
    return Stop(pod.instance, pod.function, pod.site, pod.name, pod.address, pod.cluster)
