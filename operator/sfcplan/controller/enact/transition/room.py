"""The order in which instances get resources, so that no site ever holds more than it has.

Moves give resources back, at the site that they leave. As in the banker's algorithm, an order in
which all can finish is found first, and a claim is granted only if that order survives it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from sfcplan.controller.enact.transition.resources import ResourceVector

# Finding an order is NP-hard. Up to this many entangled moves, every order is tried.
EXHAUSTIVE_MOVES = 10


class Claim(NamedTuple):
    """What an instance lacks at a site. An instance has one claim at a time."""

    instance: str
    site: str
    size: int
    """The size that its Pod has once the claim is met."""
    demand: ResourceVector
    unserved: bool = False
    """Its traffic has nowhere to go, so it comes before all others."""
    optional: bool = False
    """Its traffic is well served as it is, so nothing is stopped for its sake."""


class Hold(NamedTuple):
    """What a Pod gives back once the instances in `until` have Pods of their own."""

    pod: str
    site: str
    amount: ResourceVector
    until: frozenset[str]
    standby: bool = False
    """Only twins pass through the Pod, so stopping it loses no traffic."""


class Ledger:
    """What is free at each site as claims are met on paper, one after another."""

    def __init__(self, free: Mapping[str, ResourceVector], holds: Iterable[Hold]) -> None:
        self.free = dict(free)
        self.met: dict[str, Claim] = {}
        self.holds: dict[str, list[Hold]] = defaultdict(list)
        for hold in holds:
            for instance in hold.until:
                self.holds[instance].append(hold)

    def fits(self, claim: Claim) -> bool:
        return claim.demand.fits(self.free[claim.site])

    def meet(self, claim: Claim) -> None:
        self.met[claim.instance] = claim
        self.free[claim.site] -= claim.demand
        for hold in self._ended_by(claim):
            self.free[hold.site] += hold.amount

    def undo(self, claim: Claim) -> None:
        for hold in self._ended_by(claim):
            self.free[hold.site] -= hold.amount
        self.free[claim.site] += claim.demand
        del self.met[claim.instance]

    def _ended_by(self, claim: Claim) -> list[Hold]:
        return [h for h in self.holds.get(claim.instance, ()) if self.met.keys() >= h.until]


def find_order(
    claims: Sequence[Claim], free: Mapping[str, ResourceVector], holds: Iterable[Hold]
) -> list[Claim]:
    """As many of the claims as can be met, in an order that works."""
    ledger = Ledger(free, holds)
    _meet_while(ledger, [claim for claim in claims if claim.unserved])
    waiting = _meet_the_uncontested(ledger, claims)
    contested = {claim.site for claim in waiting}
    moves = [
        claim
        for claim in waiting
        if any(hold.site in contested for hold in ledger.holds.get(claim.instance, ()))
    ]
    if len(moves) > EXHAUSTIVE_MOVES or not _meet_all(ledger, moves, set()):
        _meet_while(ledger, moves)
    _meet_while(ledger, sorted(waiting, key=lambda claim: claim.optional))
    return list(ledger.met.values())


def grant(
    order: Sequence[Claim],
    free_now: dict[str, ResourceVector],
    free_soon: Mapping[str, ResourceVector],
    holds: Iterable[Hold],
) -> list[Claim]:
    """The claims that may go ahead now. Their demand is taken out of `free_now`."""
    ledger = Ledger(free_soon, holds)
    spare = dict(free_soon)  # what the claims that wait can do without
    granted = []
    for claim in order:
        site = claim.site
        if claim.demand.fits(free_now[site]) and claim.demand.fits(spare[site]):
            granted.append(claim)
            free_now[site] -= claim.demand
            spare[site] -= claim.demand
        else:
            spare[site] = spare[site].least(ledger.free[site] - claim.demand)
        ledger.meet(claim)
    return granted


def evictions_for(
    claims: Sequence[Claim],
    free: Mapping[str, ResourceVector],
    holds: Sequence[Hold],
    candidates: Collection[Hold],
) -> list[Hold]:
    """Holds to break where no order exists. None is needless, and each gets its replacement."""

    def met_without(evictions: Collection[Hold]) -> set[str]:
        freed = dict(free)
        for eviction in evictions:
            freed[eviction.site] += eviction.amount
        stopped = {instance for eviction in evictions for instance in eviction.until}
        urgent = [c._replace(unserved=True) if c.instance in stopped else c for c in claims]
        kept = [hold for hold in holds if hold not in evictions]
        return {claim.instance for claim in find_order(urgent, freed, kept)}

    claimants = {claim.instance for claim in claims}

    def replaced(evictions: set[Hold], met: set[str]) -> set[Hold]:
        return {eviction for eviction in evictions if eviction.until & claimants <= met}

    evictions = set(candidates)
    while (sound := replaced(evictions, met := met_without(evictions))) != evictions:
        evictions = sound
    wanted = met & {claim.instance for claim in claims if not claim.optional}
    # Those that carry traffic are spared first. Among them, sparing the small ones first evicts
    # few: one Pod of four cores does for four of one.
    for eviction in sorted(evictions, key=lambda hold: (hold.standby, hold.amount, hold.pod)):
        fewer = evictions - {eviction}
        met = met_without(fewer)
        if wanted <= met and replaced(fewer, met) == fewer:
            evictions = fewer
    return sorted(evictions, key=lambda hold: hold.pod)


def _meet_while(ledger: Ledger, claims: Sequence[Claim]) -> None:
    before = -1
    while len(ledger.met) > before:
        before = len(ledger.met)
        for claim in claims:
            if claim.instance not in ledger.met and ledger.fits(claim):
                ledger.meet(claim)


def _meet_the_uncontested(ledger: Ledger, claims: Sequence[Claim]) -> list[Claim]:
    """A site with room for all who wait for it can go in any order. Returns the other claims."""
    while True:
        waiting = [claim for claim in claims if claim.instance not in ledger.met]
        left = dict(ledger.free)
        for claim in waiting:
            left[claim.site] -= claim.demand
        # A claim is safe if it still fits once all the others have had theirs.
        safe = [claim for claim in waiting if claim.demand.fits(left[claim.site] + claim.demand)]
        if not safe:
            return waiting
        for claim in safe:
            ledger.meet(claim)


def _meet_all(ledger: Ledger, moves: list[Claim], dead_ends: set[frozenset[Claim]]) -> bool:
    if not moves:
        return True
    if frozenset(moves) not in dead_ends:
        for move in filter(ledger.fits, moves):
            ledger.meet(move)
            if _meet_all(ledger, [other for other in moves if other != move], dead_ends):
                return True
            ledger.undo(move)
        dead_ends.add(frozenset(moves))
    return False
