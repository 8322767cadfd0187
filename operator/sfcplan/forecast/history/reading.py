"""A file of traffic history to series in bit/s, whichever tool wrote it."""

import dataclasses
from typing import IO

from sfcplan.common.reading import InputError, Notes
from sfcplan.forecast.history.formats.exports.catalog import is_export, read_export
from sfcplan.forecast.history.formats.text import read_text
from sfcplan.forecast.history.rates.converter import RateConverter
from sfcplan.forecast.history.raw import (
    MAX_BYTES,
    RawSeries,
    ReadOptions,
    check_series_count,
)
from sfcplan.forecast.history.selection import only_traffic, selected, without_empty
from sfcplan.forecast.history.statistics import settle_statistics
from sfcplan.forecast.series import Series
from sfcplan.tables.source import TableText

_SAYS_NOTHING = ("", "value", "values", "_value")


def read_history(file: IO[bytes], name: str, options: ReadOptions, notes: Notes) -> list[Series]:
    """`name` is what a series is called if the file calls it nothing better than "value"."""
    text = TableText(file, options.table, notes, limit=MAX_BYTES)
    raw, wanted = _read_any_format(text, name, options, notes)
    if not raw:
        raise InputError("the file holds no series: the query matched nothing")
    check_series_count(len(raw))
    if not options.columns:
        raw = only_traffic(raw, notes)
    raw = settle_statistics(selected(_labelled(raw, name), wanted), options, notes)
    text.check_names([series.label for series in raw])
    converter = RateConverter(options)
    raw.reverse()  # so that each is freed as soon as it is converted
    series = [converter.convert(raw.pop()) for _ in range(len(raw))]
    converter.describe(notes)
    return without_empty(series, notes)


def _read_any_format(
    text: TableText, name: str, options: ReadOptions, notes: Notes
) -> tuple[list[RawSeries], tuple[str, ...]]:
    if is_export(text.start):
        return read_export(text, options, notes), options.columns
    return read_text(text, name, options, notes)


def _labelled(raw: list[RawSeries], name: str) -> list[RawSeries]:
    return [
        dataclasses.replace(series, label=name if len(raw) == 1 else f"{name} {number}")
        if series.label.lower() in _SAYS_NOTHING
        else series
        for number, series in enumerate(raw, start=1)
    ]
