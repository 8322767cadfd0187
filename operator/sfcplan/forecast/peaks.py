"""A percentile and a mean per interval of the cycle, and how well the peaks would have held."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sfcplan.common.arrays import Floats, Ints
from sfcplan.common.reading import InputError
from sfcplan.common.zones import DAY_SECONDS
from sfcplan.forecast.series import Series
from sfcplan.model.cycle import Cycle

# 1970 began on a Thursday, and cycles count from Monday.
_MONDAY_TO_EPOCH = 3 * DAY_SECONDS
_BACKTEST_DAYS = 7
NOTABLE_UNCOUNTED_PERCENT = 1


class EmptyIntervalsError(InputError):
    """Some intervals have no samples. Calling their peak zero would plan no cores for them."""

    def __init__(self, cycle: Cycle, empty: list[int]) -> None:
        starts = ", ".join(cycle.label(interval) for interval in empty[:4])
        starts += ", ..." if len(empty) > 4 else ""
        super().__init__(
            "no samples at all"
            if len(empty) == cycle.intervals
            else f"no samples in {len(empty)} of {cycle.intervals} intervals (starting {starts})"
        )


@dataclass(frozen=True)
class Method:
    """How peaks are taken from history."""

    cycle: Cycle
    percentile: float = 95
    headroom_percent: float = 0

    def describe(self) -> str:
        headroom = f" plus {self.headroom_percent:g}%" if self.headroom_percent else ""
        return f"percentile {self.percentile:g}{headroom}"


@dataclass(frozen=True, eq=False)
class Peaks:
    """The peak and the mean of each interval, and how many samples they rest on."""

    peaks: Floats
    measured_means: Floats
    """Without headroom: that reserves cores and links, but a bill follows the real volume."""
    sample_counts: Ints

    @property
    def means(self) -> Floats:
        """Rare bursts can lift a mean above a percentile, and no more than the peak is planned."""
        return np.minimum(self.measured_means, self.peaks)

    @property
    def uncounted_percent(self) -> float:
        """The share of the measured volume that `means` leaves out."""
        volume = float(self.measured_means.sum())
        return 100 * (1 - float(self.means.sum()) / volume) if volume else 0.0


@dataclass(frozen=True)
class Backtest:
    """The last days of a series, against a forecast made without them."""

    days: int
    samples: int
    exceeded: int
    worst_excess: float
    """The most by which a sample lay above its peak, in the unit of the rates."""

    @property
    def exceeded_percent(self) -> float:
        return 100 * self.exceeded / self.samples


def forecast(series: Series, method: Method) -> Peaks:
    intervals = intervals_of(series.local_times, method.cycle)
    counts = np.bincount(intervals, minlength=method.cycle.intervals)
    if not counts.all():
        raise EmptyIntervalsError(method.cycle, np.flatnonzero(counts == 0).tolist())
    by_interval = series.rates[np.argsort(intervals, kind="stable")]
    groups = np.split(by_interval, np.cumsum(counts)[:-1])
    peaks = np.array([_next_higher_sample(group, method.percentile) for group in groups])
    means = np.array([group.mean() for group in groups])
    return Peaks(peaks * (1 + method.headroom_percent / 100), means, counts)


def backtest(series: Series, method: Method) -> Backtest | None:
    """Holds back a third of the history, a week at most. None if too little would remain."""
    first, last = int(series.local_times.min()), int(series.local_times.max())
    most_days = max(1, min(round((last - first) / DAY_SECONDS) // 3, _BACKTEST_DAYS))
    for days in range(most_days, 0, -1):
        is_recent = series.local_times > last - days * DAY_SECONDS
        try:
            earlier = forecast(series.where(~is_recent), method)
        except EmptyIntervalsError:
            continue
        recent = series.where(is_recent)
        excess = recent.rates - earlier.peaks[intervals_of(recent.local_times, method.cycle)]
        return Backtest(days, len(excess), int((excess > 0).sum()), max(0.0, float(excess.max())))
    return None


def intervals_of(local_times: Ints, cycle: Cycle) -> NDArray[np.uint16]:
    """As 16-bit numbers they take numpy's radix sort, which is several times faster."""
    position = local_times + _MONDAY_TO_EPOCH
    position %= cycle.period_seconds
    position *= cycle.intervals
    position //= cycle.period_seconds
    return position.astype(np.uint16)


def _next_higher_sample(rates: Floats, percentile: float) -> float:
    """numpy's method "higher": always a rate that was measured, and never an understatement."""
    rank = math.ceil((len(rates) - 1) * (percentile / 100))
    return float(np.partition(rates, rank)[rank])
