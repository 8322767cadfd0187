"""Reads a delimited table, wide or long, into series."""

import dataclasses
import itertools
import re
from functools import lru_cache

import numpy as np

from sfcplan.common.arrays import Mask
from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted, quoted, quoted_list
from sfcplan.forecast.history.quantities import (
    is_other_quantity,
    speaks_of_traffic,
    statistic_of_series,
)
from sfcplan.forecast.history.raw import (
    MAX_SAMPLES,
    RawSeries,
    ReadOptions,
    TrafficColumn,
    check_series_count,
)
from sfcplan.forecast.history.tables.columns import column_name, find_columns, select_columns
from sfcplan.forecast.history.tables.grouping import Grouping, NameColumn
from sfcplan.forecast.history.tables.layout import DELIMITERS, TableLayout, find_layout
from sfcplan.forecast.history.tables.titles import stated_zone
from sfcplan.tables.cells.numbers import NumberReader, Numbers, cell_kind
from sfcplan.tables.cells.shapes import CellError, shape_of
from sfcplan.tables.cells.time_formats import match_timestamp
from sfcplan.tables.cells.timestamps import TimestampReader
from sfcplan.tables.rows import Rows, split_rows, whole_rows
from sfcplan.tables.source import TableText

_LONGEST_FOOTER = 30
_SUMMARY = re.compile(r"(sub|grand )?total|sum|average|mean|durchschnitt|min|max", re.IGNORECASE)
_DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def read_table(
    source: TableText, options: ReadOptions, notes: Notes
) -> tuple[list[RawSeries], tuple[str, ...]]:
    """The series, and the `--column` names that did not name a column."""
    blocks = whole_rows(source)
    start = "".join(itertools.islice(blocks, 2))
    layout = find_layout(start, options.time_column)
    table = _Table(layout, options, source.is_workbook)
    line = layout.first_line
    for text in itertools.chain([start.split("\n", line - 1)[-1]], blocks):
        rows = split_rows(text, layout.delimiter, layout.width, line)
        table.read(rows)
        line = rows.next_line
    return table.finish(notes), table.unmatched


