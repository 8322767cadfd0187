"""Decides what each column of a table holds: traffic, the name of a series, or neither."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted, quoted_list
from sfcplan.forecast.history import quantities
from sfcplan.forecast.history.raw import ReadOptions, TrafficColumn
from sfcplan.forecast.history.selection import only_other_quantities, unknown_series
from sfcplan.forecast.history.tables import prtg
from sfcplan.forecast.history.tables.layout import TableLayout
from sfcplan.forecast.history.tables.titles import stated_statistics, stated_unit
from sfcplan.forecast.naming import refers_to
from sfcplan.tables.cells.numbers import cell_kind
from sfcplan.tables.cells.shapes import shape_of
from sfcplan.tables.cells.time_formats import CLOCK_ALONE, is_numeric, match_timestamp
from sfcplan.tables.cells.units import names_other_quantity, parse_unit, rate_unit_in

_ID_HEADING = re.compile(r"(?i:(.*_)?(id|index|ifindex|(item|host|port)id))|.*[a-z]I[dD]")
# A column of traffic may be called so too.
_ID_OR_LINK_HEADING = re.compile(
    r".*[ -](id|index)|.*[ _](no\.?|nr|number)|port|slot|vlan|asn|series|interface|link|sensor|unit",
    re.IGNORECASE,
)
_ONLY_TIME_HEADING = re.compile(
    r"(unix|start|end)?[ _]?(date|time|time ?stamp|epoch|ts)([ _]?(time|ms|s|utc))?( ?\(.*\))?",
    re.IGNORECASE,
)
_ROW_NUMBER_HEADINGS = ("", "#", "id", "index", "no", "no.", "row")
_REMARK_HEADING = re.compile(r"(comment|note|remark|description|annotation)s?", re.IGNORECASE)
_PLAIN_NUMBER = re.compile(r"\d+([.,]\d+)?")
_MOST_POSSIBLE_IDS = 6

_Role = Literal["traffic", "name", "identifier", "unit", "empty", "other quantity", "other"]


@dataclass
class Columns:
    """A table's columns, sorted by what they hold."""

    traffic: list[TrafficColumn] = field(default_factory=list)
    names: list[int] = field(default_factory=list)
    """Columns of text, which tell series apart if the table is long."""
    ids: list[int] = field(default_factory=list)
    """Those of `names` that hold numbers, under a heading such as `ifIndex`."""
    possible_ids: list[int] = field(default_factory=list)
    """Columns of numbers that the whole table may yet show to be names."""
    unit: int | None = None
    """A column that gives each row's unit."""
    ignored: list[int] = field(default_factory=list)


def find_columns(layout: TableLayout, options: ReadOptions) -> Columns:
    named = [_index_of(heading, layout) for heading in options.series_columns]
    labels, title_unit = _distinct_labels(layout), stated_unit(layout)
    statistics = stated_statistics(layout)
    columns = Columns(names=list(named))
    roles = {
        index: _role(heading, [row[index] for row in layout.sample])
        for index, heading in enumerate(layout.header)
        if index not in layout.time_columns and index not in named
    }
    is_prtg = prtg.is_prtg(layout)
    for index, role in roles.items():
        if role == "traffic" and not is_prtg and _is_other_quantity(layout, index):
            roles[index] = "other quantity"
    has_traffic = "traffic" in roles.values()
    is_long = bool(named) or any(role in ("name", "identifier") for role in roles.values())
    for index, role in roles.items():
        heading = layout.header[index]
        is_wanted = heading in options.columns or (
            role == "other quantity" and any(refers_to(name, heading) for name in options.columns)
        )
        if is_wanted or (role == "identifier" and not has_traffic):
            role = "traffic"
        if role == "traffic":
            heading_unit, label = rate_unit_in(labels[index])
            unit = parse_unit(layout.units[index].strip("()[]")) or heading_unit or title_unit
            label = label or (column_name(layout, index) if is_long and not heading else "")
            columns.traffic.append(TrafficColumn(index, label, unit, statistics[index]))
        elif role == "unit":
            columns.unit = index
        elif role in ("name", "identifier") and not named:
            columns.names.append(index)
            columns.ids += [index] if role == "identifier" else []
        elif role != "empty":
            columns.ignored.append(index)
    if is_prtg:
        columns.traffic = prtg.speeds(columns.traffic, layout) or columns.traffic
    else:
        columns.possible_ids = _possible_ids(layout, roles, columns)
    if not columns.traffic:
        raise _no_traffic(layout, [i for i, role in roles.items() if role == "other quantity"])
    return columns


def column_name(layout: TableLayout, index: int) -> str:
    return layout.header[index] or f"column {index + 1}"


def select_columns(
    columns: Columns, layout: TableLayout, wanted: tuple[str, ...]
) -> tuple[str, ...]:
    """Narrows the traffic columns. What names none of them may name a series, and is returned."""

    def is_named(column: TrafficColumn, name: str) -> bool:
        return refers_to(name, column.label) or name == layout.header[column.index]

    left = tuple(name for name in wanted if not any(is_named(c, name) for c in columns.traffic))
    if left and not columns.names and not columns.possible_ids:
        raise unknown_series(left[0], [column.label for column in columns.traffic])
    chosen = [c for c in columns.traffic if any(is_named(c, name) for name in wanted)]
    columns.traffic = chosen or columns.traffic
    return left


