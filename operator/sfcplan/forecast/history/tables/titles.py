"""What the rows above a table say about it."""

import re
from contextlib import suppress
from zoneinfo import ZoneInfo

from sfcplan.forecast.history.quantities import statistic_in
from sfcplan.forecast.history.tables.layout import TableLayout
from sfcplan.tables.cells.numbers import cell_kind
from sfcplan.tables.cells.units import Unit, parse_unit, rate_unit_in

_ABOUT_THE_UNIT = re.compile(r"vertical label|\bunits?\b", re.IGNORECASE)
_ABOUT_THE_ZONE = re.compile(r"time ?zone|zeitzone|\btimes\b", re.IGNORECASE)
_SUM = re.compile(r"(?<![a-z])sum(?![a-z(])", re.IGNORECASE)
_ZONE_NAME = re.compile(r"\b[A-Z][a-z]+(/[A-Z][A-Za-z_-]+){1,2}")
_OFFSET = re.compile(
    r"(?<![a-z])(?:utc|gmt)(?![a-z])(?: ?([-+]\d\d?)(?::?00)?)?(?! ?[-+:\d])", re.IGNORECASE
)


def stated_unit(layout: TableLayout) -> Unit | None:
    """From a row that is about the unit, or a cell that is nothing else."""
    units = {
        rate_unit_in(cell)[0]
        for row in layout.above
        for cell in row
        if _ABOUT_THE_UNIT.search(" ".join(row)) or parse_unit(cell.strip("()[]"))
    } - {None}
    return units.pop() if len(units) == 1 else None


def stated_statistic(layout: TableLayout, index: int) -> str | None:
    """Whether a column holds averages or maxima, by its heading or by the text above it."""
    texts = [layout.header[index]]
    for row in layout.above:
        if "number" not in map(cell_kind, row):  # with a number, it sums the table up
            has_a_cell_per_column = len(row) == layout.width > 2 and row[index]
            texts += [row[index]] if has_a_cell_per_column else row
    for text in texts:
        if _SUM.search(text):
            return None
        if statistic := statistic_in(text):
            return statistic
    return None


def stated_zone(layout: TableLayout) -> ZoneInfo | None:
    """From the heading of the time column, or a row that is about the zone."""
    heading = " ".join(layout.header[index] for index in layout.time_columns)
    for text in (heading, *filter(_ABOUT_THE_ZONE.search, map(" ".join, layout.above))):
        with suppress(KeyError, ValueError, OSError):
            if name := _ZONE_NAME.search(text):
                return ZoneInfo(name[0])
        with suppress(KeyError):
            if offset := _OFFSET.search(text):
                hours = int(offset[1] or 0)
                return ZoneInfo(f"Etc/GMT{-hours:+}" if hours else "UTC")  # POSIX flips the sign
    return None
