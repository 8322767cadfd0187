"""The account of each site within one step: what is free, and which claims it has granted."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import NamedTuple

from sfcplan.controller.enact.transition.actions import Create
from sfcplan.controller.enact.transition.goals import Goal, Slot
from sfcplan.controller.enact.transition.overheads import Overheads
from sfcplan.controller.enact.transition.resources import NO_OVERHEAD
from sfcplan.controller.enact.transition.roles import PodRole
from sfcplan.controller.enact.transition.room import (
    Claim,
    Hold,
    Ledger,
    find_order,
    grant,
)
from sfcplan.controller.enact.transition.state import DesiredState, Pod, TargetSite

_GONE = TargetSite(0, "")  # a site that only Pods still name


class Allocation(NamedTuple):
    """What became of one round of claims."""

    granted: set[Claim]
    waiting: set[Claim]
    """They have a place in the order, and their turn is yet to come."""
    shortages: dict[str, list[str]]
    """For each other instance, what is still too scarce once all of those have been met."""


class Allocator:
    """Grants claims as far as there is room, by raising a size in `roles` or listing a new Pod."""

    def __init__(
        self,
        desired: DesiredState,
        goals: Mapping[str, Goal],
        pods: Collection[Pod],
        roles: Mapping[str, PodRole],
        standbys: Collection[str],
    ) -> None:
        self._desired, self._goals, self._roles, self._standbys = desired, goals, roles, standbys
        self.overheads = Overheads(desired, goals.values(), pods)
        self._sites = {pod.site: _GONE for pod in pods} | dict(desired.sites)
        self._free_now = {name: site.capacity for name, site in self._sites.items()}
        self.free_soon = self._free_now.copy()
        """Once all that is shrinking, draining or being relieved has done so."""
        for pod in (pod for pod in pods if pod.holds_room):
            demand, overhead = self._sites[pod.site].demand, self.overheads.of(pod)
            self._free_now[pod.site] -= demand(pod.held, overhead)
            if role := roles.get(pod.name):
                self.free_soon[pod.site] -= demand(role.size, overhead)
        self.queued: set[str] = set()
        """Sites at which a claim waits. A lesser claim gets nothing there."""
        self._awaited: Counter[str] = Counter()
        """The millicores that waiting claims will get."""
        self.creations: dict[tuple[str, str], Create] = {}

    def spare_cores(self) -> dict[str, int]:
        return {site: left[0] - self._awaited[site] for site, left in self._free_now.items()}

    def sites_at_rest(self) -> set[str]:
        """Those at which no room is coming free."""
        return {site for site, free in self._free_now.items() if free == self.free_soon[site]}

    def size(self, goal: Goal, slot: Slot) -> int:
        """What the slot has been given so far."""
        if slot.pod:
            return self._roles[slot.pod.name].size
        create = self.creations.get((goal.name, slot.site))
        return create.size if create else 0

    def claim(self, goal: Goal, slot: Slot, size: int) -> Claim:
        has = self.size(goal, slot)
        is_new = not (slot.pod or has)
        overhead = self.overheads.of_new(goal.function, slot.site) if is_new else NO_OVERHEAD
        demand = self._sites[slot.site].demand(size - has, overhead)
        return Claim(goal.name, slot.site, size, demand)

    def hold(self, role: PodRole, keeps: int, until: frozenset[str]) -> Hold:
        pod, demand = role.pod, self._sites[role.pod.site].demand
        amount = demand(role.size - keeps) if keeps else demand(role.size, self.overheads.of(pod))
        return Hold(pod.name, pod.site, amount, until, standby=pod.name in self._standbys)

    def outstanding(self, holds: Iterable[Hold], under_way: set[str]) -> list[Hold]:
        """Count the holds that will end by themselves as free, and return the others."""
        outstanding = []
        for hold in holds:
            if hold.until <= under_way:
                self.free_soon[hold.site] += hold.amount
            else:
                outstanding.append(hold._replace(until=hold.until - under_way))
        return outstanding

    def meet(
        self, claims: list[Claim], holds: list[Hold], slot_of: Callable[[Goal], Slot]
    ) -> Allocation:
        order = find_order(claims, self.free_soon, holds)
        shortages = self._shortages(claims, order, holds)
        granted = grant(order, self._free_now, self.free_soon, holds)
        for claim in granted:
            goal = self._goals[claim.instance]
            slot = slot_of(goal)
            self.free_soon[claim.site] -= claim.demand
            if slot.pod:
                self._roles[slot.pod.name].size = claim.size
            else:
                overhead = self._desired.overhead(goal.function)
                create = Create(goal.name, goal.function, slot.site, claim.size, overhead)
                self.creations[goal.name, slot.site] = create
        waiting = set(claims).difference(granted)
        self.queued.update(claim.site for claim in waiting if not claim.optional)
        for claim in waiting.intersection(order):
            self._awaited[claim.site] += claim.demand[0]
        return Allocation(set(granted), waiting.intersection(order), shortages)

    def grow_if_free(self, role: PodRole, size: int) -> None:
        """Out of turn, and so only from what is free now."""
        site = role.pod.site
        lacks = self._sites[site].demand(size - role.size)
        if size > role.size and lacks.fits(self._free_now[site]):
            self._free_now[site] -= lacks
            role.size = size

    def withdraw_if_in_the_way(self, role: PodRole, claim: Claim) -> None:
        """Take back a Pod's pending growth, if that is all that keeps the claim out."""
        pod, free = role.pod, self.free_soon[role.pod.site]
        freed = self._sites[pod.site].demand(role.size - pod.allocated)
        if not claim.demand.fits(free) and claim.demand.fits(free + freed):
            self.free_soon[pod.site] += freed
            role.size = pod.allocated

    def _shortages(
        self, claims: list[Claim], order: list[Claim], holds: list[Hold]
    ) -> dict[str, list[str]]:
        if len(order) == len(claims):
            return {}
        ledger = Ledger(self.free_soon, holds)
        for claim in order:
            ledger.meet(claim)
        unmet = (claim for claim in claims if claim.instance not in ledger.met)
        return {
            claim.instance: self._sites[claim.site].short_of(claim.demand, ledger.free[claim.site])
            for claim in unmet
        }