def _index_of(heading: str, layout: TableLayout) -> int:
    for index, candidate in enumerate(layout.header):
        if candidate.casefold() == heading.casefold():
            return index
    numbers = [str(index + 1) for index in range(layout.width)]
    if heading in numbers:
        return numbers.index(heading)
    if not any(layout.header):
        raise InputError(f"the table has no header, so name a column by number: 1 to {numbers[-1]}")
    raise InputError(f"there is no column {quoted(heading)} among {quoted_list(layout.header, 10)}")


def _no_traffic(layout: TableLayout, others: list[int]) -> InputError:
    if others:
        return only_other_quantities([layout.header[index] for index in others])
    row = quoted(layout.delimiter.join(layout.sample[0]))
    return InputError(
        f"no column holds traffic in rows such as {row}. A table needs a row per time, "
        "with plain numbers or ones with a unit such as Mbit/s",
        layout.first_line,
    )


def _possible_ids(layout: TableLayout, roles: dict[int, _Role], columns: Columns) -> list[int]:
    with_unit = {column.index for column in columns.traffic if column.unit}
    alone = [column.index for column in columns.traffic] if len(columns.traffic) == 1 else []
    found = [
        index
        for index, role in roles.items()
        if role in ("traffic", "other quantity") and index not in alone
        if index not in with_unit or not quantities.speaks_of_traffic(layout.header[index])
        if layout.header[index].lower() != "minute"
        if all(_PLAIN_NUMBER.fullmatch(row[index]) for row in layout.sample)
    ]
    found.sort(key=lambda index: quantities.speaks_of_traffic(layout.header[index]))
    return found[:_MOST_POSSIBLE_IDS]


def _is_other_quantity(layout: TableLayout, index: int) -> bool:
    heading = layout.header[index]
    cells = [row[index] for row in layout.sample if cell_kind(row[index]) == "number"]
    has_unit = any(cell[-1].isalpha() for cell in cells) or parse_unit(
        layout.units[index].strip("()[]")
    )
    if quantities.is_other_quantity(heading, has_unit=bool(has_unit)):
        return True
    if quantities.may_be_a_limit(heading):
        # In a long table, each port has a speed of its own.
        return len(set(cells) - {"0"}) <= len(cells) / 10 and any(map(_is_not_zero, cells))
    if quantities.may_be_a_percentage(heading) and cells and not has_unit:
        return all(re.fullmatch(r"(\d?\d|100)([.,]\d+)?", cell) for cell in cells)
    return False


def _is_not_zero(cell: str) -> bool:
    return re.search("[1-9]", cell) is not None


def _role(heading: str, cells: list[str]) -> _Role:
    kinds = Counter(map(cell_kind, cells))
    kinds.pop("gap", None)
    if not kinds:
        return "other" if _REMARK_HEADING.fullmatch(heading) else "traffic" if heading else "empty"
    example = next(cell for cell in cells if cell_kind(cell) != "gap")
    stamp = match_timestamp(shape_of(example))
    is_called_time = _ONLY_TIME_HEADING.fullmatch(heading) is not None
    if stamp and (not is_numeric(stamp.string) or is_called_time):
        return "other"  # the end of the step, or its time in another spelling
    if ":" in example and CLOCK_ALONE.fullmatch(shape_of(example)):
        return "other"
    if heading.lower() in ("unit", "units") and not kinds["number"]:
        return "unit" if any(map(parse_unit, cells)) else "other"
    # A column with some numbers is traffic, so that its other cells are reported and not lost.
    if 4 * kinds["number"] < kinds.total():
        return "name" if kinds["text"] else "other"
    numbers_the_rows = cells in ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    if numbers_the_rows and heading.lower() in _ROW_NUMBER_HEADINGS:
        return "other"
    repeats = len(set(cells)) <= max(1, len(cells) / 2)
    if _ID_HEADING.fullmatch(heading) or (repeats and _ID_OR_LINK_HEADING.fullmatch(heading)):
        return "identifier"
    if names_other_quantity(heading):
        return "other quantity"
    return "other" if is_called_time else "traffic"


def _distinct_labels(layout: TableLayout) -> list[str]:
    """Tells repeated headings apart, by a row of group names or else by their neighbours."""
    groups = layout.above[-1] if layout.above else []
    has_groups = len(groups) == layout.width and sum(map(bool, groups)) > 1
    repeats = Counter(layout.header)
    headings = [h for index, h in enumerate(layout.header) if index not in layout.time_columns]
    if not has_groups and headings and repeats[headings[0]] > 1:
        return layout.header  # with no heading before it, there is no telling whose it is
    labels, owner = [], ""
    for index, heading in enumerate(layout.header):
        if has_groups:
            owner = groups[index] or owner
        elif index in layout.time_columns:
            owner = ""
        elif repeats[heading] == 1:
            owner = heading  # Cacti: Inbound, Peak, Outbound, Peak
        is_repeated = heading and repeats[heading] > 1
        labels.append(f"{owner} {heading}".strip() if is_repeated else heading)
    return labels
