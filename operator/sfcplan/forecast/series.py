"""Measured traffic: what every source of history gives."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from sfcplan.common.arrays import Floats, Ints, Mask
from sfcplan.common.zones import DAY_SECONDS


@dataclass(frozen=True, eq=False)
class Series:
    """Samples in order of time, with no gaps stored: every rate is finite and not negative."""

    label: str
    """What the source calls it."""
    local_times: Ints
    """Seconds since 1970 as the wall clock of the cycle's time zone counts them."""
    rates: Floats

    def where(self, keep: Mask) -> "Series":
        return Series(self.label, self.local_times[keep], self.rates[keep])


def newest(history: list[Series], seconds: float) -> list[Series]:
    """What lies within so many seconds of the newest sample of all."""
    last = max(series.local_times.max(initial=0) for series in history)
    return [series.where(series.local_times > last - seconds) for series in history]


def show_time(seconds: int) -> str:
    moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=int(seconds))
    return f"{moment:%Y-%m-%d %H:%M}"


def show_span(seconds: float) -> str:
    for unit, length in (("days", DAY_SECONDS), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{round(seconds / length, 1):g} {unit}"
    return f"{seconds:g} s"


def show_rate(bps: float) -> str:
    return f"{bps / 1e6:.4g} Mbit/s"
