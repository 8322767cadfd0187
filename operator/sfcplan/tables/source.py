"""A user's file as text, whether it was saved as text or as a workbook."""

from collections.abc import Iterator
from typing import IO

from sfcplan.common.decoding import ZIP, TextBlocks, peeked
from sfcplan.common.reading import InputError, Notes
from sfcplan.tables.options import TableOptions


class TableText:
    """Blocks of text, to be read once. A workbook's sheet comes as rows of cells between tabs."""

    def __init__(self, file: IO[bytes], options: TableOptions, notes: Notes, *, limit: int) -> None:
        """`limit` is in bytes of text."""
        start, file = peeked(file, len(ZIP))
        self.is_workbook = start == ZIP
        self.options = options
        self._notes = notes
        self._decoded = TextBlocks(file, limit=limit, encoding=options.encoding)
        if self.is_workbook:
            from sfcplan.tables.workbook.sheet import sheet_text  # slow to import

            self._blocks = sheet_text(file, options.sheet, notes, limit=limit)
        elif options.sheet is not None:
            raise InputError("--sheet is for workbooks, and this file is not one")
        else:
            self._blocks = iter(self._decoded)
        self.start = next(self._blocks)
        """The first block, by which a caller can tell the file's format."""
        if not self.start.strip():
            raise InputError("the file is empty")

    def __iter__(self) -> Iterator[str]:
        yield self.start
        yield from self._blocks

    @property
    def assumed_code_page(self) -> bool:
        """Whether any of the text so far was not UTF-8, and was taken for Windows-1252."""
        return self._decoded.assumed_code_page

    def check_names(self, names: list[str]) -> None:
        """Warns if the names that were taken from the file depend on a guess at its encoding."""
        if self.assumed_code_page and not all(name.isascii() for name in names):
            self._notes.warnings.append(
                "the file is not UTF-8, so names were read as Windows-1252. "
                "If they look wrong, pass --encoding, as in --encoding cp1251"
            )
