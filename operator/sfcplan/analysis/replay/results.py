"""What a replay finds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from sfcplan.analysis.replay.measurements import Measurements
from sfcplan.common.arrays import Floats
from sfcplan.model.plan import Cost, Plan
from sfcplan.model.settings import Bursting


class Strategy(StrEnum):
    """How instances are sized. docs/guides/replay.md describes each."""

    PLAN = "Plan"
    BURST = "Burst"
    AUTOSCALE = "Autoscale"


class Scope(StrEnum):
    """What losses are summed by."""

    CHAIN = "chain"
    INSTANCE = "instance"
    HOUR = "hour"


class Loss(NamedTuple):
    """Of a chain, an instance or an hour. Traffic counts once for each instance that it meets."""

    name: str
    load_gb: float
    unserved_gb: float

    @property
    def percent(self) -> float:
        return 100 * self.unserved_gb / self.load_gb if self.load_gb else 0.0


@dataclass(frozen=True, eq=False)
class Losses:
    """The load and the unserved traffic of everything in one scope."""

    names: Sequence[str]
    load_gb: Floats
    unserved_gb: Floats

    def __getitem__(self, number: int) -> Loss:
        return Loss(
            self.names[number], float(self.load_gb[number]), float(self.unserved_gb[number])
        )

    def worst(self, count: int) -> list[int]:
        """Of those that lost any, the ones that lost the most."""
        order = np.argsort(-self.unserved_gb, kind="stable")[:count]
        return [int(number) for number in order if self.unserved_gb[number]]


@dataclass(frozen=True, slots=True)
class HeldBack:
    """The unserved traffic that a limit cost, in percent of all load, the largest first."""

    max_cores: Mapping[str, float]
    """By function."""
    site_room: Mapping[str, float]
    """By site."""

    @property
    def percent(self) -> float:
        return sum(self.max_cores.values()) + sum(self.site_room.values())


@dataclass(frozen=True, eq=False)
class Outcome:
    """How one strategy fared."""

    strategy: Strategy
    bursting: Bursting | None
    """None for the plan alone."""
    cost: Cost
    """Per cycle."""
    total: Loss
    losses: Mapping[Scope, Losses]
    held_back: HeldBack
    load_cores: Floats
    """For each counted sample, the cores that the load would just have filled."""
    cores: Floats
    """And the sizes of all instances together, without overhead."""
    unserved_kbps: Floats

    @property
    def overloaded_percent(self) -> float:
        """Of the samples, those in which some instance had more than it could carry."""
        return 100 * float((self.unserved_kbps > 0).mean())


@dataclass(frozen=True, eq=False)
class Replay:
    """A plan under measured traffic, with an outcome for each strategy."""

    plan: Plan
    measurements: Measurements
    bursting: Bursting
    outcomes: Sequence[Outcome]
    """The plan alone comes first."""
    no_on_demand_price: Sequence[str]
    """The sites in use at which Autoscale pays the reserved price, for want of another."""

    def worst(self, scope: Scope, count: int) -> list[list[Loss]]:
        """Where the plan alone lost the most, each with its loss under every strategy."""
        numbers = self.outcomes[0].losses[scope].worst(count)
        return [[each.losses[scope][number] for each in self.outcomes] for number in numbers]
