"""Sorts a table's columns into traffic, names of series and the rest, as the options ask."""

import re
from collections import Counter
from dataclasses import dataclass, field

from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted, quoted_list
from sfcplan.forecast.history import quantities
from sfcplan.forecast.history.raw import ReadOptions, TrafficColumn
from sfcplan.forecast.history.selection import only_other_quantities, unknown_series
from sfcplan.forecast.history.tables import prtg
from sfcplan.forecast.history.tables.layout import TableLayout
from sfcplan.forecast.history.tables.roles import Role, find_roles
from sfcplan.forecast.history.tables.titles import stated_statistics, stated_unit
from sfcplan.forecast.naming import refers_to
from sfcplan.tables.cells.units import parse_unit, rate_unit_in

_PLAIN_NUMBER = re.compile(r"\d+([.,]\d+)?")
_MOST_POSSIBLE_IDS = 6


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
    roles = {index: role for index, role in find_roles(layout).items() if index not in named}
    has_values = any(role in ("traffic", "other quantity") for role in roles.values())
    is_long = bool(named) or any(role in ("name", "identifier") for role in roles.values())
    for index, role in roles.items():
        heading = layout.header[index]
        is_wanted = heading in options.columns or (
            role == "other quantity" and any(refers_to(name, heading) for name in options.columns)
        )
        if is_wanted or (role == "identifier" and not has_values):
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
    if prtg.is_prtg(layout):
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


def _possible_ids(layout: TableLayout, roles: dict[int, Role], columns: Columns) -> list[int]:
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