class _Table:
    def __init__(self, layout: TableLayout, options: ReadOptions, is_workbook: bool) -> None:
        self._is_workbook = is_workbook
        self._layout = layout
        self._options = options
        self._columns = find_columns(layout, options)
        self.unmatched = select_columns(self._columns, layout, options.columns)
        self._file_zone = options.file_time_zone or stated_zone(layout)
        self._timestamps = TimestampReader(options.date_order, self._file_zone)
        self._numbers = NumberReader()
        self._names = {
            index: NameColumn(column_name(layout, index), holds_ids=index in self._columns.ids)
            for index in (*self._columns.names, *self._columns.possible_ids)
        }
        self._header_rows = {_key(row) for row in (*layout.above, layout.header, layout.units)}
        self._samples = 0
        self._summaries: list[tuple[int, list[str]]] = []
        self._footer: list[tuple[int, list[str]]] = []

    def read(self, rows: Rows) -> None:
        stamps = rows.column(self._layout.time_columns[0])
        if len(self._layout.time_columns) == 2:
            clocks = rows.column(self._layout.time_columns[1])
            stamps = list(map(" ".join, zip(stamps, clocks, strict=True)))
        try:
            is_data = self._timestamps.read(stamps)
        except CellError as error:
            cause = f"{quoted(stamps[error.index])} {error}"
            raise InputError(cause, rows.lines[error.index]) from None
        self._check_rows_without_time(rows, is_data)
        if not is_data.all():
            rows = _only(rows, is_data)
        for index, names in self._names.items():
            names.read(rows.column(index))
        self._read_numbers(rows)

    def finish(self, notes: Notes) -> list[RawSeries]:
        times = self._timestamps.finish(self._options.time_zone)
        if len(times.seconds) == 0:
            raise self._not_a_time(*self._footer[0])
        numbers = self._numbers.finish(
            self._options.table.decimal_mark, commas_separate_cells=self._layout.delimiter in ", "
        )
        grouping = Grouping(times.seconds)
        names = [self._names[index] for index in self._columns.names]
        grouping.split_by_names(names, all_are_keys=bool(self._options.series_columns))
        grouping.split_by_rounds([self._names[index] for index in self._columns.possible_ids])
        groups, traffic = grouping.rows_by_label(), self._traffic_without_ids(grouping)
        check_series_count(len(groups) * len(traffic))
        self._describe(grouping.keys, [column.index for column in traffic.values()], notes)
        doubted = [c.heading for c in grouping.possible_keys if not is_other_quantity(c.heading)]
        if doubted:
            notes.warnings.append(
                f"column {quoted(doubted[0])} holds the same few values, as the ids of ports "
                "would. If it tells series apart, pass it as --series-column"
            )
        series = []
        for name, rows in groups.items():
            for offset, column in traffic.items():
                label = name if name and len(traffic) == 1 else f"{name} {column.label}".strip()
                cells: Numbers = numbers[offset :: len(self._columns.traffic)][rows]
                statistic = column.statistic or statistic_of_series(name)
                series.append(RawSeries(label, times[rows], cells, column.unit, statistic))
        return series

    def _traffic_without_ids(self, grouping: Grouping) -> dict[int, TrafficColumn]:
        """By place among the columns read. A number that is fixed for each series describes it."""
        ids = {p: self._names.get(c.index) for p, c in enumerate(self._columns.traffic)}
        places = [place for place, column in ids.items() if column not in grouping.keys]
        places = places or list(ids)
        were_chosen = self.unmatched != self._options.columns
        if grouping.keys and len(places) > 1 and not were_chosen:
            fixed = [
                place
                for place in places
                if (column := ids[place]) and not speaks_of_traffic(column.heading)
                if grouping.is_fixed(column)
            ]
            places = [place for place in places if place not in fixed] or places
        return {place: self._columns.traffic[place] for place in places}

    def _read_numbers(self, rows: Rows) -> None:
        """All columns go in one call, row by row, so a table thousands wide is as fast as any."""
        traffic = self._columns.traffic
        cells = [""] * (len(rows.lines) * len(traffic))
        self._samples += len(cells)
        if self._samples > MAX_SAMPLES:
            cause = f"the table holds more than {MAX_SAMPLES:,} samples, the limit"
            raise InputError(f"{cause}. Take some series at a time with --column")
        for offset, column in enumerate(traffic):
            values = rows.column(column.index)
            if self._columns.unit is not None:
                values = list(map(_with_unit, values, rows.column(self._columns.unit)))
            cells[offset :: len(traffic)] = values
        try:
            self._numbers.read(cells)
        except CellError as error:
            row, offset = divmod(error.index, len(traffic))
            index = traffic[offset].index
            heading = self._layout.header[index]
            raise InputError(
                f"column {quoted(heading) if heading else index + 1}: "
                f"{quoted(cells[error.index].strip())} {error}. "
                "Correct or empty the cell, or choose other columns with --column",
                rows.lines[row],
            ) from None

    def _check_rows_without_time(self, rows: Rows, is_data: Mask) -> None:
        """Such rows are a footer if no data follows them. Elsewhere they may be lost samples."""
        data = np.flatnonzero(is_data)
        if self._footer and len(data):
            raise self._not_a_time(*self._footer[0])
        for index in np.flatnonzero(~is_data).tolist():
            row = rows.row(index)
            if not _key(row) or _key(row) in self._header_rows or row[0].startswith(("#", "```")):
                continue  # exports that were joined end to end repeat their header
            if _SUMMARY.match(row[self._layout.time_columns[0]].strip()):
                self._summaries.append((rows.lines[index], row))
                continue
            self._footer.append((rows.lines[index], row))
            if match_timestamp(shape_of(row[self._layout.time_columns[0]])):  # as in 30 February
                raise self._not_a_time(*self._footer[-1])
            if (len(data) and index < data[-1]) or len(self._footer) > _LONGEST_FOOTER:
                raise self._not_a_time(*self._footer[0])

    def _not_a_time(self, line: int, row: list[str]) -> InputError:
        stamp = " ".join(row[index].strip() for index in self._layout.time_columns)
        order = f" with --date-order {self._options.date_order}" if self._options.date_order else ""
        cause = f"{quoted(stamp)} is not a time stamp{order}" if stamp.strip() else "no time stamp"
        return InputError(f"{cause}. Correct or remove the row", line)

    def _describe(self, keys: list[NameColumn], traffic: list[int], notes: Notes) -> None:
        layout, stamps, say = self._layout, self._timestamps, notes.understood.append
        headings = quoted_list([key.heading for key in keys])
        shape = f"long, with series named by {headings}" if keys else "a column per series"
        separator = "" if self._is_workbook else f"separated by {DELIMITERS[layout.delimiter]}, "
        say(f"Table: {separator}{shape}")
        example = " ".join(layout.sample[0][index] for index in layout.time_columns)
        time = [f"as in {quoted(example)}"]
        if stamps.date_order:
            time.append(_DATE_ORDERS[stamps.date_order])
        if stamps.has_local_times and self._file_zone:
            time.append(f"in {self._file_zone}")
        elif stamps.has_local_times:
            time.append(f"no zone, so taken as {self._options.time_zone} (see --file-time-zone)")
        say(f"Time: {', '.join(time)}")
        if "," in self._numbers.decimal_marks:
            say("Numbers: a comma marks decimals")
        unused = {*self._columns.ignored, *self._columns.names}
        unused |= {column.index for column in self._columns.traffic} - {*traffic}
        names = [column_name(layout, i) for i in sorted(unused) if self._names.get(i) not in keys]
        skipped = [f"columns {quoted_list(names)}"] if names else []
        if layout.above:
            skipped.append(f"{counted(len(layout.above), 'row')} above the table")
        if timeless := [*self._summaries, *self._footer]:
            line, row = timeless[0]
            text = quoted(next(cell for cell in row if cell.strip()))
            skipped.append(f"{counted(len(timeless), 'row')} without a time (line {line}: {text})")
        if skipped:
            say(f"Skipped: {'; '.join(skipped)}")


def _only(rows: Rows, keep: Mask) -> Rows:
    cells = itertools.compress(rows.cells, np.repeat(keep, rows.stride).tolist())
    lines = itertools.compress(rows.lines, keep.tolist())
    return dataclasses.replace(rows, cells=list(cells), lines=list(lines))


def _key(row: list[str]) -> tuple[str, ...]:
    return tuple(cell.strip() for cell in row if cell.strip())


@lru_cache(maxsize=256)
def _is_other_unit(unit: str) -> bool:
    return "%" in unit or "°" in unit or is_other_quantity(unit)


def _with_unit(value: str, unit: str) -> str:
    if _is_other_unit(unit):
        return ""
    return f"{value} {unit}" if value[-1:].isdigit() or cell_kind(value) != "gap" else ""
