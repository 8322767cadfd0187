"""Finds a table's header, and the column of each field by the headings that people give it."""

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted, quoted_list
from sfcplan.tables.rows import numbered_rows

_DELIMITERS = "\t;|, "
_SEARCHED_ROWS = 30
_MOST_COLUMNS = 16_384  # as in a spreadsheet
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Field:
    """Something that a column may hold."""

    spellings: tuple[str, ...]
    """Its headings, the likeliest first. Case, accents, spaces and punctuation do not count."""
    required: bool = False
    is_number: bool = False
    units: tuple[str, ...] = ()
    """What may end a heading without brackets, as in `length_km`."""
    repeats: bool = False
    """Whether it may fill several columns, as in `Function 1` and `Function 2`."""
    is_limit: bool = False
    """Whether its number may follow a sign of "at most", as in `< 20 ms`."""


@dataclass(frozen=True)
class Column:
    """A column, as its heading describes it."""

    index: int
    heading: str
    unit: str = ""
    unit_index: int | None = None
    """Of the column that gives each row's unit, as `Length unit` does after `Length`."""


@dataclass(frozen=True)
class Header:
    """The row of headings, and where each field stands under it."""

    delimiter: str
    headings: list[str]
    line: int
    next_line: int
    columns: dict[str, list[Column]]

    @property
    def unused(self) -> list[str]:
        read = [column for columns in self.columns.values() for column in columns]
        used = {index for column in read for index in (column.index, column.unit_index)}
        return [text for index, text in enumerate(self.headings) if text and index not in used]


def find_header(text: str, fields: Mapping[str, Field], chosen: Mapping[str, str] | None) -> Header:
    """The first rows may be titles. `chosen` has the user's own headings, if they can give any."""
    own = chosen or {}
    if text.lstrip().startswith("<"):
        raise InputError("this is HTML or XML, not a table. Save it as CSV or .xlsx")
    required = [name for name, field in fields.items() if field.required or name in own]
    headers = [
        Header(delimiter, row, line, next_line, find_columns(row, fields, own))
        for delimiter in _DELIMITERS
        for (line, row), (next_line, _) in itertools.pairwise(_first_rows(text, delimiter))
        if any(row) and len(row) <= _MOST_COLUMNS
    ]
    if not headers:
        raise InputError(f"found no row of headings, with at most {_MOST_COLUMNS:,} columns")
    best = max(
        headers,
        key=lambda header: (
            sum(name in header.columns for name in required),
            header.delimiter != " ",  # or a title's words could pass for headings
            len(header.columns),
            header.delimiter != " " and sum(map(bool, header.headings)) > 1,
        ),
    )
    for name in required:
        if name not in best.columns:
            wanted = [own[name]] if name in own else fields[name].spellings
            advice = f". Name it with --column {name}=HEADING" if chosen is not None else ""
            raise InputError(
                f"no column gives the {name}: none of {quoted_list(best.headings, 10)} is headed "
                f"{' or '.join(map(quoted, wanted[:3]))}{advice}",
                best.line,
            )
    for name, (first, *others) in best.columns.items():
        if others and not fields[name].repeats:
            both = quoted_list([column.heading for column in (first, *others)])
            raise InputError(f"the columns {both} all give the {name}. Keep one", best.line)
    return best


def likely_columns(
    fields: Mapping[str, Field], found: Collection[str], unused: Sequence[str]
) -> Iterator[str]:
    """A warning for each missing figure that a heading hints at, as `Circuit bandwidth` does."""
    words = {heading: set(re.findall("[a-z]+", heading.casefold())) for heading in unused}
    for name, field in fields.items():
        spellings = set(map(heading_key, field.spellings))
        likely = [quoted(heading) for heading in unused if words[heading] & spellings]
        if likely and field.is_number and name not in found:
            first = likely[0]
            yield f"{first} was skipped. If it gives the {name}, pass --column {name}={first}"


def heading_key(text: str) -> str:
    """What is left of a heading when spelling does not count."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())


def _first_rows(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    """And one that stands for the end of the text, so that each has a next."""
    rows = []
    with suppress(InputError):  # The wrong separator makes nonsense of quotes.
        for line, row in itertools.islice(numbered_rows(text, delimiter), _SEARCHED_ROWS):
            rows.append((line, [" ".join(cell.split()) for cell in row]))
    return [*rows, (text.count("\n") + 1, [])][:_SEARCHED_ROWS]


def find_columns(
    row: Sequence[str], fields: Mapping[str, Field], chosen: Mapping[str, str]
) -> dict[str, list[Column]]:
    """Each field takes the likeliest spelling that the row has. The user's choices go first."""
    found: dict[str, list[Column]] = {}
    left = [(index, heading, _stem(heading)) for index, heading in enumerate(row) if heading]
    stems = " ".join(stem for *_, stem in left)
    for name in sorted(fields, key=lambda name: name not in chosen):
        for spelling in [chosen[name]] if name in chosen else fields[name].spellings:
            if _stem(spelling) not in stems:  # spares a pattern for each of many spellings
                continue
            ending = _ending(fields[name])
            pattern = re.compile(re.escape(_stem(spelling)) + ending, re.IGNORECASE)
            columns = [
                Column(index, heading, _unit(heading, match["unit"]), _unit_index(row, index))
                for index, heading, stem in left
                if (match := pattern.fullmatch(stem))
            ]
            if name in chosen:  # "Length (km)" may stand beside "Length (mi)"
                columns = [each for each in columns if each.heading == spelling] or columns
            if columns:
                found[name] = columns
                taken = {column.index for column in columns}
                left = [each for each in left if each[0] not in taken]
                break
    return found


@lru_cache(maxsize=4096)
def _stem(heading: str) -> str:
    return heading_key(_BRACKETED.sub("", heading)) or heading_key(heading)


def _ending(field: Field) -> str:
    units = "|".join(map(heading_key, field.units))
    return (r"\d*" if field.repeats else "") + rf"(?:(?:in)?(?P<unit>{units}))?"


def _unit(heading: str, ending: str | None) -> str:
    """As the heading spells it, since MB is not Mb."""
    if bracketed := _BRACKETED.search(heading):
        return bracketed[1].strip().removeprefix("in ")
    if not ending:
        return "%" if "%" in heading else ""
    spelt = re.search(r"\W*".join(ending) + r"(?=\W*$)", heading, re.IGNORECASE)
    return spelt[0] if spelt else ending


def _unit_index(row: Sequence[str], index: int) -> int | None:
    following = _stem("".join(row[index + 1 : index + 2])).removeprefix(_stem(row[index]))
    return index + 1 if following in ("unit", "units") else None
