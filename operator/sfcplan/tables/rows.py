"""Delimited text to cells, a block of rows at a time."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from sfcplan.common.decoding import MIB
from sfcplan.common.reading import InputError
from sfcplan.tables.cells.numbers import cell_kind

_LONGEST_LINE = 4 * MIB
_MOST_LINES_IN_A_CELL = 50


@dataclass(frozen=True)
class Rows:
    """Rows of equal width, laid end to end."""

    cells: list[str]
    stride: int
    lines: Sequence[int]
    """Each row's line in the file."""
    next_line: int

    def column(self, index: int) -> list[str]:
        return self.cells[index :: self.stride]

    def row(self, index: int) -> list[str]:
        return self.cells[index * self.stride : (index + 1) * self.stride - 1]


def whole_rows(blocks: Iterable[str]) -> Iterator[str]:
    """The same text, cut so that every block ends with a row."""
    rest = ""
    for block in blocks:
        text = rest + block
        end = _end_of_last_row(text)
        rest = text[end:]
        if len(rest) > _LONGEST_LINE:
            raise InputError(f"a line is longer than {_LONGEST_LINE // MIB} MiB, the limit")
        if end:
            yield text[:end]
    if rest:
        yield rest + "\n"


def split_rows(text: str, delimiter: str, width: int, first_line: int) -> Rows:
    count = text.count("\n")
    plain = _without_quotes(text, delimiter)
    if plain is not None and delimiter != " ":
        # Five times as fast as the csv module. The line ends, kept as cells, prove that every row
        # has the same width; if not, the csv module takes over.
        cells = plain.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter)[:-1]
        if len(cells) == count * (width + 1) and cells[width :: width + 1].count("\n") == count:
            return Rows(cells, width + 1, range(first_line, first_line + count), first_line + count)
    cells, lines = [], []
    for line, row in numbered_rows(text, delimiter, first_line, strict=True):
        if len(row) != width:
            row = _fitted(row, width, line)
        if row:
            cells += row
            cells.append("\n")
            lines.append(line)
    return Rows(cells, width + 1, lines, first_line + count)


def numbered_rows(
    text: str, delimiter: str, first_line: int = 1, *, strict: bool = False
) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    line = first_line
    try:
        for row in reader:
            yield line, row
            line = first_line + reader.line_num
    except csv.Error as error:
        raise InputError(f"this row is not valid CSV ({error}). Check its quotes", line) from None


def _fitted(row: list[str], width: int, line: int) -> list[str]:
    """Spreadsheets add empty cells at the end of a row, and leave them out."""
    if not "".join(row).strip() or row[0].startswith("#"):
        return []
    if "".join(row[width:]).strip() and "number" in map(cell_kind, row):  # a footer may be wider
        raise InputError(
            f"this row has {len(row)} cells, and the table has {width} columns. "
            "A number or a name that holds the separator needs quotes",
            line,
        )
    return (row + [""] * width)[:width]


def _without_quotes(text: str, delimiter: str) -> str | None:
    """The text with its quotes dropped, if they protect nothing."""
    if '"' not in text:
        return text
    parts = text.split('"')
    inside = "".join(parts[1::2])
    has_doubled_quotes = not all(parts[2::2])
    return None if delimiter in inside or "\n" in inside or has_doubled_quotes else "".join(parts)


def _end_of_last_row(text: str) -> int:
    last = end = text.rfind("\n") + 1
    quotes = text.count('"', 0, end) if '"' in text else 0
    for _ in range(_MOST_LINES_IN_A_CELL):
        if quotes % 2 == 0:
            return end
        start = text.rfind("\n", 0, end - 1) + 1
        quotes -= text.count('"', start, end)
        end = start
    return last  # a lone quote, as in: 19" rack
