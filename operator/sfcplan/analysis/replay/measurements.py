"""Matches series to forecasts and puts them on one regular clock, naming whatever that assumes."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from sfcplan.common import zones
from sfcplan.common.arrays import Floats, Ints
from sfcplan.common.names import resource_name
from sfcplan.common.reading import InputError
from sfcplan.common.text import counted, quoted_list
from sfcplan.forecast.history.raw import MAX_SAMPLES
from sfcplan.forecast.naming import forecast_names
from sfcplan.forecast.peaks import intervals_of
from sfcplan.forecast.series import Series, show_span, show_time
from sfcplan.model.cycle import Cycle
from sfcplan.model.problem import Problem

_LONG_GAP_SECONDS = 3600
# A stray time stamp, years from the rest, would have the replay repeat one sample for hours.
_MOST_STEPS_PER_SAMPLE = 1000
# Bytes taken for bits are off by 8, and real traffic seldom is.
_SUSPECT_RATIO = 6


@dataclass(frozen=True, eq=False)
class Measurements:
    """The rate of each measured forecast at each step."""

    series: Mapping[str, Series]
    """By forecast, in the order of the rows of `rates_bps`."""
    rates_bps: Floats
    """NaN before a series begins."""
    step_seconds: int
    times: Ints
    """Seconds since 1970, in UTC."""
    zone: ZoneInfo
    local_times: Ints
    intervals: Ints
    first_counted: int
    """Earlier samples are seen, but not counted."""
    unused: list[str]
    """The series that have no forecast."""
    unmeasured: list[str]
    """The forecasts that have no series."""
    warnings: tuple[str, ...]

    @property
    def counted(self) -> slice:
        return slice(self.first_counted, None)

    def before_counted(self, name: str) -> Series:
        """The samples of a forecast's series, as they were measured, that no counted step holds."""
        series = self.series[name]
        instants = zones.to_ordered_instants(series.local_times, self.zone)
        return series.where(instants < self.times[self.first_counted] - self.step_seconds // 2)

    def stamp(self, time: int) -> str:
        return datetime.fromtimestamp(time, self.zone).isoformat()

    def describe(self) -> str:
        times = self.local_times[self.counted]
        samples = f"{counted(len(times), 'sample')} of {show_span(self.step_seconds)}"
        return f"{samples}, {show_time(times[0])} to {show_time(times[-1])}"


def measure(
    problem: Problem, history: list[Series], since: int | None = None, prefix: str | None = None
) -> Measurements:
    """`since` is in UTC. `prefix` names the series as it does their forecasts. May raise
    InputError."""
    cycle, zone = problem.cycle, ZoneInfo(problem.cycle.time_zone)
    matched = _matched(history, prefix, problem.forecasts)
    instants = [zones.to_ordered_instants(each.local_times, zone) for each in matched.values()]
    steps = [_usual_step(each) for each in instants]
    step, times = _clock(instants, steps, cycle)
    first = 0 if since is None else int(np.searchsorted(times, since))
    local_times = zones.to_local(times, zone)
    if first == len(times):
        raise InputError(f"it ends at {show_time(local_times[-1])}, before --since")

    rates = np.empty((len(matched), len(times)))
    doubts: defaultdict[str, list[str]] = defaultdict(list)
    longest_gaps = {}
    for row, (name, series) in enumerate(matched.items()):
        slots = (instants[row] - times[0] + step // 2) // step
        rates[row], ages = _held(slots, series.rates, len(times))
        ages, own_step = ages[first:] * step, steps[row] or step
        if ages.max() >= max(_LONG_GAP_SECONDS, own_step):
            longest_gaps[name] = int(ages.max()), int(local_times[first + ages.argmax()])
        for doubt in _doubts(slots[slots >= first], ages[0] < 0, own_step, step):
            doubts[doubt].append(name)

    intervals = intervals_of(local_times, cycle).astype(np.int64)
    used = set(matched.values())
    unused = [each.label for each in history if each not in used and len(each.rates)]
    unmeasured = [name for name in problem.forecasts if name not in matched]
    warnings = (
        *_unmatched(unused, unmeasured),
        *_gaps(longest_gaps),
        *(f"{quoted_list(names)}: {doubt}" for doubt, names in doubts.items()),
        *_shortfall(cycle, intervals[first:], step),
        *_wrong_unit(problem, matched),
    )
    return Measurements(
        matched,
        rates,
        step,
        times,
        zone,
        local_times,
        intervals,
        first,
        unused,
        unmeasured,
        warnings,
    )


def _matched(
    history: list[Series], prefix: str | None, forecasts: Collection[str]
) -> dict[str, Series]:
    names = forecast_names(history, prefix)
    named = dict(zip(names, history, strict=True))
    # A forecast that was not named by `sfcplan forecast` may have dots, which that never writes.
    found = {name: named.get(name) or named.get(resource_name(name)) for name in forecasts}
    if not any(found.values()):
        raise InputError(
            f"no series has the name of a forecast that a chain uses. The series are "
            f"{quoted_list(names)}, and the forecasts {quoted_list(list(forecasts)) or 'none'}. "
            "Rename the columns, or pass the --name that `sfcplan forecast` was given"
        )
    return {name: series for name, series in found.items() if series and len(series.rates)}


def _usual_step(instants: Ints) -> int | None:
    """The finest that is common, as some tools keep older history at coarser steps."""
    ordered = np.sort(instants)
    steps = ordered[1:] - ordered[:-1]
    if not len(steps := steps[steps > 0]):
        return None
    finest = np.quantile(steps, 0.1, method="lower")
    return int(np.quantile(steps[(steps >= finest) & (steps < 1.5 * finest)], 0.5, method="lower"))


def _clock(instants: list[Ints], steps: list[int | None], cycle: Cycle) -> tuple[int, Ints]:
    """The step and the times of the finest series, over the span of them all."""
    step = min(filter(None, steps), default=None)
    if step is None:
        raise InputError("no series of a forecast has two samples, so there is nothing to replay")
    if step * cycle.intervals > 1.1 * cycle.period_seconds:
        interval = show_span(cycle.period_seconds / cycle.intervals)
        raise InputError(
            f"its samples are {show_span(step)} apart, and the plan changes every {interval}. "
            "Export it at a finer step"
        )
    phases, counts = np.unique(instants[steps.index(step)] % step, return_counts=True)
    phase = int(phases[counts.argmax()])
    ends = min(int(each.min()) for each in instants), max(int(each.max()) for each in instants)
    first, last = ((end - phase + step // 2) // step for end in ends)
    most = min(_MOST_STEPS_PER_SAMPLE * max(map(len, instants)), MAX_SAMPLES // len(instants))
    if last - first >= most:
        raise InputError(
            f"it runs from {show_time(ends[0])} to {show_time(ends[1])} UTC, which is too long to "
            f"fill at a step of {show_span(step)}. Remove any stray time stamp, or pass --lookback"
        )
    return step, np.arange(first, last + 1) * step + phase


def _held(slots: Ints, rates: Floats, count: int) -> tuple[Floats, Ints]:
    """Each slot's rate, and how many slots ago that was measured; -1 where none was yet."""
    measured = np.full(count, np.nan)
    np.fmax.at(measured, slots, rates)
    every = np.arange(count)
    source = np.maximum.accumulate(np.where(np.isnan(measured), -1, every))
    return measured[np.maximum(source, 0)], np.where(source < 0, -1, every - source)


def _gaps(longest: Mapping[str, tuple[int, int]]) -> Iterator[str]:
    """Each series' longest gap is its length and its last time."""
    if names := sorted(longest, key=longest.__getitem__, reverse=True):
        length, end = longest[names[0]]
        yield (
            f"{quoted_list(names)}: samples are missing, for as long as {show_span(length)} up to "
            f"{show_time(end)}. A gap repeats the sample before it"
        )


def _doubts(slots: Ints, begins_late: bool, own_step: int, step: int) -> Iterator[str]:
    if begins_late:
        yield "the series begins late. Until then, traffic is taken at the forecast's means"
    if own_step >= 1.5 * step:
        yield (
            f"samples are {show_span(own_step)} apart, and are repeated every {show_span(step)}. "
            "That makes this traffic look easier to follow than it was"
        )
    if len(np.unique(slots)) < len(slots):
        yield f"some samples fall in the same step of {show_span(step)}, where the highest counts"


def _unmatched(unused: list[str], unmeasured: list[str]) -> Iterator[str]:
    if unused:
        names = quoted_list(unused)
        yield f"{names}: no chain uses a forecast of this name, so the series is left out"
    if unmeasured:
        yield (
            f"{quoted_list(unmeasured)}: the history has no samples for this forecast, so its "
            "traffic is taken at the forecast's means. That understates what goes unserved"
        )


def _shortfall(cycle: Cycle, intervals: Ints, step: int) -> Iterator[str]:
    unseen = np.setdiff1d(np.arange(cycle.intervals), intervals).tolist()
    if unseen or (len(intervals) + 1) * step <= cycle.period_seconds:
        lacking = f", with nothing for {cycle.stretches(unseen)}" if unseen else ""
        yield (
            f"the counted history covers {show_span(len(intervals) * step)}, which is less than a "
            f"cycle{lacking}. Costs are scaled up to a whole cycle"
        )


def _wrong_unit(problem: Problem, matched: Mapping[str, Series]) -> Iterator[str]:
    forecasts = [problem.forecasts[name] for name in matched]
    expected = sum(np.array(f.means_kbps or f.peaks_kbps, float).mean() for f in forecasts) * 1000
    measured = sum(series.rates.mean() for series in matched.values())
    if expected and not 1 / _SUSPECT_RATIO < measured / expected < _SUSPECT_RATIO:
        yield (
            f"the measured traffic averages {measured / expected:.3g} times its forecasts. Check "
            "--unit, and note that a chain's scale applies to the series too"
        )
