"""Forecasts for all the series of a file, with what a user should know before trusting them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from sfcplan.api.units import spell_duration
from sfcplan.common.text import counted, quoted, quoted_list
from sfcplan.common.zones import DAY_SECONDS
from sfcplan.forecast.naming import forecast_names
from sfcplan.forecast.peaks import (
    NOTABLE_UNCOUNTED_PERCENT,
    Backtest,
    EmptyIntervalsError,
    Method,
    Peaks,
    backtest,
    forecast,
)
from sfcplan.forecast.series import Series, show_span, show_time
from sfcplan.forecast.writing import PeakFormat, manifest

# A week holds every kind of day once, and three cycles outvote one that was odd.
_ENOUGH_SECONDS = 7 * DAY_SECONDS
_ENOUGH_CYCLES = 3
_STALE_SECONDS = 14 * DAY_SECONDS
_LISTED_BACKTESTS = 5


@dataclass(frozen=True)
class _Result:
    name: str
    label: str
    first: int
    last: int
    forecast: Peaks
    backtest: Backtest | None


class Batch:
    """A forecast per series, named as `forecast_names` does."""

    def __init__(self, history: list[Series], method: Method, prefix: str | None = None) -> None:
        self._method = method
        self._results: list[_Result] = []
        self.incomplete: list[str] = []
        """For each series that gives no forecast, why."""
        # In order of name, the output of two exports compares line by line.
        for name, series in sorted(zip(forecast_names(history, prefix), history, strict=True)):
            try:
                made = forecast(series, method)
            except EmptyIntervalsError as error:
                self.incomplete.append(f"{quoted(series.label)} has {error}")
                continue
            first, last = int(series.local_times.min()), int(series.local_times.max())
            tested = backtest(series, method)
            self._results.append(_Result(name, series.label, first, last, made, tested))
        self._format = PeakFormat(max((r.forecast.peaks.max() for r in self._results), default=0))

    def __len__(self) -> int:
        return len(self._results)

    def manifests(self) -> str:
        period = spell_duration(self._method.cycle.period_seconds)
        return "---\n".join(
            manifest(r.name, r.forecast, period, self._format, self._provenance(r))
            for r in self._results
        )

    def summary(self) -> Iterator[str]:
        samples = sum(int(r.forecast.sample_counts.sum()) for r in self._results)
        first, last = min(r.first for r in self._results), max(r.last for r in self._results)
        names = quoted_list([result.name for result in self._results])
        yield f"Series: {names}; {counted(samples, 'sample')}, {_span(first, last)}"
        yield f"Forecast: {self._how()}"
        tests = {result.name: result.backtest for result in self._results if result.backtest}
        if not tests:
            yield "Back-test: none, as the history is too short to hold a day of it back"
            return
        share = (
            100 * sum(t.exceeded for t in tests.values()) / sum(t.samples for t in tests.values())
        )
        yield (
            f"Back-test: traffic exceeded the forecast {share:.1f}% of the time in the last "
            f"{counted(max(test.days for test in tests.values()), 'day')}, forecast from the days "
            f"before ({100 - self._method.percentile:.3g}% is expected without headroom)"
        )
        worst = sorted(tests, key=lambda name: -tests[name].exceeded_percent)[:_LISTED_BACKTESTS]
        for name in worst:
            yield f"  {name}: {self._verdict(tests[name])}"
        if len(tests) > len(worst):
            yield f"  (the worst {len(worst)} of {len(tests):,}; each manifest has its own figure)"

    def warnings(self, now: int) -> Iterator[str]:
        """Each doubt once, with the series that it applies to."""
        doubts: dict[str, list[str]] = {}
        newest = max(result.last for result in self._results)
        for result in self._results:
            for doubt in self._doubts(result, newest):
                doubts.setdefault(doubt, []).append(result.label)
        for doubt, labels in doubts.items():
            yield doubt if len(labels) == len(self._results) else f"{quoted_list(labels)}: {doubt}"
        if now - newest > _STALE_SECONDS:
            age = counted((now - newest) // DAY_SECONDS, "day")
            yield f"stale history: the last sample is {age} old, and traffic may have changed"
        elif newest - now > DAY_SECONDS:
            yield f"the last sample is in the future, at {show_time(newest)}. Check --date-order"

    def _doubts(self, result: _Result, newest: int) -> Iterator[str]:
        enough = max(_ENOUGH_SECONDS, _ENOUGH_CYCLES * self._method.cycle.period_seconds)
        if result.last - result.first < 0.95 * enough:
            yield f"thin history: it covers less than {show_span(enough)}"
        # With fewer samples than this, the percentile is simply the largest of them.
        needed = math.ceil(round(100 / ((100 - self._method.percentile) or 100), 6))
        if result.forecast.sample_counts.min() < needed:
            yield f"thin history: an interval has fewer than {needed:,} samples"
        if newest - result.last > 2 * DAY_SECONDS:
            yield "stale history: it ends more than 2 days before the rest"
        if not result.forecast.peaks.any():
            yield "every peak is zero"
        elif result.forecast.uncounted_percent >= NOTABLE_UNCOUNTED_PERCENT:
            yield (
                "bursts lift some means above their peaks. Those are written as the peak, so "
                "egress and fees will be understated. Raise --percentile"
            )

    def _provenance(self, result: _Result) -> list[str]:
        samples = counted(int(result.forecast.sample_counts.sum()), "sample")
        lines = [f"{self._how()}.", f"from {samples}, {_span(result.first, result.last)}."]
        if test := result.backtest:
            lines.append(
                f"back-test on the last {counted(test.days, 'day')}: {self._verdict(test)}."
            )
        return [line[0].upper() + line[1:] for line in lines]

    def _how(self) -> str:
        method, cycle = self._method, self._method.cycle
        return (
            f"{method.describe()} in {counted(cycle.intervals, 'interval')} "
            f"of {show_span(cycle.period_seconds / cycle.intervals)}, from {cycle.label(0)} "
            f"{cycle.time_zone}"
        )

    def _verdict(self, test: Backtest) -> str:
        if not test.exceeded:
            return "never exceeded"
        excess = f"{self._format.number(test.worst_excess)} {self._format.unit}"
        return f"exceeded {test.exceeded_percent:.1f}% of the time, by up to {excess}"


def _span(first: int, last: int) -> str:
    return f"{show_time(first)} to {show_time(last)}"
