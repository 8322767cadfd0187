"""The Pod at each stop of each chain, and the path of each hop."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from sfcplan.controller.enact.transition.goals import Goal
from sfcplan.controller.enact.transition.standbys import share_out
from sfcplan.controller.enact.transition.state import DesiredState, ObservedState, Pod, StepMemory
from sfcplan.controller.enact.transition.timing import Timing
from sfcplan.controller.state.steering import Path, Row, SteeredFlow, SteeredStop, pods_in
from sfcplan.model.plan import Flow

UNPLANNED = ""
"""Stands for an instance that a chain outside the plan waits for, and that never comes."""


class Steering:
    """The table as it should be now.

    A stop takes the Pod in its instance's slot once that is Ready and large enough. Until then
    it falls back on the Pod that it had, or else any other that will do.
    """

    def __init__(
        self,
        desired: DesiredState,
        timing: Timing,
        goals: Mapping[str, Goal],
        observed: ObservedState,
        memory: StepMemory,
    ) -> None:
        self._desired, self._timing, self._interval = desired, timing, timing.interval
        self._goals, self._observed, self._evicting = goals, observed, memory.evicting
        self.table: dict[str, Row] = {}
        self.fallbacks: dict[str, set[str]] = defaultdict(set)
        """For each Pod that stops fall back on, the instances whose own Pods would relieve it."""
        self.unplanned: list[str] = []
        self.interrupted: dict[str, Row] = {}

        flows = defaultdict(list)
        for flow in desired.layout.flows:
            flows[flow.chain].append(flow)
        for chain, before in observed.table.items():
            if chain in flows:
                row = self._planned_row(flows[chain], before)
            else:
                row = self._unplanned_row(chain, memory.interrupted.get(chain, before))
            self.table[chain] = share_out(row, before, observed, timing)

    def standbys(self) -> set[str]:
        """The Pods that only flows without traffic pass through."""
        flows = [flow for row in self.table.values() for flow in row]
        if not (idle := tuple(flow for flow in flows if not flow.carries)):
            return set()
        return pods_in(idle) - pods_in(tuple(flow for flow in flows if flow.carries))

    def _planned_row(self, flows: Sequence[Flow], before: Row) -> Row:
        """The working flows, then their twins. Traffic never waits for a twin's Pods."""
        working, twins = [f for f in flows if not f.standby], [f for f in flows if f.standby]
        worked = tuple(flow for flow in before if not flow.standby)
        stood_by = tuple(flow for flow in before if flow.standby)
        missing = {n for flow in working for n in flow.instances if not self._goals[n].met}
        spare: Row = ()
        if not self._same_shape(working, worked):
            # Its stops cannot be paired off, so the chain changes over all at once.
            # So does a new chain, which saves a write for each of its Pods.
            in_use = (stop for flow in before if flow.carries for stop in flow.stops)
            if missing and all(self._kept(stop) == stop for stop in in_use):
                row = self._still_served(before)
                self._fall_back_on(row, missing)
                return row
        elif missing and any(flow.carries for flow in stood_by[len(twins) :]):
            # A twin that the plan has given up stays until its traffic has somewhere else to go.
            spare = self._still_served(stood_by[len(twins) :])
            self._fall_back_on(spare, missing)
        return self._routes(working, worked) + self._routes(twins, stood_by[: len(twins)]) + spare

    def _same_shape(self, flows: Sequence[Flow], before: Row) -> bool:
        if not flows or len(before) != len(flows):
            return False
        functions = [self._goals[name].function for name in flows[0].instances]
        return [stop.function for stop in before[0].stops] == functions

    def _routes(self, flows: Sequence[Flow], before: Row) -> Row:
        if self._same_shape(flows, before):
            return tuple(map(self._route, flows, before))
        return tuple(self._route(flow, None) for flow in flows)

    def _still_served(self, row: Row) -> Row:
        return tuple(f._replace(stops=tuple(map(self._kept_or_empty, f.stops))) for f in row)

    def _unplanned_row(self, chain: str, before: Row) -> Row:
        """Neither a mistake in a chain's spec nor a moment's unreadiness must cost it its Pods."""
        whole = tuple(f._replace(stops=tuple(map(self._kept_or_awaited, f.stops))) for f in before)
        if not pods_in(whole):
            return ()
        self._fall_back_on(whole, {UNPLANNED})
        self.unplanned.append(chain)
        row = self._still_served(whole)
        if row != whole:
            self.interrupted[chain] = whole
        return row if pods_in(row) else ()

    def _fall_back_on(self, row: Row, instances: set[str]) -> None:
        for pod in pods_in(row):
            self.fallbacks[pod] |= instances

    def _route(self, flow: Flow, before: SteeredFlow | None) -> SteeredFlow:
        planned = [self._desired.layout.paths[index] for index in flow.routes[self._interval]]
        stops, nodes = [], [planned[0][0]]
        for position, name in enumerate(flow.instances):
            stop = self._stop_for(self._goals[name], before.stops[position] if before else None)
            stops.append(stop)
            if site := self._desired.sites.get(stop.site):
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
        return SteeredFlow(tuple(stops), tuple(paths), flow.standby)

    def _stop_for(self, goal: Goal, before: SteeredStop | None) -> SteeredStop:
        own = goal.slot.pod
        if own and own.ready and before and before.pod == own.name:
            return _stop_at(own)
        if own and goal.met and not (before and self._is_safer(before.pod, own, goal)):
            return _stop_at(own)
        stop = (before and self._kept(before)) or self._any_large_enough(goal)
        if stop is None:
            return SteeredStop(goal.name, goal.function, goal.slot.site)
        self.fallbacks[stop.pod].add(goal.name)
        return stop

    def _is_safer(self, name: str, successor: Pod, goal: Goal) -> bool:
        """A sound Pod keeps its traffic until one of a new template has shown that it stays up."""
        pod, timing = self._observed.pods.get(name), self._timing
        if pod is None or not self._desired.is_outdated(pod) or timing.is_steady(successor):
            return False
        node = self._observed.node_of(pod)
        sound = self._can_serve(pod) and not ((node and node.lost) or timing.is_crashing(pod))
        return sound and (pod.usable >= goal.needed or pod.instance != goal.name)

    def _kept(self, stop: SteeredStop) -> SteeredStop | None:
        if stop.pod and stop.cluster in self._observed.unreachable:
            return stop  # Its Pod may well be serving: it is only we who cannot see it.
        pod = self._observed.pods.get(stop.pod)
        return _stop_at(pod) if pod and self._can_serve(pod) else None

    def _kept_or_empty(self, stop: SteeredStop) -> SteeredStop:
        return self._kept(stop) or SteeredStop(stop.instance, stop.function, stop.site)

    def _kept_or_awaited(self, stop: SteeredStop) -> SteeredStop:
        pod = self._observed.pods.get(stop.pod)
        if pod and self._timing.may_recover(pod) and pod.name not in self._evicting:
            return stop
        return self._kept_or_empty(stop)

    def _any_large_enough(self, goal: Goal) -> SteeredStop | None:
        for pod in goal.pods:
            if self._can_serve(pod) and pod.usable >= goal.needed:
                return _stop_at(pod)
        return None

    def _can_serve(self, pod: Pod) -> bool:
        return pod.ready and pod.name not in self._evicting

    def _other_path(
        self, flow: Flow, position: int, ends: tuple[str, str], before: SteeredFlow | None
    ) -> Path:
        """In mid-move, prefer the path that the hop had, then one that the plan gives it later."""
        known = [before.paths[position]] if before else []
        for route in flow.routes[self._interval :] + flow.routes[: self._interval]:
            known.append(self._desired.layout.paths[route[position]])
        for path in known:
            if path and (path[0], path[-1]) == ends:
                return path
        return self._desired.detour(*ends)


def _stop_at(pod: Pod) -> SteeredStop:
    return SteeredStop(pod.instance, pod.function, pod.site, pod.name, pod.addresses, pod.cluster)
