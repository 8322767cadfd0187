"""Turns a series as the file has it into clean rates in bit/s, and tells what that took."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from sfcplan.common import zones
from sfcplan.common.arrays import Floats, Ints, Mask
from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted, quoted, quoted_list
from sfcplan.forecast.history.rates import spikes
from sfcplan.forecast.history.rates.counters import counter_rates, why_a_counter
from sfcplan.forecast.history.rates.steps import are_crowded, usual_step
from sfcplan.forecast.history.raw import RawSeries, ReadOptions
from sfcplan.forecast.series import Series, show_rate, show_span, show_time
from sfcplan.tables.cells.numbers import Measure
from sfcplan.tables.cells.units import Unit

# A hundred times the traffic of the whole Internet.
_IMPOSSIBLE_BPS = 1e18
_ASK_FOR_UNIT = (
    "Pass --unit: a rate such as bps, Mbps, B/s or MB/s, or a volume per step such as bytes or MB. "
    "If it is not traffic, choose the series that are with --column"
)


class RateConverter:
    """Converts the series of one file, and sums up its notes so that none is said per series."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self._units: dict[str, None] = {}
        self._steps: Counter[float] = Counter()
        self._counts: Counter[str] = Counter()
        self._wraps = 0
        self._has_stated_units = False
        self._unstated: list[str] = []
        self._suspects: dict[str, list[str]] = {}

    def convert(self, raw: RawSeries) -> Series:
        seconds, numbers = raw.times.seconds, raw.numbers
        if (seconds[1:] < seconds[:-1]).any():
            newest_first = (seconds[1:] <= seconds[:-1]).all()
            order = slice(None, None, -1) if newest_first else np.argsort(seconds, kind="stable")
            seconds, numbers = seconds[order], numbers[order]
        step = usual_step(seconds)
        if step:
            self._steps[step] += 1
        values, is_volume = self._in_bits(raw, numbers.values, numbers.measures)
        keep = self._usable(raw.label, seconds, values)
        if not keep.all():
            seconds, values, is_volume = seconds[keep], values[keep], is_volume[keep]
        values = np.abs(values, out=values)
        if self._options.counter:
            seconds, values = self._counter_rates(raw.label, seconds, values, is_volume)
        else:
            self._check_not_a_counter(raw.label, values, is_volume, raw.unit)
            if is_volume.any():
                values[is_volume] /= self._seconds_per_volume(raw, seconds, step)
        if raw.times.are_instants:
            seconds = zones.to_local(seconds, self._options.time_zone)
        series = self._without_impossible_spikes(Series(raw.label, seconds, values))
        if series.rates.max(initial=0) > _IMPOSSIBLE_BPS:
            rate = f"{series.rates.max():.3g} bit/s"
            raise InputError(f"{quoted(raw.label)} reaches {rate}. Check --unit")
        return series

    def describe(self, notes: Notes) -> None:
        if self._units:
            notes.understood.append(f"Unit: {'; '.join(self._units)}")
        if self._options.step_seconds:
            notes.understood.append(f"Step: {show_span(self._options.step_seconds)} (--step)")
        elif self._steps:
            steps = (show_span(step) for step, _ in self._steps.most_common(3))
            notes.understood.append(f"Step: {', '.join(steps)}")
        if self._has_stated_units and self._unstated:
            notes.warnings.append(
                f"{quoted_list(self._unstated)}: the file gives a unit for other series but not "
                "here, so --unit is taken. If this is not traffic, choose the rest with --column"
            )
        if self._wraps:
            notes.understood.append(f"Counted in: {counted(self._wraps, 'counter wrap')}")
        left_out = [counted(count, noun) for noun, count in self._counts.items() if count]
        if left_out:
            notes.understood.append(f"Left out: {', '.join(left_out)}")
        notes.warnings += [
            f"{quoted_list(labels)}: {why}" for why, labels in self._suspects.items()
        ]

    def _suspect(self, label: str, why: str) -> None:
        self._suspects.setdefault(why, []).append(label)

    def _in_bits(
        self, raw: RawSeries, values: Floats, measures: NDArray[np.uint8]
    ) -> tuple[Floats, Mask]:
        """A copy of the values in bits or bit/s, and which of them are volumes."""
        given, unit = self._options.unit, self._options.unit or raw.unit
        values, is_bare = values.copy(), measures == Measure.UNSTATED
        is_volume = measures >= Measure.BYTES
        self._has_stated_units |= raw.unit is not None or not is_bare.all()
        if not is_bare.all():
            self._units["as each cell states it"] = None
        if given is None and (measures == Measure.BITS).any():
            raise InputError(
                f"the cells of {quoted(raw.label)} count bits, but not per what. "
                "Pass --unit bps if they are per second, or --unit bits if they are per step"
            )
        if is_volume.any():
            is_volume &= not (given and given.is_rate)
            self._units[f"volumes are per {'step' if is_volume.any() else 'second'}"] = None
        # Zero needs no unit, and tools that write units leave it out there.
        if not (is_bare & (np.abs(values) > 0)).any():
            return values, is_volume
        if unit is None:
            raise InputError(f"nothing gives the unit of {quoted(raw.label)}. {_ASK_FOR_UNIT}")
        if raw.unit is None and is_bare.all():
            self._unstated.append(raw.label)
        if given and raw.unit and given != raw.unit:
            self._suspect(raw.label, f"the file says {raw.unit}, but --unit says {given} and wins")
        described = str(unit).replace("per step", "counted") if self._options.counter else unit
        self._units[f"{described} ({'--unit' if given else 'as the file states'})"] = None
        np.multiply(values, unit.bits, out=values, where=is_bare)
        return values, is_volume | (is_bare & (not unit.is_rate))

    def _usable(self, label: str, seconds: Ints, values: Floats) -> Mask:
        keep = np.isfinite(values)
        self._counts["gap"] += len(keep) - int(keep.sum())
        is_negative = keep & (values < 0)
        if is_negative.any() and not (values > 0).any():
            self._suspect(label, "no value is positive, so it is read as a graph drawn downwards")
        elif is_negative.any():
            self._suspect(label, "negative values are left out, as traffic cannot be negative")
            self._counts["negative value"] += int(is_negative.sum())
            keep &= ~is_negative
        if (seconds[1:] == seconds[:-1]).any():
            kept = np.flatnonzero(keep)
            keep[kept[self._copies(label, seconds[kept], values[kept])]] = False
        return keep

    def _copies(self, label: str, seconds: Ints, values: Floats) -> Mask:
        """Exports that overlap repeat a sample. Samples that differ all count, as the hour that
        daylight saving repeats was really measured twice."""
        is_repeat = np.diff(seconds, prepend=-1) == 0
        group = np.cumsum(~is_repeat)
        disagrees = np.isin(group, group[is_repeat & (np.diff(values, prepend=0) != 0)])
        if len(seconds) and disagrees.mean() > 0.5 and not self._options.series_columns:
            raise InputError(
                f"most times of {quoted(label)} come more than once, with different values. If the "
                "table holds several series, give --series-column the heading or number of the "
                "column that tells them apart; if the times have lost their clock or seconds, "
                "export them again"
            )
        if disagrees.any():
            self._suspect(label, "some times come more than once, with different values; all count")
        self._counts["repeated sample"] += int((is_repeat & ~disagrees).sum())
        return np.asarray(is_repeat & ~disagrees)

    def _check_not_a_counter(
        self, label: str, values: Floats, is_volume: Mask, stated: Unit | None
    ) -> None:
        unit = self._options.unit or stated
        numbers = values / (unit.bits if unit else 8)
        why = why_a_counter(label, numbers, are_volumes=bool(is_volume.any()))
        if why and is_volume.any() and self._options.step_seconds is None:
            raise InputError(
                f"{quoted(label)}: {why}. Pass --counter, or --step if they are volumes per step"
            )
        if why:
            self._suspect(label, f"{why}. If it is one, pass --counter")

    def _counter_rates(
        self, label: str, seconds: Ints, totals: Floats, is_volume: Mask
    ) -> tuple[Ints, Floats]:
        if not is_volume[totals > 0].all():
            raise InputError(f"a counter such as {quoted(label)} counts a volume: --unit bytes")
        counter = counter_rates(label, seconds, totals)
        self._wraps += counter.wraps
        self._counts["counter reset"] += counter.resets
        self._counts["long gap"] += counter.uncountable
        for doubt in counter.doubts:
            self._suspect(label, doubt)
        return counter.seconds, counter.rates

    def _seconds_per_volume(self, raw: RawSeries, seconds: Ints, step: float | None) -> float:
        if given := raw.step_seconds or self._options.step_seconds:
            if are_crowded(seconds, given):
                raise InputError(
                    f"the rows of {quoted(raw.label)} come unevenly, and more often than its step "
                    f"of {show_span(given)}. If they are flow records or other parts of one "
                    "volume, add them up first. If they are several series, pass --series-column"
                )
            return given
        if step is None:
            raise InputError(
                f"{quoted(raw.label)} holds volumes, and the time between its samples varies. "
                "Pass --step with the time that one volume covers, or export it at a single step. "
                "If the rows belong to several series, pass --series-column"
            )
        return step

    def _without_impossible_spikes(self, series: Series) -> Series:
        """A spike that a port could carry may be a real burst, so it stays."""
        found = spikes.find_spikes(series.rates)
        is_impossible = series.rates[found] > spikes.BEYOND_ANY_PORT_BPS
        bursts = found[~is_impossible]
        for places, verdict in (
            (found[is_impossible], "is impossible, as after a reboot, and is left out"),
            (
                bursts[:0] if spikes.come_daily(series.local_times[bursts]) else bursts,
                f"is over {spikes.FACTOR} times any other rate, as after a reboot. It counts in "
                "the peaks and means: remove it if it is false",
            ),
        ):
            if len(places):
                rate, time = series.rates[places[0]], series.local_times[places[0]]
                more = f" (and {len(places) - 1:,} more like it)" if len(places) > 1 else ""
                sample = f"{show_rate(rate)} at {show_time(time)}{more}"
                self._suspect(series.label, f"{sample} {verdict}")
        if not is_impossible.any():
            return series
        keep = np.ones(len(series.rates), bool)
        keep[found[is_impossible]] = False
        return series.where(keep)
