"""Compares two plans: their cost, their sites, their chains and their instances.

Amounts are per month, which holds also where the two cycles differ in length.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from sfcplan.analysis.placements import Placements
from sfcplan.model.cycle import Cycle
from sfcplan.model.disturbance import disturbed
from sfcplan.model.plan import COMPONENTS, Plan
from sfcplan.model.units import Cores

Overlaps = list[tuple[int, int]]


@dataclass(frozen=True, slots=True)
class Amount:
    """A cost before and after a change."""

    old: float
    new: float

    @property
    def change(self) -> float:
        """Sums taken in another order differ in their last digits, which is no change."""
        return 0.0 if math.isclose(self.old, self.new, rel_tol=1e-9) else self.new - self.old

    @property
    def share(self) -> float | None:
        """The change over the old amount; None for a rise from nothing."""
        if not self.change:
            return 0.0
        return self.change / self.old if self.old else None


@dataclass(frozen=True, slots=True)
class SiteChange:
    """Each pair is old and new. None stands for no such site, or for no commitment."""

    name: str
    commitment: tuple[int | None, int | None]
    peak_cores: tuple[int | None, int | None]
    """Rented."""
    rent: Amount
    peak_held_cores: tuple[Cores | None, Cores | None]


class Effect(StrEnum):
    """What becomes of a chain: the first of these that applies."""

    UNPLACED = "unplaced"
    REMOVED = "removed"
    ADDED = "added"
    PLACED = "placed"
    MOVED = "moved"
    REROUTED = "rerouted"
    STANDBY_CHANGED = "standbyChanged"
    REPRICED = "repriced"


@dataclass(frozen=True, slots=True)
class ChainChange:
    """What a change does to one chain."""

    name: str
    effect: Effect
    leaves: list[str]
    """The sites that cease to run one of its functions, in some interval.

    They are its standby's where only that changes, and otherwise its working flows'.
    """
    joins: list[str]
    cost: Amount


@dataclass(frozen=True, slots=True)
class Relocation:
    """Instances that the new plan runs at `target` while the old one ran them at `source`."""

    source: str
    target: str
    intervals: tuple[int, ...]
    """Of the new plan."""
    instances: list[str]


class Diff:
    """The plans must be in one currency. Instances are matched by name, as their Pods are."""

    def __init__(self, old: Plan, new: Plan) -> None:
        self.old, self.new = old, new
        self._overlaps = overlaps(old.cycle, new.cycle)
        self.per_cycle = Amount(old.cost.total, new.cost.total)
        self.per_month = self._monthly(old.cost.total, new.cost.total)
        self.components = {
            name: self._monthly(getattr(old.cost, name), getattr(new.cost, name))
            for name in COMPONENTS
        }
        self.moves = sum(1 for _ in old.moves()), sum(1 for _ in new.moves())
        self.sites = sorted(self._sites(), key=lambda site: -abs(site.rent.change))
        self.chains = sorted(self._chains(), key=_most_notable_first)

        before = {instance.name: instance for instance in old.instances}
        after = {instance.name: instance for instance in new.instances}
        self.added = [name for name in after if name not in before]
        self.removed = [name for name in before if name not in after]
        self._kept = [(before[name], after[name]) for name in after if name in before]
        self.resized = [
            now.name
            for was, now in self._kept
            if any(was.cores[i] != now.cores[j] for i, j in self._overlaps)
        ]
        self.relocations = sorted(self._relocations(), key=lambda each: -len(each.instances))
        self.relocated = sorted({name for each in self.relocations for name in each.instances})
        instances, self.disturbed_flows = disturbed(old, new)
        self.disturbed = [instance.name for instance in instances]

    @property
    def changed(self) -> bool:
        return (
            any((self.sites, self.chains, self.added, self.removed, self.resized, self.relocated))
            or bool(self.disturbed)
            or any(amount.change for amount in self.components.values())
            or self.old.cycle != self.new.cycle
        )

    def _monthly(self, old: float, new: float) -> Amount:
        return Amount(old * self.old.cycle.per_month, new * self.new.cycle.per_month)

    def _sites(self) -> Iterator[SiteChange]:
        for name in sorted({*self.old.usage.sites, *self.new.usage.sites}):
            was, now = self.old.usage.sites.get(name), self.new.usage.sites.get(name)
            commitment = self.old.commitments.get(name), self.new.commitments.get(name)
            peak = max(was.cores) if was else None, max(now.cores) if now else None
            rent = self._monthly(sum(was.rent) if was else 0, sum(now.rent) if now else 0)
            held = max(was.held) if was else None, max(now.held) if now else None
            if rent.change or any(old != new for old, new in (commitment, peak, held)):
                yield SiteChange(name, commitment, peak, rent, held)

    def _chains(self) -> Iterator[ChainChange]:
        was, now = Placements(self.old), Placements(self.new)
        standbys = Placements(self.old, standby=True), Placements(self.new, standby=True)
        for name in sorted(was.flows.keys() | was.unplaced | now.flows.keys() | now.unplaced):
            shares = self.old.usage.chains.get(name, 0), self.new.usage.chains.get(name, 0)
            cost = self._monthly(*shares)
            leaves, joins = self._left_and_joined(name, was, now)
            effect = self._effect(name, was, now, moved=bool(leaves or joins))
            if not effect and any(name in side.flows for side in standbys):
                leaves, joins = self._left_and_joined(name, *standbys)
                if leaves or joins or self._is_rerouted(name, *standbys):
                    effect = Effect.STANDBY_CHANGED
            if effect or cost.change:
                yield ChainChange(name, effect or Effect.REPRICED, leaves, joins, cost)

    def _left_and_joined(
        self, chain: str, was: Placements, now: Placements
    ) -> tuple[list[str], list[str]]:
        stops = [(was.stops(chain, i), now.stops(chain, j)) for i, j in self._overlaps]
        left = {site for old, new in stops for _, site in old - new}
        return sorted(left), sorted({site for old, new in stops for _, site in new - old})

    def _is_rerouted(self, chain: str, was: Placements, now: Placements) -> bool:
        return any(was.routes(chain, i) != now.routes(chain, j) for i, j in self._overlaps)

    def _effect(
        self, chain: str, was: Placements, now: Placements, *, moved: bool
    ) -> Effect | None:
        if chain in now.unplaced:
            return None if chain in was.unplaced else Effect.UNPLACED
        if chain not in now.flows:
            return Effect.REMOVED
        if chain not in was.flows:
            return Effect.PLACED if chain in was.unplaced else Effect.ADDED
        if moved:
            return Effect.MOVED
        return Effect.REROUTED if self._is_rerouted(chain, was, now) else None

    def _relocations(self) -> Iterator[Relocation]:
        groups: defaultdict[tuple[str, str, tuple[int, ...]], list[str]] = defaultdict(list)
        for was, now in self._kept:
            when: defaultdict[tuple[str, str], set[int]] = defaultdict(set)
            for i, j in self._overlaps:
                if was.sites[i] != now.sites[j]:
                    when[was.sites[i], now.sites[j]].add(j)
            for (source, target), intervals in when.items():
                groups[source, target, tuple(sorted(intervals))].append(now.name)
        return (Relocation(*key, names) for key, names in sorted(groups.items()))


def overlaps(old: Cycle, new: Cycle) -> Overlaps:
    """The pairs of an old and a new interval that are ever in force at the same clock time."""
    # In these ticks both cycles' boundaries are whole numbers.
    old_step, new_step = old.period_seconds * new.intervals, new.period_seconds * old.intervals
    end = math.lcm(old_step * old.intervals, new_step * new.intervals)
    starts = (tick for step in (old_step, new_step) for tick in range(0, end, step))
    return sorted({(t // old_step % old.intervals, t // new_step % new.intervals) for t in starts})


def _most_notable_first(chain: ChainChange) -> tuple[bool, float]:
    comes_or_goes = chain.effect in (Effect.UNPLACED, Effect.REMOVED, Effect.ADDED, Effect.PLACED)
    return not comes_or_goes, -abs(chain.cost.change)
