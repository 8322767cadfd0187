"""Reads Zabbix's values "as plain text": a title, then lines of local time, epoch time and value.

With several items, each line ends with the name of its own in quotes.
"""

import re
import time
from collections.abc import Iterable, Iterator

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted
from sfcplan.forecast.history.formats.samples import gathered, numbered_lines
from sfcplan.forecast.history.quantities import statistic_in
from sfcplan.forecast.history.raw import RawSeries, ReadOptions
from sfcplan.forecast.history.tables.grouping import one_spelling
from sfcplan.forecast.history.tables.layout import TIME_HEADING
from sfcplan.tables.cells.units import rate_unit_in

_ROW = re.compile(
    r"\s*\d[^:]{7,20}:(?P<minute>\d\d):(?P<second>\d\d)(?: [AP]M)?\s+(?P<epoch>\d{10})"
    r'\s+(?P<value>[^\s"]+)(?:\s+"(?P<item>.*)")?\s*'
)
_CLOCK = re.compile(r"\d:\d\d:\d\d")
# A spreadsheet that holds each line in one cell saves some in quotes, and doubles those inside.
_IN_ONE_CELL = re.compile(r'"(.*)"')


def is_zabbix_text(start: str) -> bool:
    lines = [text for text in map(_unwrapped, start[:5000].split("\n")[:-1]) if text]
    first = next((index for index, text in enumerate(lines) if _ROW.fullmatch(text)), None)
    if first is None or (first and _is_a_header(lines[first - 1])):
        return False
    return all(_tells_one_time(row) for row in map(_ROW.fullmatch, lines) if row)


def read_zabbix_text(blocks: Iterable[str], options: ReadOptions, notes: Notes) -> list[RawSeries]:
    notes.understood.append("Zabbix's values as plain text, with times from their epoch seconds")
    return [
        RawSeries(label, times, numbers, unit, statistic_in(item.rpartition(": ")[2]))
        for item, (times, numbers) in gathered(_samples(blocks), options).items()
        for unit, label in [rate_unit_in(item)]
    ]


def _samples(blocks: Iterable[str]) -> Iterator[tuple[int, str, str, str]]:
    title = ""
    for line, text in numbered_lines(blocks):
        text = _unwrapped(text)
        if row := _ROW.fullmatch(text):
            yield line, one_spelling(row["item"] or title), row["epoch"], row["value"]
        elif text[:1].isdigit() and (_CLOCK.search(text) or ": " not in text):
            raise InputError(f"{quoted(text)} is not a time, epoch seconds and a value", line)
        elif text and (":" in text or ":" not in title):
            title = text


def _is_a_header(text: str) -> bool:
    return ":" not in text and TIME_HEADING.search(text) is not None


def _unwrapped(text: str) -> str:
    text = text.strip().rstrip(",;")
    cell = _IN_ONE_CELL.fullmatch(text)
    return cell[1].replace('""', '"') if cell else text


def _tells_one_time(row: re.Match[str]) -> bool:
    """Else the ten digits are a rate. All time zones differ by quarters of an hour."""
    epoch = int(row["epoch"])
    is_on_the_clock = (epoch - 60 * int(row["minute"]) - int(row["second"])) % 900 == 0
    years = {str(time.gmtime(epoch + shift).tm_year) for shift in (-86_400, 86_400)}
    return is_on_the_clock and any(year in row.string[: row.start("minute")] for year in years)
