"""Reads what `rrdtool fetch` prints: the names of the data sources, then `time: value value`."""

import re
from collections.abc import Iterable, Iterator

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted, quoted
from sfcplan.forecast.history.formats.samples import gathered, numbered_lines
from sfcplan.forecast.history.raw import RawSeries, ReadOptions
from sfcplan.forecast.history.statistics import AVERAGE

_ROW = re.compile(r'\s*"?(\d{9,10}):"?([\s,;].*)')
_NAME = re.compile(r"[\w-]+")
_UNKNOWN = re.compile(r"-?nan\(ind\)|-?1[.,]#\S+")  # as Windows prints NaN


def is_rrd_fetch(start: str) -> bool:
    return any(map(_ROW.match, start[:5000].split("\n")[:10]))


def read_rrd_fetch(blocks: Iterable[str], options: ReadOptions, notes: Notes) -> list[RawSeries]:
    """An RRD turns counters into rates and consolidates those, so it never holds sums."""
    notes.understood.append("Output of rrdtool fetch")
    return [
        RawSeries(name, times, numbers, statistic=AVERAGE)
        for (_, name), (times, numbers) in gathered(_samples(blocks), options).items()
    ]


def _samples(blocks: Iterable[str]) -> Iterator[tuple[int, tuple[int, str], str, str]]:
    names: list[str] = []
    for line, text in numbered_lines(blocks):
        row = _ROW.match(text)
        if row is None:
            if text.lstrip()[:3].isdigit():
                raise InputError(f"{quoted(text)} is not a time, a colon and values", line)
            names = _NAME.findall(text) or names
            continue
        # A spreadsheet saves it with a separator of its own. Otherwise a comma marks decimals.
        cells = row[2].replace(",", " ") if row[2].startswith(",") else row[2].replace(";", " ")
        values = _UNKNOWN.sub("nan", cells).replace('"', "").split()
        names = names or [""] * len(values)
        if len(values) != len(names):
            cause = f"{counted(len(values), 'value')} for {counted(len(names), 'data source')}"
            raise InputError(f"this row has {cause}", line)
        for source, value in zip(enumerate(names), values, strict=True):
            yield line, source, row[1], value
