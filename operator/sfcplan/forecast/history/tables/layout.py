"""Finds the table in the start of a file: its separator, its header and its time column."""

import itertools
import re
from dataclasses import dataclass

from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.tables.cells.numbers import cell_kind
from sfcplan.tables.cells.shapes import shape_of
from sfcplan.tables.cells.time_formats import CLOCK_ALONE, is_numeric, match_timestamp
from sfcplan.tables.cells.timestamps import EARLIEST, LATEST
from sfcplan.tables.cells.units import parse_unit
from sfcplan.tables.rows import numbered_rows

DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
TIME_HEADING = re.compile(
    r"(?<![a-z])(date ?time|time ?stamp|time|date|epoch|ts|clock|datum|zeit|fecha|hora|heure)"
    r"(?![a-z])",
    re.IGNORECASE,
)
_SAMPLED_ROWS = 300
_SAMPLED_CELLS = 20_000

Row = list[str]


@dataclass(frozen=True)
class TableLayout:
    """Where a table starts in its file, and how its rows are made up."""

    delimiter: str
    first_line: int
    """The line of the first row of data."""
    above: list[Row]
    """The rows above the header: titles, details of the export, or names of groups of columns."""
    header: Row
    """One heading per column, empty where there is none."""
    units: Row
    """A row of units under the header, likewise."""
    time_columns: tuple[int, ...]
    """One column, or a date and a time of day."""
    sample: list[Row]
    """The first rows of data, as wide as the header."""

    @property
    def width(self) -> int:
        return len(self.header)


def find_layout(text: str, time_heading: str | None) -> TableLayout:
    delimiter, lines, rows, time_column = _best_split(text, time_heading)
    start = _first_data_row(rows, time_column)
    data = [row for row in rows[start:] if _is_time(_cell(row, time_column))]
    above = [row for row in rows[:start] if any(row) and not row[0].startswith("```")]
    units = above.pop() if len(above) > 1 and _is_row_of_units(above[-1]) else []
    header = above.pop() if above and _filled(above[-1]) > 1 else []
    width = len(header) or max(map(len, data))
    named = max(_filled(header), time_column + 1) if header else width
    for line, row in zip(lines[start:], rows[start:], strict=True):
        if not _is_time(_cell(row, time_column)) or "number" not in map(cell_kind, row[named:]):
            continue
        raise InputError(
            f"this row has more cells than the header, {quoted(delimiter.join(header))}, has "
            "names. A number that holds the separator needs quotes",
            line,
        )
    width = min(width, max(_filled(header), *map(len, data)))
    header, units, *data = ((row + [""] * width)[:width] for row in (header, units, *data))
    time_columns = (time_column, *_clock_column(data, time_column))
    return TableLayout(delimiter, lines[start], above, header, units, time_columns, data)


def _best_split(text: str, time_heading: str | None) -> tuple[str, list[int], list[Row], int]:
    """The separator that gives the most rows a time stamp."""
    best, most = None, 0
    for delimiter in DELIMITERS:
        if delimiter not in text or (delimiter == " " and best):
            continue
        lines, rows = _first_rows(text, delimiter)
        column, count = _time_column(rows, time_heading)
        if count > most:
            best, most = (delimiter, lines, rows, column), count
    if best is None:
        raise InputError(_why_no_table(text, time_heading))
    return best


def _first_rows(text: str, delimiter: str) -> tuple[list[int], list[Row]]:
    lines: list[int] = []
    rows: list[Row] = []
    cells = 0
    try:
        for line, row in itertools.islice(numbered_rows(text, delimiter), _SAMPLED_ROWS):
            lines.append(line)
            rows.append([cell.strip() for cell in row])
            cells += len(row)
            if cells > _SAMPLED_CELLS and len(rows) >= 10:
                break
    except InputError:
        pass  # The wrong separator makes nonsense of quotes. The right one reports them later.
    return lines, rows


