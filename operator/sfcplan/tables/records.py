"""A table with a record in each row, whose columns are found by their headings."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted, listed, quoted, quoted_list
from sfcplan.tables.cells.numbers import NumberReader, cell_kind
from sfcplan.tables.headings import Field, Header, find_header, likely_columns
from sfcplan.tables.rows import numbered_rows, whole_rows
from sfcplan.tables.source import TableText

_FORMULA_ERROR = re.compile(r"#(N/[AVD]|NV|[A-Z/0]+[!?])")
_AT_MOST = re.compile(r"^(?:<=?|≤|max\.?) ?", re.IGNORECASE)
_NUMBER_AND_UNIT = re.compile(
    r"(?P<currency>[$€£¥]?) ?(?P<number>[-+\u2212]?[.,]?\d(?:.*\d)?)\s*(?P<unit>\D*)"
)


class Amount(NamedTuple):
    """A number, with the unit that its cell or else its heading states. That may be none."""

    value: float
    unit: str


@dataclass
class Record:
    """A row. A field that has no column reads as an empty cell."""

    line: int
    cells: list[str]
    """Without the empty ones that its line leaves out at the end."""
    header: Header
    amounts: dict[str, Amount] = field(default_factory=dict)

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def texts(self, name: str) -> list[str]:
        """Of a field that repeats, as the cells stand."""
        return [self.cell(column.index) for column in self.header.columns.get(name, ())]

    def text(self, name: str) -> str:
        return " ".join(" ".join(self.texts(name)).split())

    def heading(self, name: str) -> str:
        return self.header.columns[name][0].heading

    def is_gap(self, name: str) -> bool:
        """Whether the cell is empty, or holds a dash or the like. A failed formula is a fault."""
        if any(map(_FORMULA_ERROR.fullmatch, self.texts(name))):
            raise self.fault(name, "is the error of a formula. Mend it, or empty the cell")
        return cell_kind(self.text(name)) == "gap"

    def amount(self, name: str) -> Amount | None:
        """Of a field that `is_number`, in a record from `Records.read`. None for a gap."""
        if name not in self.amounts and not self.is_gap(name):
            raise self.fault(name, "is not a number")
        return self.amounts.get(name)

    def fault(self, name: str, cause: str) -> InputError:
        """`cause` goes on from the cell's text, as in "is not a length"."""
        heading = quoted(self.heading(name))
        return InputError(f"column {heading}: {quoted(self.text(name))} {cause}", self.line)


class Records:
    """The rows under a table's header, to be read once. Empty rows and comments are skipped."""

    def __init__(
        self, text: TableText, fields: Mapping[str, Field], chosen: Mapping[str, str] | None = None
    ) -> None:
        """`chosen` has the user's own headings, if the command takes `--column`."""
        blocks = whole_rows(text)
        start = "".join(itertools.islice(blocks, 2))
        self.header = find_header(start, fields, chosen)
        self._blocks = itertools.chain([start.split("\n", self.header.next_line - 1)[-1]], blocks)
        self._number_fields = {name: each for name, each in fields.items() if each.is_number}
        self._text = text
        self.above = start.split("\n")[: self.header.line - 1]
        """The lines above the header."""

    def read(self, most: int) -> list[Record]:
        """All of them, with their numbers."""
        records = list(itertools.islice(self.stream(), most + 1))
        if len(records) > most:
            raise InputError(f"the table has more than {most:,} rows, the limit")
        if not records:
            raise InputError("there are no rows under the headings", self.header.line)
        self.read_numbers(records)
        return records

    def stream(self, containing: str = "") -> Iterator[Record]:
        """Of a table too large to hold. Blocks of rows that lack the text are not even split, but
        for the first, by which a caller can say what else the table holds."""
        line = self.header.next_line
        for block in self._blocks:
            if containing in block or line == self.header.next_line:
                rows = numbered_rows(block, self.header.delimiter, line, strict=True)
                yield from self._records(rows)
            line += block.count("\n")

    def describe(self, records: list[Record], notes: Notes) -> None:
        columns = (
            f"{name} from {quoted_list([column.heading for column in columns])}"
            for name, columns in self.header.columns.items()
        )
        notes.understood.append(f"Columns: {'; '.join(columns)}")
        skipped = [f"columns {quoted_list(self.header.unused, 10)}"] if self.header.unused else []
        if titles := sum(any(map(str.isalnum, line)) for line in self.above):
            skipped.append(f"{counted(titles, 'row')} above the table")
        if skipped:
            notes.understood.append(f"Skipped: {'; '.join(skipped)}")
        notes.warnings += self._doubts(records)

    def _doubts(self, records: list[Record]) -> Iterator[str]:
        header = self.header
        yield from likely_columns(self._number_fields, header.columns, header.unused)
        if unheaded := [
            f"{quoted(cell)} on line {record.line}"
            for record in records
            for heading, cell in zip(header.headings, record.cells, strict=False)
            if cell and not heading
        ]:
            yield f"cells under no heading were skipped: {listed(unheaded)}"
        if hashed := [str(r.line) for r in records if re.match(r"#\D", r.cells[0])]:
            yield f"rows that start with # were read like any other, on line {listed(hashed)}"

    def _records(self, rows: Iterable[tuple[int, list[str]]]) -> Iterator[Record]:
        headings = self.header.headings
        width = len(headings)
        for line, row in rows:
            cells = [cell.strip() for cell in row]
            is_comment = cells and cells[0].startswith("#") and sum(map(bool, cells)) == 1
            is_blank = not "".join(cells).strip("-:")  # or a rule, as in Markdown
            if is_blank or is_comment or cells == headings:  # as when files are joined
                continue
            if any(cells[width:]):
                raise InputError(
                    f"this row has {len(cells)} cells, and the table has {width} headings. "
                    "A cell that holds the separator needs quotes",
                    line,
                )
            yield Record(line, cells, self.header)

    def read_numbers(self, records: list[Record]) -> None:
        """All at once, since any cell may show which mark the table uses for decimals."""
        found = [
            (record, name, match)
            for record in records
            for name, its_field in self._number_fields.items()
            if (text := record.text(name))
            and (match := _number_and_unit(text, its_field))
            and cell_kind(match["number"]) == "number"
        ]
        reader = NumberReader()
        reader.read([match["number"] for *_, match in found])
        numbers = reader.finish(
            self._text.options.decimal_mark, commas_separate_cells=self.header.delimiter in ", "
        )
        for (record, name, match), value in zip(found, numbers.values.tolist(), strict=True):
            column = self.header.columns[name][0]
            beside = record.cell(column.unit_index) if self._number_fields[name].units else ""
            unit = match["unit"] or beside or column.unit or match["currency"]
            record.amounts[name] = Amount(value, unit)


def _number_and_unit(text: str, its_field: Field) -> re.Match[str] | None:
    return _NUMBER_AND_UNIT.fullmatch(_AT_MOST.sub("", text) if its_field.is_limit else text)
