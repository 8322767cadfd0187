"""What comes of meeting the same traffic in several ways."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from sfcplan.model.cycle import Cycle
from sfcplan.model.plan import Cost
from sfcplan.model.settings import Algorithm


class Strategy(StrEnum):
    """How the cores are provided for."""

    PLANNED = "Planned"
    STATIC = "Static"
    """Planned as one interval: sized for every chain's peak, all cycle long."""
    REACTIVE = "Reactive"
    SWEEP = "Sweep"
    """Planned, with another number of intervals than the policy's."""
    NO_MOVES = "NoMoves"
    """Planned as if no function were movable. Instances are still sized per interval."""


@dataclass(frozen=True, slots=True)
class Way:
    """One row of a comparison: a strategy, with its settings."""

    strategy: Strategy
    algorithm: Algorithm | None = None
    intervals: int | None = None
    every_seconds: Fraction | None = None
    """Reactive only, which has neither algorithm nor intervals."""


@dataclass(frozen=True, slots=True)
class Result:
    """What one way costs, and what it took to find."""

    way: Way
    cost: Cost
    moves: float
    unplaced: frozenset[str]
    cpu_seconds: float
    cut_short: bool
    proven: bool | None = None
    graph_bound: float | None = None
    on_demand_ratio: float | None = None
    """Reactive only: what it pays on demand, over the reserved price of the same cores."""

    def change_from(self, other: "Result") -> float | None:
        """As a share of the other's cost. None unless both serve the same chains."""
        if self.unplaced != other.unplaced or not other.cost.total:
            return None
        return self.cost.total / other.cost.total - 1


@dataclass(frozen=True, slots=True)
class BreakEven:
    """Where a plan and a reactive solution cost the same."""

    planned: Result
    reactive: Result
    ratio: float | None
    """The plan is cheaper above this ratio of on-demand to reserved prices. None: never."""


@dataclass(frozen=True, slots=True)
class MovingGain:
    """Search's own plan beside its plan with no moves."""

    planned: Result
    unmoved: Result

    @property
    def saving(self) -> float | None:
        """Per cycle. None unless both serve the same chains."""
        if self.planned.unplaced != self.unmoved.unplaced:
            return None
        return round(self.unmoved.cost.total - self.planned.cost.total, 8)

    @property
    def share(self) -> float | None:
        """The saving, over the cost with no moves."""
        change = self.planned.change_from(self.unmoved)
        return None if change is None else 0.0 - change


@dataclass(frozen=True, slots=True)
class Comparison:
    """Every result for one problem, and the assumptions behind them."""

    currency: str
    cycle: Cycle
    results: tuple[Result, ...]
    """The first is the plan that the others are measured against."""
    break_evens: tuple[BreakEven, ...]
    """For each plan and reactive solution that serve the same chains."""
    moving: MovingGain | None
    """None unless Search took part."""
    refusals: tuple[tuple[Way, str], ...]
    forecasts_are_finer: bool
    """Whether some traffic changes within an interval. Only then can reacting save cores."""
    meters_peaks: bool
    """Whether a forecast has no means though something is charged per GB."""
    assumed_ratio: float
    assumed_at: tuple[str, ...]
    """The sites that state no on-demand price, and were given one by `assumed_ratio`."""
