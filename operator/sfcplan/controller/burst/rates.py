"""One forecast's recent rate, as Prometheus has measured it on a fixed grid of times."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Floats, Ints


class Grid(NamedTuple):
    """Samples are `step` seconds apart, counted from 1970, and matter for `window` seconds."""

    step: int
    window: int

    def times(self, now: int) -> range:
        """Those that a decision made now goes by. The latest always counts."""
        latest = now - now % self.step
        earlier = max(self.window // self.step - 1, 0)
        return range(latest - earlier * self.step, latest + 1, self.step)


class LiveQuery(NamedTuple):
    """A forecast's query, and how to read its answer."""

    text: str
    unit_bps: float
    ceiling_bps: float
    """A rate above this is taken for a fault of the measurement, such as a counter's reset."""


@dataclass
class RecentRate:
    """The samples of one query that still matter, and what is wrong with its latest answer."""

    query: LiveQuery
    followed_since: int
    samples: dict[int, float] = field(default_factory=dict)
    """In bit/s, by time, oldest first."""
    answered: bool = False
    fault: str = ""

    def wanted(self, grid: Grid, now: int) -> range:
        """A time without a sample is asked for again, as data may reach Prometheus late."""
        times = grid.times(now)
        # One step more, so that a gap at the start of the window has a sample to repeat.
        first = max(times[0] - grid.step, next(reversed(self.samples), 0) + grid.step)
        return range(min(first, times[-1]), times.stop, grid.step)

    def add(self, asked: range, times: Ints, values: Floats, grid: Grid) -> None:
        with np.errstate(over="ignore"):
            rates = dict(zip(times.tolist(), (values * self.query.unit_bps).tolist(), strict=True))
        ceiling = self.query.ceiling_bps
        self.samples |= {t: rates[t] for t in asked if 0 <= rates.get(t, -1) <= ceiling}
        self.answered, latest = True, asked[-1]
        if latest not in rates:
            self.fault = "its query has no present value"
        elif latest not in self.samples:
            self.fault = (
                f"its query gives {rates[latest] / self.query.unit_bps:.3g}, which is no rate"
            )
        else:
            self.fault = ""
        for time in [t for t in self.samples if t < grid.times(latest)[0]][:-1]:
            del self.samples[time]

    def is_unknown(self, grid: Grid, now: int) -> bool:
        """Whether there may have been traffic in the window that we have not been told of."""
        return not self.answered and now < self.followed_since + grid.window

    def on(self, grid: Grid, now: int) -> Floats | None:
        """A gap repeats the sample before it. None once the window has passed the last sample."""
        times = grid.times(now)
        if next(reversed(self.samples), 0) < times[-1] - max(grid.window, 2 * grid.step):
            return None
        before = np.searchsorted(list(self.samples), times, side="right")
        return np.array([np.nan, *self.samples.values()])[before]