def _time_column(rows: list[Row], heading: str | None) -> tuple[int, int]:
    """The likeliest column of time stamps and how many it holds, or none."""
    rows = [row for row in rows if len(row) > 1]
    ranked = []
    for index, cells in enumerate(itertools.zip_longest(*rows, fillvalue="")):
        if heading and heading.casefold() not in (cell.casefold() for cell in cells):
            continue
        times = [cell for cell in cells if _is_time(cell)]
        if not times:
            continue
        above = cells[: cells.index(times[0])]
        is_named = bool(heading) or any(TIME_HEADING.search(cell) for cell in above[-3:])
        is_spelt_out = not is_numeric(shape_of(times[-1]))
        if is_spelt_out or is_named or _counts_seconds(times, len(cells) - len(above)):
            varies = len(set(times)) > 1
            ranked.append((is_spelt_out, is_named, varies, -index, len(times)))
    # Details above the table hold a few times too.
    most = max((count for *_, count in ranked), default=0)
    *_, negated_index, count = max((r for r in ranked if 2 * r[-1] >= most), default=(0, 0))
    return -negated_index, count


def _is_time(cell: str) -> bool:
    match = match_timestamp(shape_of(cell))
    if match is not None and "epoch" in match.groupdict():
        return EARLIEST <= int(re.sub(r"\D", "", cell)[:10]) < LATEST
    return match is not None


def _counts_seconds(cells: list[str], rows: int) -> bool:
    """1600000000 is a time or 1.6 Gbit/s. With no heading, only a steady march tells which."""
    steps = [(b > a) - (b < a) for a, b in itertools.pairwise(cells) if a != b]
    is_epoch = all(re.match(r"\d{10}", cell) for cell in cells)
    return is_epoch and len(cells) >= 0.9 * rows and abs(sum(steps)) > 0.8 * len(steps)


def _first_data_row(rows: list[Row], time_column: int) -> int:
    """A detail such as `Start Date:,2020-03-23` has a time too, but no number beside it."""

    def has_number(row: Row) -> bool:
        others = (cell for index, cell in enumerate(row) if index != time_column)
        return any(cell_kind(cell) == "number" for cell in others)

    def is_data(index: int) -> bool:
        """A row with a damaged time counts too, so that it is reported and not lost."""
        row, stamp = rows[index], _cell(rows[index], time_column)
        return _is_time(stamp) or (has_number(row) and (stamp[:1].isdigit() or index > header))

    timed = [index for index, row in enumerate(rows) if _is_time(_cell(row, time_column))]
    start = next((index for index in timed if has_number(rows[index])), timed[-1])
    headed = [n for n in range(start) if TIME_HEADING.fullmatch(_cell(rows[n], time_column))]
    header = headed[-1] if headed and len(rows[headed[-1]]) >= len(rows[start]) > 1 else start
    for index in reversed(range(start)):
        if is_data(index):
            start = index
        elif any(rows[index]):
            break
    return start


def _clock_column(data: list[Row], date_column: int) -> tuple[int, ...]:
    date = match_timestamp(shape_of(data[0][date_column]))
    if date is None or is_numeric(date.string) or date["hour"]:
        return ()
    for index, cell in enumerate(data[0]):
        if ":" in cell and CLOCK_ALONE.fullmatch(shape_of(cell)):
            return (index,)
    return ()


def _is_row_of_units(row: Row) -> bool:
    cells = [cell.strip("()[]") for cell in row if cell_kind(cell) != "gap"]
    if not cells:  # dashes, for columns that have no unit
        return True
    units = sum(parse_unit(cell) is not None for cell in cells)
    return units > 0 and units >= len(cells) - 1 and not any(map(TIME_HEADING.search, cells))


def _why_no_table(text: str, time_heading: str | None) -> str:
    first_line = text.strip().partition("\n")[0]
    if first_line.startswith("<"):
        return "this is HTML or XML, perhaps a login page. Export the data as CSV"
    if time_heading:
        return f"no column named {quoted(time_heading)} holds time stamps that can be read"
    if rounded := re.search(r"\b1[.,]\d+E\+(09|12)\b(?=[,;\t])", text[:2000]):
        return (
            f"no column holds time stamps. If {quoted(rounded[0])} was one, a spreadsheet has "
            "rounded it: export the file again, or format the column as a whole number"
        )
    if "\n" not in text.strip():
        return f"there are no rows of data under {quoted(first_line)}"
    last_line = text[:20_000].strip().rsplit("\n", 2)[1]
    return (
        f"found no rows with a time stamp and a number beside it, in lines such as "
        f"{quoted(last_line)}. Times need a date, as in 2025-03-31 18:05, or epoch seconds; "
        "--time-column names their column"
    )


def _cell(row: Row, index: int) -> str:
    return row[index] if index < len(row) else ""


def _filled(row: Row) -> int:
    """The width of a row without the empty cells at its end."""
    return max((index + 1 for index, cell in enumerate(row) if cell), default=0)
