"""Reads InfluxDB's annotated CSV: tables one after another, each with its own header.

A row has one `_value` of the field `_field`, or after `pivot()` a column for each field.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted
from sfcplan.forecast.history.formats.samples import filled_rows, gathered
from sfcplan.forecast.history.quantities import statistic_in
from sfcplan.forecast.history.raw import RawSeries, ReadOptions
from sfcplan.forecast.history.tables.grouping import one_spelling
from sfcplan.tables.cells.numbers import cell_kind
from sfcplan.tables.cells.units import rate_unit_in

_HEADER = re.compile(
    r'(?:^|[,;\t])[ "]*(?:result"?(?P<delimiter>[,;\t])[ "]*table\b.*\b_time\b'
    r"|(?<=\n,)error,reference\b)",
    re.MULTILINE,
)
_OF_THE_QUERY = ("", "table", "_start", "_stop", "_time")
_NOT_NUMBERS = ("string", "boolean", "dateTime", "duration", "base64Binary")

_Tags = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class _Table:
    """Which columns of a table hold what."""

    width: int
    time: int
    fields: dict[int, str]
    tags: dict[int, str]
    defaults: dict[int, str]


def influx_delimiter(start: str) -> str | None:
    """None if this is not InfluxDB's CSV. A spreadsheet may have replaced the commas."""
    header = _HEADER.search(start[:5000])
    return header and (header["delimiter"] or ",")


def read_influx(
    blocks: Iterable[str], delimiter: str, options: ReadOptions, notes: Notes
) -> list[RawSeries]:
    """A series is called by the tags in which it differs from the others, and by its field."""
    notes.understood.append("Annotated CSV from InfluxDB")
    found = gathered(_samples(filled_rows(blocks, delimiter)), options)
    all_tags = [dict(tags) for tags, _ in found]
    names = dict.fromkeys(name for tags in all_tags for name in tags if name != "_field")
    differing = [name for name in names if len({tags.get(name) for tags in all_tags}) > 1]
    series = []
    for tags, ((_, column), (times, numbers)) in zip(all_tags, found.items(), strict=True):
        unit, field = rate_unit_in(tags.get("_field", "") if column == "_value" else column)
        label = " / ".join(filter(None, [*map(tags.get, differing), field]))
        # The query editor names a result after its aggregate function.
        statistic = statistic_in(tags.get("result", "")) or statistic_in(field)
        series.append(RawSeries(label, times, numbers, unit, statistic))
    return series


def _samples(
    rows: Iterable[tuple[int, list[str]]],
) -> Iterator[tuple[int, tuple[_Tags, str], str, str]]:
    annotations: dict[str, list[str]] = {}
    header: list[str] = []
    table: _Table | None = None
    for line, row in rows:
        if row[0].startswith("#"):
            annotations[row[0].strip()] = [cell.strip() for cell in row]
        elif "table" in row[:3] or row[1:3] == ["error", "reference"]:
            header, table = [cell.strip() for cell in row], None
        elif header[1:3] == ["error", "reference"]:
            raise InputError(f"InfluxDB answered: {' '.join(row[1:2])}", line)
        elif header and any(row[1:]):
            if table is None:
                table, annotations = _table(header, annotations, row, line), {}
            if any(row[table.width :]) or len(row) <= max([table.time, *table.tags]):
                cause = f"this row has {counted(len(row), 'cell')}, and its header {table.width}"
                raise InputError(cause, line)
            row += [""] * (table.width - len(row))
            for index, default in table.defaults.items():
                row[index] = row[index] or default
            tags = tuple([(name, one_spelling(row[index])) for index, name in table.tags.items()])
            for index, field in table.fields.items():
                yield line, (tags, field), row[table.time], row[index]


def _table(
    header: list[str], annotations: dict[str, list[str]], first_row: list[str], line: int
) -> _Table:
    if "_time" not in header:
        raise InputError("this table has no column _time. Keep it in the query", line)
    types, groups, defaults = (
        dict(enumerate(annotations.get(name, ()))) for name in ("#datatype", "#group", "#default")
    )
    cells = dict(enumerate(first_row))
    fields: dict[int, str] = {}
    tags: dict[int, str] = {}
    for index, name in enumerate(header):
        if name in _OF_THE_QUERY:
            continue
        is_numeric = (
            not types[index].startswith(_NOT_NUMBERS)
            if index in types
            else name != "result" and cell_kind(cells.get(index, "")) != "text"
        )
        is_grouped = groups.get(index, "").lower() == "true"
        if name == "_value" or ("_value" not in header and is_numeric and not is_grouped):
            fields |= {index: name} if is_numeric else {}
        elif is_grouped or not types or types.get(index) == "string":
            tags[index] = name
    defaults = {index: defaults[index] for index in (*fields, *tags) if defaults.get(index)}
    return _Table(len(header), header.index("_time"), fields, tags, defaults)
