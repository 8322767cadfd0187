"""Hand out what is free at each site: first for this interval, then for the next, then to spare."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping

from sfcplan.controller.enact.transition.actions import Create
from sfcplan.controller.enact.transition.goals import Goal, Slot
from sfcplan.controller.enact.transition.obstacles import Obstacles
from sfcplan.controller.enact.transition.resources import NO_OVERHEAD, Overhead, ResourceVector
from sfcplan.controller.enact.transition.roles import PodRole
from sfcplan.controller.enact.transition.room import (
    Claim,
    Hold,
    Ledger,
    evictions_for,
    find_order,
    grant,
)
from sfcplan.controller.enact.transition.state import DesiredState, Pod, TargetSite
from sfcplan.controller.enact.transition.timing import Timing

_GONE = TargetSite(0, "")  # a site that only Pods still name

Succession = tuple[Goal, Pod, Slot]
"""An instance, its displaced Pod, and the slot for the one that is to follow it."""


class Allotment:
    """Raises the sizes in `roles`, and lists the Pods to make and the ones in their way."""

    def __init__(
        self,
        desired: DesiredState,
        timing: Timing,
        goals: Mapping[str, Goal],
        pods: Collection[Pod],
        roles: dict[str, PodRole],
        obstacles: Obstacles,
        standbys: Collection[str],
    ) -> None:
        self._timing, self._goals, self._roles, self._obstacles = timing, goals, roles, obstacles
        self._desired, self._standbys = desired, standbys
        self._lenient = {
            goal.slot.site
            for goal in goals.values()
            if goal.slot.pod is None and not any(pod.ready for pod in goal.pods)
        }
        """Where an instance has nothing that serves, only declared amounts can keep it out."""
        self.undeclared = _undeclared(desired, pods)
        self._sites = {pod.site: _GONE for pod in pods} | dict(desired.sites)
        self._free_now = {name: site.capacity for name, site in self._sites.items()}
        self._free_soon = self._free_now.copy()
        """Once all that is shrinking, draining or being relieved has done so."""
        for pod in (pod for pod in pods if pod.holds_room):
            demand, overhead = self._sites[pod.site].demand, self._overhead_of(pod)
            self._free_now[pod.site] -= demand(pod.held, overhead)
            if role := roles.get(pod.name):
                self._free_soon[pod.site] -= demand(role.size, overhead)
        self._queued: set[str] = set()
        """Sites at which a claim waits. A lesser claim gets nothing there."""
        self._awaited: Counter[str] = Counter()
        """The millicores that waiting claims will get."""
        self._blocked: dict[str, list[str]] = {}
        """Sites at which a claim of this interval has no place in any order, with what it lacks."""
        self.creations: dict[tuple[str, str], Create] = {}
        self.without_room: dict[str, list[str]] = {}
        """For each instance that will find no room, what its site is short of."""
        self.awaiting_successor: set[str] = set()
        self.evictions: list[Hold] = []
        self.to_try: list[Claim] = []
        """The new Pods whose dry runs decide whether anything is stopped."""

        succeeding = [
            (g, g.slot.pod, g.successor) for g in goals.values() if g.slot.pod and g.successor
        ]
        self._expect_room_from(succeeding)
        self._withdraw_deferred_growth()
        self._serve_this_interval()
        if timing.preparing:
            self._prepare_the_next()
        self._grow_fallbacks()
        self._start_successors(succeeding)

    def spare_cores(self) -> dict[str, int]:
        """The millicores that the plan can do without, at the sites where it can tell."""
        free = self._free_now.items()
        return {
            site: left[0] - self._awaited[site] for site, left in free if site not in self._blocked
        }

    def _overhead_of(self, pod: Pod) -> Overhead:
        if pod.site in self._lenient:
            return self._desired.declared_overhead_of(pod)
        return self._desired.overhead_of(pod)

    def _new_overhead(self, goal: Goal, site: str) -> Overhead:
        declared = self._desired.overhead(goal.function)
        return declared if site in self._lenient else self.undeclared.get(goal.function, declared)

    def _withdraw_deferred_growth(self) -> None:
        """It may yet go through by itself, so it stays unless it keeps the replacement out."""
        for role in self._roles.values():
            pod = role.pod
            goal = self._goals.get(pod.instance) if pod.deferred else None
            if goal is None or goal.slot.pod or goal.slot.site != pod.site:
                continue
            demand, free = self._sites[pod.site].demand, self._free_soon[pod.site]
            new = demand(goal.slot.size, self._new_overhead(goal, pod.site))
            freed = demand(role.size - pod.allocated)
            if not new.fits(free) and new.fits(free + freed):
                self._free_soon[pod.site] += freed
                role.size = pod.allocated

    def _serve_this_interval(self) -> None:
        claims, under_way = [], set()
        for goal in self._goals.values():
            if self._size(goal, goal.slot) >= goal.needed:
                # However long its Pod takes to start, waiting beats stopping another.
                under_way.add(goal.name)
            elif self._obstacles.can_fill(goal, goal.slot):
                claims.append(self._due_claim(goal))
        relieved = [r for r in self._roles.values() if r.until and r.size > r.lasting]
        holds = self._outstanding((self._hold(r, r.lasting, r.until) for r in relieved), under_way)
        free_soon = self._free_soon.copy()
        order, granted = self._meet(claims, holds, lambda goal: goal.slot)
        unmet = [claim for claim in claims if claim not in order]
        self.without_room = _shortages(unmet, order, free_soon, holds, self._sites)
        self._blocked = {c.site: self.without_room[c.instance] for c in unmet if not c.optional}
        if not self._blocked:
            return
        new = [c for c in claims if c not in granted and self._goals[c.instance].slot.pod is None]
        doubted = self._obstacles.doubt(new, self._goals, self._roles.values())
        claims = [claim for claim in claims if claim.instance not in doubted]
        if not granted:
            self.evictions = evictions_for(claims, free_soon, holds, self._stoppable(claims, holds))
        concerned = doubted.union(*(hold.until for hold in self.evictions))
        cleared = {hold.site for hold in self.evictions}
        self.to_try = [c for c in new if c.instance in concerned or c.site in cleared]

    def _due_claim(self, goal: Goal) -> Claim:
        slot = goal.slot
        if slot.pod:
            return self._claim(goal, slot, goal.needed)
        serving = (pod for pod in goal.pods if pod.ready and pod.site == slot.site)
        if any(pod.usable >= goal.needed and not self._timing.can_resize(pod) for pod in serving):
            return self._claim(goal, slot, slot.size)._replace(optional=True)
        return self._claim(goal, slot, goal.needed)._replace(unserved=not goal.pods)

    def _claim(self, goal: Goal, slot: Slot, size: int) -> Claim:
        has = self._size(goal, slot)
        overhead = NO_OVERHEAD if slot.pod or has else self._new_overhead(goal, slot.site)
        demand = self._sites[slot.site].demand(size - has, overhead)
        return Claim(goal.name, slot.site, size, demand)

    def _hold(self, role: PodRole, keeps: int, until: frozenset[str]) -> Hold:
        pod, demand = role.pod, self._sites[role.pod.site].demand
        amount = demand(role.size - keeps) if keeps else demand(role.size, self._overhead_of(pod))
        return Hold(pod.name, pod.site, amount, until, standby=pod.name in self._standbys)

    def _stoppable(self, claims: list[Claim], holds: list[Hold]) -> list[Hold]:
        """Nothing is stopped while room is coming free, nor if no Pod would take its place."""
        still = {s for s, free in self._free_now.items() if free == self._free_soon[s]}
        ready_to_go = {claim.instance for claim in claims if claim.site in still}
        return [
            hold
            for hold in holds
            if hold.site in still
            and all(name in ready_to_go or name not in self._goals for name in hold.until)
        ]

    def _prepare_the_next(self) -> None:
        claims, holds, under_way = [], [], set()
        for goal in self._goals.values():
            slot = goal.coming or goal.slot
            has = self._size(goal, slot)
            if goal.early and goal.coming and (old := goal.slot.pod):
                holds.append(self._whole_hold(goal, old))
            if has >= slot.size:
                under_way.add(goal.name)
            elif (has or goal.coming) and self._obstacles.can_fill(goal, slot):
                claims.append(self._claim(goal, slot, slot.size))
        claims = [claim for claim in claims if claim.site not in self._queued]
        self._meet(claims, self._outstanding(holds, under_way), lambda g: g.coming or g.slot)

    def _grow_fallbacks(self) -> None:
        """A Pod whose replacement is late has to carry the traffic, as far as there is room."""
        for role in self._roles.values():
            pod = role.pod
            goal = self._goals.get(pod.instance)
            if goal is None or pod.site in self._queued or not self._timing.can_resize(pod):
                continue
            left_behind = goal.coming and not goal.coming.ready and pod is goal.slot.pod
            if pod.ready and (left_behind or goal.name in role.until):
                size = goal.highest if self._timing.running_late else goal.needed
                lacks = self._sites[pod.site].demand(size - role.size)
                if size > role.size and lacks.fits(self._free_now[pod.site]):
                    self._free_now[pod.site] -= lacks
                    role.size = size

    def _expect_room_from(self, succeeding: list[Succession]) -> None:
        """Of a displaced Pod and its successor one will go, so that room is as good as free."""
        for goal, old, successor in succeeding:
            if successor.pod:
                going = successor.pod if self._gives_way(successor.pod) else old
                self._free_soon[successor.site] += self._whole_hold(goal, going).amount

    def _start_successors(self, succeeding: list[Succession]) -> None:
        """They come last and stop nothing, since a cordon need not be followed by a drain."""
        claims, holds = [], []
        for goal, old, slot in succeeding:
            if slot.pod and slot.site in self._queued and self._gives_way(slot.pod):
                del self._roles[slot.pod.name]
            elif not slot.pod and slot.site in self._blocked:
                self.without_room.setdefault(goal.name, self._blocked[slot.site])
            elif not (slot.pod or slot.site in self._queued) and self._obstacles.can_fill(
                goal, slot
            ):
                claims.append(self._claim(goal, slot, slot.size)._replace(optional=True))
                holds.append(self._whole_hold(goal, old))
        free_soon = self._free_soon.copy()
        order, granted = self._meet(claims, holds, lambda goal: goal.successor or goal.slot)
        unmet = [claim for claim in claims if claim not in order]
        self.awaiting_successor = {claim.instance for claim in order - granted}
        self.without_room |= _shortages(unmet, order, free_soon, holds, self._sites)

    def _gives_way(self, successor: Pod) -> bool:
        return not successor.node or self._timing.is_overdue(successor)

    def _whole_hold(self, goal: Goal, pod: Pod) -> Hold:
        return self._hold(self._roles[pod.name], 0, frozenset({goal.name}))

    def _meet(
        self, claims: list[Claim], holds: list[Hold], slot_of: Callable[[Goal], Slot]
    ) -> tuple[set[Claim], set[Claim]]:
        """Returns the claims that have a place in the order, and those that are granted now."""
        order = find_order(claims, self._free_soon, holds)
        granted = grant(order, self._free_now, self._free_soon, holds)
        for claim in granted:
            goal = self._goals[claim.instance]
            slot = slot_of(goal)
            self._free_soon[claim.site] -= claim.demand
            if slot.pod:
                self._roles[slot.pod.name].size = claim.size
            else:
                overhead = self._desired.overhead(goal.function)
                create = Create(goal.name, goal.function, slot.site, claim.size, overhead)
                self.creations[goal.name, slot.site] = create
        waiting = set(claims).difference(granted)
        self._queued.update(claim.site for claim in waiting if not claim.optional)
        for claim in waiting.intersection(order):
            self._awaited[claim.site] += claim.demand[0]
        return set(order), set(granted)

    def _outstanding(self, holds: Iterable[Hold], under_way: set[str]) -> list[Hold]:
        """Count the holds that will end by themselves as free, and return the others."""
        outstanding = []
        for hold in holds:
            if hold.until <= under_way:
                self._free_soon[hold.site] += hold.amount
            else:
                outstanding.append(hold._replace(until=hold.until - under_way))
        return outstanding

    def _size(self, goal: Goal, slot: Slot) -> int:
        if slot.pod:
            return self._roles[slot.pod.name].size
        create = self.creations.get((goal.name, slot.site))
        return create.size if create else 0


def _undeclared(desired: DesiredState, pods: Iterable[Pod]) -> dict[str, Overhead]:
    """By function, the overhead that a new Pod will have, where admission adds to the declared."""
    found: dict[str, Overhead] = {}
    for pod in pods:
        if pod.surplus is not NO_OVERHEAD and not desired.is_outdated(pod):
            declared = desired.overhead(pod.function)
            if (stored := found.get(pod.function, declared).at_least(pod.surplus)) != declared:
                found[pod.function] = stored
    return found


def _shortages(
    unmet: list[Claim],
    met: Iterable[Claim],
    free: Mapping[str, ResourceVector],
    holds: list[Hold],
    sites: Mapping[str, TargetSite],
) -> dict[str, list[str]]:
    """By instance, what is still too scarce for it once every other claim has been met."""
    if not unmet:
        return {}
    ledger = Ledger(free, holds)
    for claim in met:
        ledger.meet(claim)
    return {c.instance: sites[c.site].short_of(c.demand, ledger.free[c.site]) for c in unmet}
