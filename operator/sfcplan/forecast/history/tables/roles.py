"""What one column of a table holds, going by its heading and its first cells."""

import itertools
import re
from collections import Counter
from typing import Literal

from sfcplan.forecast.history import quantities
from sfcplan.forecast.history.tables import prtg
from sfcplan.forecast.history.tables.layout import TableLayout
from sfcplan.tables.cells.numbers import cell_kind
from sfcplan.tables.cells.shapes import shape_of
from sfcplan.tables.cells.time_formats import CLOCK_ALONE, is_numeric, match_timestamp
from sfcplan.tables.cells.units import names_other_quantity, parse_unit

_ID_HEADING = re.compile(r"(?i:(.*_)?(id|index|ifindex|(item|host|port)id))|.*[a-z]I[dD]")
# A column of traffic may be called so too.
_ID_OR_LINK_HEADING = re.compile(
    r".*[ -](id|index)|.*[ _](no\.?|nr|number)"
    r"|port|slot|vlan|asn|series|interface|link|sensor|unit",
    re.IGNORECASE,
)
_ONLY_TIME_HEADING = re.compile(
    r"(unix|start|end)?[ _]?(date|time|time ?stamp|epoch|ts)([ _]?(time|ms|s|utc))?( ?\(.*\))?",
    re.IGNORECASE,
)
_ROW_NUMBER_HEADINGS = ("", "#", "id", "index", "no", "no.", "row")
_CALENDAR_HEADING = re.compile(r"year|month|week(day)?|day|hour|minute", re.IGNORECASE)
_REMARK_HEADING = re.compile(r"(comment|note|remark|description|annotation)s?", re.IGNORECASE)

Role = Literal["traffic", "name", "identifier", "unit", "empty", "other quantity", "other"]


def find_roles(layout: TableLayout) -> dict[int, Role]:
    """For each column but those of the time."""
    roles = {
        index: _role(heading, [row[index] for row in layout.sample])
        for index, heading in enumerate(layout.header)
        if index not in layout.time_columns
    }
    if not prtg.is_prtg(layout):  # whose cells tell
        roles |= dict.fromkeys(_other_quantities(layout, roles), "other quantity")
    return roles


def _role(heading: str, cells: list[str]) -> Role:
    kinds = Counter(map(cell_kind, cells))
    kinds.pop("gap", None)
    if not kinds:
        return "other" if _REMARK_HEADING.fullmatch(heading) else "traffic" if heading else "empty"
    example = next(cell for cell in cells if cell_kind(cell) != "gap")
    stamp = match_timestamp(shape_of(example))
    is_called_time = _ONLY_TIME_HEADING.fullmatch(heading) is not None
    if stamp and (not is_numeric(stamp.string) or is_called_time):
        return "other"  # the end of the step, or its time in another spelling
    if ":" in example and CLOCK_ALONE.fullmatch(shape_of(example)):
        return "other"
    if heading.lower() in ("unit", "units") and not kinds["number"]:
        return "unit" if any(map(parse_unit, cells)) else "other"
    # A column with some numbers is traffic, so that its other cells are reported and not lost.
    if 4 * kinds["number"] < kinds.total():
        return "name" if kinds["text"] else "other"
    numbers_the_rows = cells in ([str(n + first) for n in range(len(cells))] for first in (0, 1))
    if numbers_the_rows and heading.lower() in _ROW_NUMBER_HEADINGS:
        return "other"
    repeats = len(set(cells)) <= max(1, len(cells) / 2)
    is_called_id = _ID_HEADING.fullmatch(heading) and (repeats or "." not in "".join(cells))
    if is_called_id or (repeats and _ID_OR_LINK_HEADING.fullmatch(heading)):
        return "identifier"
    if names_other_quantity(heading):
        return "other quantity"
    return "other" if is_called_time else "traffic"


def _other_quantities(layout: TableLayout, roles: dict[int, Role]) -> list[int]:
    headings = {index: layout.header[index] for index, role in roles.items() if role == "traffic"}
    among_metrics = quantities.are_metrics(headings.values())
    is_long = any(role in ("name", "identifier") for role in roles.values())
    others, guessed = [], []
    for index, heading in headings.items():
        cells = [row[index] for row in layout.sample if cell_kind(row[index]) == "number"]
        has_unit = any(cell[-1].isalpha() for cell in cells) or bool(
            parse_unit(layout.units[index].strip("()[]"))
        )
        if quantities.is_other_quantity(heading, has_unit=has_unit, among_metrics=among_metrics):
            others.append(index)
        elif (is_long and _is_a_limit(heading, cells)) or (
            not has_unit and (_is_a_percentage(heading, cells) or _counts_time(heading, cells))
        ):
            guessed.append(index)
    # A guess must leave some traffic to be a share, a limit or the time of.
    leaves_traffic = len(others) + len(guessed) < len(headings)
    return others + guessed if leaves_traffic else others


def _is_a_limit(heading: str, cells: list[str]) -> bool:
    """In a long table, each port has a speed of its own."""
    are_few = len(set(cells) - {"0"}) <= len(cells) / 10
    return quantities.may_be_a_limit(heading) and are_few and any(map(_is_not_zero, cells))


def _is_a_percentage(heading: str, cells: list[str]) -> bool:
    if not cells or not quantities.may_be_a_percentage(heading):
        return False
    return all(re.fullmatch(r"(\d?\d|100)([.,]\d+)?", cell) for cell in cells)


def _counts_time(heading: str, cells: list[str]) -> bool:
    """A column `day` may number the days, or hold the traffic of a forecast of that name."""
    if not _CALENDAR_HEADING.fullmatch(heading) or not all(map(str.isdecimal, cells)):
        return False
    steps = {int(later) - int(earlier) for earlier, later in itertools.pairwise(cells)}
    return len(steps) <= 3  # it stays, goes on, or starts again


def _is_not_zero(cell: str) -> bool:
    return re.search("[1-9]", cell) is not None
