"""Looks over a workbook's zip archive for what openpyxl would choke on, or would not tell."""

import io
import re
import zipfile
from typing import IO

from sfcplan.common.decoding import MIB
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted

MAX_UNPACKED_BYTES = 256 * MIB
# openpyxl holds these whole, at many times their size.
MAX_STRINGS_BYTES = 32 * MIB
MAX_OTHER_PART_BYTES = 4 * MIB
MAX_ROW_BYTES = 4 * MIB

_SHEET = re.compile(r"xl/worksheets/[^/]+")
_UNREAD = re.compile(r"xl/(media|drawings|charts/|pivot|embeddings|calcChain|model)")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})"')
_NEVER_CALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<>]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_LONGEST_FORMULA = 10_000


def checked_archive(file: IO[bytes]) -> zipfile.ZipFile:
    """The sizes that it states can be trusted, since `zipfile` unpacks no more than those."""
    if file.seek(0, io.SEEK_END) > MAX_UNPACKED_BYTES:
        raise _too_large("the workbook", MAX_UNPACKED_BYTES)
    archive = zipfile.ZipFile(file)
    names = archive.namelist()
    if "xl/workbook.bin" in names or "mimetype" in names:
        raise InputError("this is an .xlsb or OpenDocument file; save it as .xlsx or CSV")
    if not any(name.startswith("xl/") for name in names):
        raise InputError("this is a zip archive, and not an .xlsx workbook; unpack it")
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise _too_large("the workbook", MAX_UNPACKED_BYTES)
    for part in archive.infolist():
        name = part.filename
        most = MAX_STRINGS_BYTES if "strings" in name.lower() else MAX_OTHER_PART_BYTES
        if _SHEET.fullmatch(name):
            _check_rows(archive.open(part))
        elif part.file_size > most and not _UNREAD.match(name):
            raise _too_large(f"the workbook's part {quoted(name)}", most)
    return archive


def merged_ranges(sheet: IO[bytes]) -> list[str]:
    """Also refuses a formula that has no result, which openpyxl would read as an empty cell."""
    ranges: dict[bytes, None] = {}
    text = b""
    while block := sheet.read(MIB):
        text = text[-_LONGEST_FORMULA:] + block
        if formula := b"<f" in text and _NEVER_CALCULATED.search(text):
            raise InputError(
                f"cell {formula[1].decode()} holds a formula that was never calculated. "
                "Open the workbook in a spreadsheet program, and save it again"
            )
        ranges |= dict.fromkeys(_MERGED.findall(text))
    return [each.decode() for each in ranges]


def _check_rows(sheet: IO[bytes]) -> None:
    since_last_row = 0
    while block := sheet.read(MIB):
        since_last_row = 0 if b"row>" in block else since_last_row + len(block)
        if since_last_row >= MAX_ROW_BYTES:
            raise _too_large("a row of the workbook", MAX_ROW_BYTES)


def _too_large(what: str, most: int) -> InputError:
    return InputError(
        f"{what} unpacks to more than {most // MIB} MiB, the limit. Save the sheet as CSV"
    )
