"""Decides what each column of a table holds: traffic, the name of a series, or neither."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted, quoted_list
from sfcplan.forecast.history.raw import ReadOptions, TrafficColumn
from sfcplan.forecast.history.tables import prtg
from sfcplan.forecast.history.tables.layout import TableLayout
from sfcplan.forecast.history.tables.titles import stated_unit
from sfcplan.forecast.naming import refers_to
from sfcplan.tables.cells.numbers import cell_kind
from sfcplan.tables.cells.shapes import shape_of
from sfcplan.tables.cells.time_formats import CLOCK_ALONE, is_numeric, match_timestamp
from sfcplan.tables.cells.units import names_other_quantity, parse_unit, rate_unit_in

_IDENTIFIER_HEADING = re.compile(
    r"(.*[ _-])?(id|index|ifindex|itemid)|port|vlan|asn|series|interface|link", re.IGNORECASE
)
_ONLY_TIME_HEADING = re.compile(
    r"(unix|start|end)?[ _]?(date|time|time ?stamp|epoch|ts)([ _]?(time|ms|s|utc))?( ?\(.*\))?",
    re.IGNORECASE,
)

_Role = Literal["traffic", "name", "identifier", "unit", "empty", "other"]


@dataclass
class Columns:
    """A table's columns, sorted by what they hold."""

    traffic: list[TrafficColumn] = field(default_factory=list)
    names: list[int] = field(default_factory=list)
    """Columns of text, which tell series apart if the table is long."""
    unit: int | None = None
    """A column that gives each row's unit."""
    ignored: list[int] = field(default_factory=list)


def find_columns(layout: TableLayout, options: ReadOptions) -> Columns:
    named = [_index_of(heading, layout) for heading in options.series_columns]
    labels, title_unit = _distinct_labels(layout), stated_unit(layout)
    columns = Columns(names=list(named))
    roles = {
        index: _role(heading, [row[index] for row in layout.sample])
        for index, heading in enumerate(layout.header)
        if index not in layout.time_columns and index not in named
    }
    has_traffic = "traffic" in roles.values()
    for index, role in roles.items():
        if layout.header[index] in options.columns or (role == "identifier" and not has_traffic):
            role = "traffic"
        if role == "traffic":
            heading_unit, label = rate_unit_in(labels[index])
            unit = parse_unit(layout.units[index].strip("()[]")) or heading_unit or title_unit
            columns.traffic.append(TrafficColumn(index, label, unit))
        elif role == "unit":
            columns.unit = index
        elif role in ("name", "identifier") and not named:
            columns.names.append(index)
        elif role != "empty":
            columns.ignored.append(index)
    if prtg.is_prtg(layout):
        columns.traffic = prtg.speeds(columns.traffic, layout) or columns.traffic
    if not columns.traffic:
        row = quoted(layout.delimiter.join(layout.sample[0]))
        raise InputError(
            f"no column holds traffic in rows such as {row}. A table needs a row per time, "
            "with plain numbers or ones with a unit such as Mbit/s",
            layout.first_line,
        )
    return columns


def select_columns(
    columns: Columns, layout: TableLayout, wanted: tuple[str, ...]
) -> tuple[str, ...]:
    """Narrows the traffic columns. What names none of them may name a series, and is returned."""

    def is_named(column: TrafficColumn, name: str) -> bool:
        return refers_to(name, column.label) or name == layout.header[column.index]

    left = tuple(name for name in wanted if not any(is_named(c, name) for c in columns.traffic))
    if left and not columns.names:
        raise unknown_series(left[0], [column.label for column in columns.traffic])
    chosen = [c for c in columns.traffic if any(is_named(c, name) for name in wanted)]
    columns.traffic = chosen or columns.traffic
    return left


def unknown_series(name: str, labels: list[str]) -> InputError:
    return InputError(f"--column {quoted(name)} is none of the series: {quoted_list(labels, 10)}")


def _index_of(heading: str, layout: TableLayout) -> int:
    for index, candidate in enumerate(layout.header):
        if candidate.casefold() == heading.casefold():
            return index
    raise InputError(f"there is no column {quoted(heading)} among {quoted_list(layout.header, 10)}")


def _role(heading: str, cells: list[str]) -> _Role:
    kinds = Counter(map(cell_kind, cells))
    kinds.pop("gap", None)
    if not kinds:
        return "traffic" if heading else "empty"
    example = next(cell for cell in cells if cell_kind(cell) != "gap")
    stamp = match_timestamp(shape_of(example))
    is_called_time = _ONLY_TIME_HEADING.fullmatch(heading) is not None
    if stamp and (not is_numeric(stamp.string) or is_called_time):
        return "other"  # the end of the step, or its time in another spelling
    if ":" in example and CLOCK_ALONE.fullmatch(shape_of(example)):
        return "other"
    if heading.lower() in ("unit", "units"):
        return "unit" if parse_unit(example) else "other"
    # A column with some numbers is traffic, so that its other cells are reported and not lost.
    if 4 * kinds["number"] < kinds.total():
        return "name" if kinds["text"] else "other"
    if _IDENTIFIER_HEADING.fullmatch(heading) and len(set(cells)) <= max(1, len(cells) / 2):
        return "identifier"
    numbers_the_rows = cells in ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    if numbers_the_rows and heading.lower() in ("", "#", "id", "index", "no", "no.", "row"):
        return "other"
    return "other" if names_other_quantity(heading) or is_called_time else "traffic"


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
