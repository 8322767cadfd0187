"""The figures of the page's section on a replay. Every plot is 100 high, as in `charts`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from sfcplan.analysis.replay.results import Replay, Scope
from sfcplan.common.arrays import Floats
from sfcplan.common.text import rate
from sfcplan.forecast.series import show_span, show_time
from sfcplan.report.page.charts import Chart, axis_ticks, axis_top
from sfcplan.report.replay import wording

_MOST_COLUMNS = 400
_TIME_LABELS = 6


@dataclass(frozen=True, slots=True)
class Scatter:
    """Cost upwards, against the unserved share."""

    points: dict[str, tuple[float, float]]
    """By strategy, the distance from the left and from the top, in percent."""
    ticks: list[str]
    shares: list[tuple[float, str]]


def replay_section(replay: Replay) -> dict[str, object]:
    """What replay.html takes."""
    measured, outcomes = replay.measurements, replay.outcomes
    times = measured.local_times[measured.counted]
    stride = -(-len(times) // _MOST_COLUMNS)
    starts = np.arange(0, len(times), stride)
    labels = [show_time(time) for time in times[starts]]

    def highest(values: Floats) -> Floats:
        return np.maximum.reduceat(values, starts)

    cores = {"Load": highest(outcomes[0].load_cores)}
    cores |= {each.strategy.value: highest(each.cores) for each in outcomes}
    lost = {each.strategy.value: highest(each.unserved_kbps) for each in outcomes}
    core_tips = [
        label + "".join(f"\n{name}\t{values[n]:,.1f}" for name, values in cores.items())
        for n, label in enumerate(labels)
    ]
    loss_tips = [
        label + "".join(f"\n{name}\t{rate(round(values[n]))}" for name, values in lost.items())
        for n, label in enumerate(labels)
    ]
    return {
        "result": replay,
        "column": show_span(stride * measured.step_seconds),
        "cores": _steps(cores, labels, core_tips),
        "unserved": _steps({name: kbps / 1000 for name, kbps in lost.items()}, labels, loss_tips),
        "scatter": _scatter(replay),
        "worst": {scope: replay.worst(scope, wording.WORST_SHOWN) for scope in Scope},
        "wording": wording,
    }


def _steps(series: Mapping[str, Floats], labels: list[str], tips: list[str]) -> Chart:
    """Each series as a stepped line. The load's is closed along the floor, to be filled."""
    top = axis_top(max(float(values.max()) for values in series.values()))
    paths = {}
    for name, values in series.items():
        heights = 100 - 100 * values / top
        line = f"M0 {heights[0]:.1f}" + "".join(f"V{y:.1f}h1" for y in heights)
        paths[name.lower()] = line + ("V100H0" if name == "Load" else "")
    return Chart(paths, axis_ticks(top), _time_axis(labels), tips)


def _time_axis(labels: list[str]) -> list[tuple[float, str]]:
    """Dates where days begin, or times of day if the history is short."""
    dates, clocks = zip(*map(str.split, labels), strict=True)
    midnights = [n for n in range(1, len(dates)) if dates[n] != dates[n - 1]]
    marks, words = (midnights, dates) if len(midnights) > 1 else (range(len(labels)), clocks)
    places = ((100 * n / len(labels), words[n]) for n in marks[:: -(-len(marks) // _TIME_LABELS)])
    # A label runs to the right of its place.
    return [(left, word) for left, word in places if left < 90]


def _scatter(replay: Replay) -> Scatter:
    top = axis_top(1.1 * max(each.cost.total for each in replay.outcomes))
    right = axis_top(1.1 * max(each.total.percent for each in replay.outcomes))
    points = {
        each.strategy.value: (100 * each.total.percent / right, 100 - 100 * each.cost.total / top)
        for each in replay.outcomes
    }
    shares = [(left, f"{right * left / 100:g}%") for left in (0.0, 50.0, 100.0)]
    return Scatter(points, axis_ticks(top), shares)
