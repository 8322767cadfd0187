"""Stacked bars, one per interval, as SVG paths. A bar is one unit wide, and the plot 100 high."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from sfcplan.model.cycle import WEEK_SECONDS, Cycle

_MOST_WITH_GAPS = 48


@dataclass(frozen=True, slots=True)
class Chart:
    """What the template needs to draw one chart."""

    layers: dict[str, str]
    """A path for each CSS class, from the bottom up."""
    ticks: list[str]
    """From the top down."""
    times: list[tuple[float, str]]
    """Labels, each with its distance from the left in percent."""
    tips: Sequence[str]
    level: float | None = None
    """The y of a line across the plot."""
    marks: str = ""
    """A path with a stroke across each bar."""


def stacked_bars(
    cycle: Cycle,
    layers: Mapping[str, Sequence[float]],
    tips: Sequence[str],
    *,
    level: float | None = None,
    marks: Sequence[float] = (),
    least_top: float = 0,
    labels: int = 4,
) -> Chart:
    totals = map(sum, zip(*layers.values(), strict=True))
    top = axis_top(max(*totals, level or 0, least_top))
    gap = 0.07 if cycle.intervals <= _MOST_WITH_GAPS else 0
    floor, paths = [100.0] * cycle.intervals, {}
    for name, values in layers.items():
        bars = []
        for t, value in enumerate(values):
            if height := 100 * value / top:
                bars.append(
                    f"M{t + gap:g} {floor[t]:.2f}v{-height:.2f}h{1 - 2 * gap:g}v{height:.2f}z"
                )
                floor[t] -= height
        paths[name] = "".join(bars)
    return Chart(
        layers=paths,
        ticks=axis_ticks(top),
        times=_times(cycle, labels),
        tips=tips,
        level=100 - 100 * level / top if level else None,
        marks="".join(
            f"M{t + gap:g} {100 - 100 * value / top:.2f}h{1 - 2 * gap:g}"
            for t, value in enumerate(marks)
            if value
        ),
    )


def axis_top(highest: float) -> float:
    """At or above it, and round, as is its half."""
    return 2 * _round_up(highest / 2)


def axis_ticks(top: float) -> list[str]:
    return [f"{tick:,.10g}" for tick in (top, top / 2, 0)]


def _times(cycle: Cycle, most: int) -> list[tuple[float, str]]:
    if cycle.period_seconds == WEEK_SECONDS:
        days = replace(cycle, intervals=7)
        return [(100 * day / 7, days.label(day).split()[0]) for day in range(7)]
    stride = -(-cycle.intervals // most)
    return [(100 * t / cycle.intervals, cycle.label(t)) for t in range(0, cycle.intervals, stride)]


def _round_up(value: float) -> float:
    if value <= 0:
        return 1
    unit = 10.0 ** math.floor(math.log10(value))
    steps = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if unit != 1 else (1, 2, 3, 4, 5, 6, 8, 10)
    return next((step * unit for step in steps if step * unit >= value), 10 * unit)
