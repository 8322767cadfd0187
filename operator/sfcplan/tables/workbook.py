"""A sheet of an `.xlsx` workbook as delimited text, with a line for each of its rows."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from typing import IO, Any

import openpyxl
from defusedxml import DefusedXmlException
from openpyxl.utils.cell import range_boundaries

from sfcplan.common.decoding import MIB, TooLargeError
from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted, quoted_list

MAX_UNPACKED_BYTES = 256 * MIB
# openpyxl holds these whole, at many times their size. It streams the sheets.
MAX_STRINGS_BYTES = 32 * MIB
MAX_OTHER_PART_BYTES = 4 * MIB
MAX_CELLS = 20_000_000
_MAX_ROWS = 1_048_576  # Excel's own

# Keeps a row on one line, and is white space to every reader of a cell.
_LINE_BREAK = "\u2028"
_UNREAD_OR_STREAMED = re.compile(
    r"xl/(worksheets|media|drawings|charts|pivot|embed|calcChain|model)"
)
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_NEVER_CALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<>]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
# As in `0.0 "Mbit/s"`. Each comma after the digits divides what is shown by a thousand.
_FORMAT_WITH_UNIT = re.compile(r'[#,0.]*[#0](?P<thousands>,*)[\\ ]*"(?P<unit>[^"]+)"')


def sheet_text(file: IO[bytes], name: str | None, notes: Notes, *, limit: int) -> Iterator[str]:
    """In blocks. Without a name, the sheet is the first that is shown and holds something."""
    if not file.seekable():
        file = io.BytesIO(file.read(MAX_UNPACKED_BYTES + 1))
    if file.seek(0, io.SEEK_END) > MAX_UNPACKED_BYTES:
        raise TooLargeError(MAX_UNPACKED_BYTES)
    with _damage_named():
        archive = zipfile.ZipFile(file)
        _check_parts(archive)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        sheet = _chosen(book.worksheets, name, notes)
        merged = _merged_ranges(archive.open(sheet._worksheet_path))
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


def _check_parts(archive: zipfile.ZipFile) -> None:
    """By the sizes that the archive states, since `zipfile` unpacks no more than those."""
    names = archive.namelist()
    if "xl/workbook.bin" in names or "mimetype" in names:
        raise InputError("this is an .xlsb or OpenDocument file; save it as .xlsx or CSV")
    if not any(name.startswith("xl/") for name in names):
        raise InputError("this is a zip archive, and not an .xlsx workbook; unpack it")
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise _too_large("the workbook", MAX_UNPACKED_BYTES)
    for part in archive.infolist():
        most = MAX_STRINGS_BYTES if "strings" in part.filename.lower() else MAX_OTHER_PART_BYTES
        if part.file_size > most and not _UNREAD_OR_STREAMED.match(part.filename):
            raise _too_large(f"the workbook's part {quoted(part.filename)}", most)


def _too_large(what: str, most: int) -> InputError:
    return InputError(
        f"{what} unpacks to more than {most // MIB} MiB, the limit. Save the sheet as CSV"
    )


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


def _merged_ranges(xml: IO[bytes]) -> list[str]:
    """openpyxl drops these when it streams, and reads a formula with no result as empty."""
    ranges: dict[bytes, None] = {}
    text = b""
    while block := xml.read(MIB):
        text = text[-10_000:] + block  # the overlap is longer than any formula
        if formula := b"<f" in text and _NEVER_CALCULATED.search(text):
            raise InputError(
                f"cell {formula[1].decode()} holds a formula that was never calculated. "
                "Open the workbook in a spreadsheet program, and save it again"
            )
        ranges |= dict.fromkeys(_MERGED.findall(text))
    return [each.decode() for each in ranges]


def _rows(sheet: Any) -> Iterator[list[str]]:
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        cells += len(row)
        if cells > MAX_CELLS or number > _MAX_ROWS:
            most = f"{MAX_CELLS:,} cells" if cells > MAX_CELLS else f"{_MAX_ROWS:,} rows"
            raise InputError(f"the sheet spans more than {most}, the limit. Save it as CSV")
        yield ["" if cell.value is None else _shown(cell.value, cell.number_format) for cell in row]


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


def _shown(value: object, number_format: str) -> str:
    """What the cell says, in a spelling that leaves no doubt about decimals or the day."""
    match value:
        case str():
            return re.sub(r"(?:_x000D_|\r)?\n|\r|\0", _LINE_BREAK, value)
        case bool():
            return str(value).upper()
        case int() | float():
            return _number(value, number_format)
        case datetime() if value.time() != time() or "h" in number_format.lower():
            return f"{value + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
        case date():
            return f"{value:%Y-%m-%d}"
        case time():
            return f"{datetime.combine(date.min, value) + timedelta(seconds=0.5):%H:%M:%S}"
    return str(value)


def _number(value: float, number_format: str) -> str:
    unit = ""
    if number_format.endswith("%") and not number_format.endswith("\\%"):
        value, unit = value * 100, "%"
    elif shown := _FORMAT_WITH_UNIT.fullmatch(number_format):
        value, unit = value / 1000 ** len(shown["thousands"]), f" {shown['unit'].strip()}"
    text = str(int(value)) if value % 1 == 0 and abs(value) < 1e20 else f"{value:.15g}"
    # 1.2340 cannot be mistaken for a thousand and more.
    return text + ("0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else "") + unit
