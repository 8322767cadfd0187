"""Chooses a sheet of a workbook, and streams its rows through openpyxl."""

import csv
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import openpyxl
from defusedxml import DefusedXmlException
from openpyxl.utils.cell import range_boundaries

from sfcplan.common.decoding import MIB, TooLargeError
from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted, quoted_list
from sfcplan.tables.workbook.archive import MAX_UNPACKED_BYTES, checked_archive, merged_ranges
from sfcplan.tables.workbook.values import cell_text

MAX_CELLS = 20_000_000
_MAX_ROWS = 1_048_576  # Excel's own


def sheet_text(file: IO[bytes], name: str | None, notes: Notes, *, limit: int) -> Iterator[str]:
    """In blocks. Without a name, the sheet is the first that is shown and holds something."""
    if not file.seekable():
        file = io.BytesIO(file.read(MAX_UNPACKED_BYTES + 1))
    # It warns of styles and extensions, such as drop-down lists, that it would lose on saving.
    warnings.filterwarnings("ignore", module="openpyxl")
    with _damage_named():
        archive = checked_archive(file)
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        sheet = _chosen(book.worksheets, name, notes)
        merged = merged_ranges(archive.open(sheet._worksheet_path))
        yield from _blocks(_filled_down(_rows(sheet), merged), limit)


@contextmanager
def _damage_named() -> Iterator[None]:
    """openpyxl has no error of its own: damage shows as whichever one its parsers run into."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        if any(isinstance(each, DefusedXmlException) for each in (error, error.__cause__)):
            raise InputError("the workbook declares XML entities, which are not read") from None
        cause = error.__cause__ or error
        raise InputError(f"the workbook is damaged ({cause}). Save or copy it again") from None


def _chosen(sheets: list[Any], name: str | None, notes: Notes) -> Any:
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state wrong ones, which would cut rows off
    if name is None:
        fitting = [s for s in sheets if s.sheet_state == "visible" and any(map(any, _rows(s)))]
    else:
        fitting = [s for s in sheets if s.title.strip().casefold() == name.strip().casefold()]
    if not fitting:
        cause = "every sheet is empty or hidden" if name is None else f"no sheet is {quoted(name)}"
        raise InputError(f"{cause}: the workbook has {quoted_list([s.title for s in sheets], 10)}")
    first, *others = fitting
    notes.understood.append(f"Workbook: sheet {quoted(first.title)}")
    if others:
        titles = quoted_list([sheet.title for sheet in others])
        notes.warnings.append(f"only the first sheet was read. Pass --sheet for {titles}")
    return first


def _rows(sheet: Any) -> Iterator[list[str]]:
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        cells += len(row)
        if cells > MAX_CELLS or number > _MAX_ROWS:
            most = f"{MAX_CELLS:,} cells" if cells > MAX_CELLS else f"{_MAX_ROWS:,} rows"
            raise InputError(f"the sheet spans more than {most}, the limit. Save it as CSV")
        yield [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    if (value := cell.value) is None:
        return ""
    return cell_text(value, cell.number_format if cell.has_style else "")


def _filled_down(rows: Iterator[list[str]], merged: list[str]) -> Iterator[list[str]]:
    """A cell that is merged over several rows, such as a tenant's name, holds for each of them."""
    starts: dict[int, list[tuple[int, int]]] = {}
    for column, first, _, last in map(range_boundaries, merged):
        if column and first and last and last > first:
            starts.setdefault(first, []).append((column - 1, last))
    spanning: dict[int, tuple[str, int]] = {}
    for number, row in enumerate(rows, start=1):
        for column, last in starts.get(number, ()):
            spanning[column] = "".join(row[column : column + 1]), last
        spanning = {column: span for column, span in spanning.items() if span[1] >= number}
        if any(row):
            for column, (text, _) in spanning.items():
                row += [""] * (column + 1 - len(row))
                row[column] = text
        yield row


def _blocks(rows: Iterator[list[str]], limit: int) -> Iterator[str]:
    text, size = io.StringIO(), 0
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        size += writer.writerow(row if any(row) else ())
        if size > limit:
            raise TooLargeError(limit)
        if text.tell() > MIB:
            yield text.getvalue()
            text.truncate(text.seek(0))
    yield text.getvalue()
