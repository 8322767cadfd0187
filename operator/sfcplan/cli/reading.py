"""For the commands that read one of a user's files: opening it, and speaking of it."""

import re
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Annotated, Literal

from typer import Option

from sfcplan.cli.console import BAD_INPUT, fail, say
from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted
from sfcplan.tables.options import TableOptions

_DECIMAL_MARKS: dict[str | None, Literal[".", ","]] = {"point": ".", "comma": ","}

HeadingsOption = Annotated[
    list[str] | None,
    Option(metavar="FIELD=HEADING", help="A heading that is not recognised. May be repeated."),
]


@dataclass(frozen=True)
class TableFlags:
    """What any table may leave open."""

    sheet: Annotated[
        str | None, Option(metavar="NAME", help="Of a workbook.  [default: the first]")
    ] = None
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="A legacy code page, such as cp1251.")
    ] = None
    decimal: Annotated[
        Literal["point", "comma"] | None, Option(help="What marks decimals, as in 1,234.")
    ] = None

    def table_options(self) -> TableOptions:
        return TableOptions(self.sheet, self.encoding, _DECIMAL_MARKS.get(self.decimal))


def chosen_headings(values: list[str] | None, fields: Collection[str]) -> dict[str, str]:
    """By field, from the values of `--column`."""
    known = {field.casefold(): field for field in fields}
    chosen = {}
    for value in values or ():
        field, _, heading = (part.strip() for part in value.partition("="))
        if field.casefold() not in known or not heading:
            cause = f"{quoted(value)} is not FIELD=HEADING. The fields are {', '.join(fields)}"
            fail(BAD_INPUT, f"--column: {cause}")
        chosen[known[field.casefold()]] = heading
    return chosen


@contextmanager
def opened(file: Path) -> Iterator[tuple[IO[bytes], Notes]]:
    """`-` is standard input. Warnings are said even if the file is refused, as they may say why."""
    notes = Notes()
    with blaming(file):
        try:
            with nullcontext(sys.stdin.buffer) if _is_piped(file) else file.open("rb") as stream:
                yield stream, notes
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}") from None
        else:
            say(*notes.understood)
        finally:
            say(*(f"Warning: {warning}" for warning in notes.warnings))


@contextmanager
def blaming(file: Path) -> Iterator[None]:
    """Ends the command at the faults in the file, each with its place."""
    place = "<stdin>" if _is_piped(file) else str(file)
    try:
        yield
    except InputError as error:
        faults = (error, *error.others)
        fail(BAD_INPUT, *(f"{place}{f':{e.line}' if e.line else ''}: {e}" for e in faults))


def stem(file: Path, if_piped: str) -> str:
    """The file's name without its endings."""
    return if_piped if _is_piped(file) else Path(re.sub(r"(?i)\.gz$", "", file.name)).stem


def _is_piped(file: Path) -> bool:
    return str(file) == "-"
