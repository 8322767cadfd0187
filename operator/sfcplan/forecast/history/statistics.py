"""Keeps an average from being taken for a sum, and a sum for an average.

A tool that collects bytes every minute and exports them by the hour may give the hour's sum, or
the average minute. The two files look alike, and one holds numbers sixty times the other's.
"""

import dataclasses
import re

import numpy as np

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted, quoted_list
from sfcplan.forecast.history.raw import RawSeries, ReadOptions
from sfcplan.tables.cells.numbers import Measure, Numbers

SUM, AVERAGE, MAXIMUM, MINIMUM = "Sum", "Average", "Maximum", "Minimum"
# The tool applied a statistic, and does not say which.
PRESUMED_SUM, UNKNOWN = "presumed sum", "unknown"

_SUM = re.compile(r"(?<![a-z])sum(?![a-z(])", re.IGNORECASE)
_IN_A_LABEL = re.compile(r"(?<![a-z])(sum|average|avg|mean|(max|min)(imum)?)\W*$", re.IGNORECASE)
_STEP_OF_EITHER = (
    "--step with the time between the samples for sums, or with the period of collection, "
    "such as 1m, for averages, maxima and minima"
)


def names_a_sum(text: str) -> bool:
    return _SUM.search(text) is not None


def settle_statistics(raw: list[RawSeries], options: ReadOptions, notes: Notes) -> list[RawSeries]:
    """A statistic that gives no rate is skipped if another of the same metric gives one."""
    if options.counter:
        return raw
    raw = [_with_named_sum(series, options) for series in raw]
    if options.step_seconds:
        has_others = any(series.statistic not in (SUM, None) for series in raw)
        if not has_others and any(s.step_seconds not in (None, options.step_seconds) for s in raw):
            notes.warnings.append(
                "the file states the time that each volume covers, and wins over --step"
            )
        return [_with_step(series, options, options.step_seconds, has_others) for series in raw]
    doubts = {series: doubt for series in raw if (doubt := _doubt(series, options))}
    usable = [series for series in raw if series not in doubts]
    metrics = {_metric(series) for series in usable}
    for series, doubt in doubts.items():
        if options.columns or _metric(series) not in metrics:
            raise InputError(f"{quoted(series.label)} {doubt}")
    if doubts:
        skipped = quoted_list([series.label for series in doubts])
        notes.understood.append(f"Skipped: {skipped}, which only --step would turn into rates")
    if presumed := [
        series.label
        for series in usable
        if series.statistic == PRESUMED_SUM and _is_rate(series, options) is False
    ]:
        notes.warnings.append(
            f"{quoted_list(presumed)}: the file names no statistic, so the volumes are read as "
            f"sums. To be sure, pass {_STEP_OF_EITHER}"
        )
    return usable


def _with_named_sum(series: RawSeries, options: ReadOptions) -> RawSeries:
    """A column "Sum" of rates adds up links and not times, so only one of volumes counts."""
    is_sum = series.statistic is None and names_a_sum(series.label)
    if is_sum and _is_rate(series, options) is False:
        return dataclasses.replace(series, statistic=SUM)
    return series


def _doubt(series: RawSeries, options: ReadOptions) -> str | None:
    statistic, is_rate = series.statistic, _is_rate(series, options)
    if statistic == SUM and is_rate:
        return (
            "is a sum, and a sum of rates is no rate. Export the average, or pass --step with the "
            "period of collection. If it is a sum of volumes, pass a --unit such as bytes"
        )
    if statistic in (None, SUM, PRESUMED_SUM) or is_rate is not False:
        return None
    if statistic == UNKNOWN:
        return f"holds volumes, and the file names no statistic. Pass {_STEP_OF_EITHER}"
    return (
        f"is the {statistic.lower()} of volumes, and the file does not say how long each took. "
        "Pass --step with the period of collection, such as --step 1m, or export the sum. "
        "If the values are per second, pass a --unit such as B/s"
    )


def _with_step(series: RawSeries, options: ReadOptions, step: float, has_others: bool) -> RawSeries:
    """Where --step is the period of collection, a sum still covers its own, longer period."""
    is_rate = _is_rate(series, options)
    if series.statistic != SUM or not (is_rate or has_others):
        return series
    spacings = np.diff(np.unique(series.times.seconds))
    shortest = spacings[spacings < 1.5 * spacings.min()] if len(spacings) else [step]
    period = series.step_seconds or float(np.median(shortest))  # whatever the gaps and jitter
    if is_rate:
        average = Numbers.plain(series.numbers.values * (step / period))
        return dataclasses.replace(series, numbers=average)
    return dataclasses.replace(series, step_seconds=period)


def _is_rate(series: RawSeries, options: ReadOptions) -> bool | None:
    unit = options.unit or series.unit
    if unit is None and series.numbers.measures.any():
        return bool(series.numbers.measures.max() == Measure.RATE)
    return unit.is_rate if unit else None


def _metric(series: RawSeries) -> str:
    return _IN_A_LABEL.sub("", series.label.removesuffix(series.statistic or "")).strip(" _(")
