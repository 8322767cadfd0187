"""A file of traffic history to series in bit/s, whichever tool wrote it."""

import dataclasses
import itertools
import re
from collections.abc import Iterator
from typing import IO

from sfcplan.common.decoding import DecodingError, TextBlocks
from sfcplan.forecast.history.formats.delimited import read_table
from sfcplan.forecast.history.formats.json_exports import read_json
from sfcplan.forecast.history.formats.mrtg import is_mrtg_log, read_mrtg
from sfcplan.forecast.history.rates import RateConverter
from sfcplan.forecast.history.raw import MAX_BYTES, MAX_SERIES, Notes, RawSeries, ReadOptions
from sfcplan.forecast.history.tables.columns import unknown_series
from sfcplan.forecast.naming import refers_to
from sfcplan.forecast.series import HistoryError, Series

_JSON_START = re.compile(r'(?:(?://|```).*\n){0,5}\s*(\{\s*["}]|\[\s*[\[{\]])')
_SAYS_NOTHING = ("", "value", "values", "_value")


def read_history(file: IO[bytes], name: str, options: ReadOptions, notes: Notes) -> list[Series]:
    """`name` is what a series is called if the file calls it nothing better than "value"."""
    blocks = TextBlocks(file, limit=MAX_BYTES, encoding=options.encoding)
    try:
        raw, wanted = _read_any_format(iter(blocks), name, options, notes)
    except DecodingError as error:
        raise HistoryError(str(error)) from None
    if not raw:
        raise HistoryError("the file holds no series: the query matched nothing")
    if len(raw) > MAX_SERIES:
        raise HistoryError(f"the file holds more than {MAX_SERIES:,} series, the limit")
    raw = _selected(_labelled(raw, name), wanted)
    if blocks.assumed_code_page and not all(series.label.isascii() for series in raw):
        notes.warnings.append(
            "the file is not UTF-8, so names were read as Windows-1252. "
            "If they look wrong, pass --encoding, as in --encoding cp1251"
        )
    converter = RateConverter(options)
    raw.reverse()  # so that each is freed as soon as it is converted
    series = [converter.convert(raw.pop()) for _ in range(len(raw))]
    converter.describe(notes)
    return series


def _read_any_format(
    blocks: Iterator[str], name: str, options: ReadOptions, notes: Notes
) -> tuple[list[RawSeries], tuple[str, ...]]:
    start = next(blocks)
    if not start.strip():
        raise HistoryError("the file is empty")
    blocks = itertools.chain([start], blocks)
    if _JSON_START.match(start):
        return read_json("".join(blocks), options, notes), options.columns
    if is_mrtg_log(start):
        return read_mrtg("".join(blocks), name, notes), options.columns
    return read_table(blocks, options, notes)


def _labelled(raw: list[RawSeries], name: str) -> list[RawSeries]:
    return [
        dataclasses.replace(series, label=name if len(raw) == 1 else f"{name} {number}")
        if series.label.lower() in _SAYS_NOTHING
        else series
        for number, series in enumerate(raw, start=1)
    ]


def _selected(raw: list[RawSeries], wanted: tuple[str, ...]) -> list[RawSeries]:
    for name in wanted:
        if not any(refers_to(name, series.label) for series in raw):
            raise unknown_series(name, [series.label for series in raw])
    return [s for s in raw if not wanted or any(refers_to(name, s.label) for name in wanted)]
