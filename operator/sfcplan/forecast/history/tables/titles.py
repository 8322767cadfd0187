"""What the rows above a table say about it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from zoneinfo import ZoneInfo

from sfcplan.forecast.history.quantities import statistic_in
from sfcplan.forecast.history.statistics import names_a_sum
from sfcplan.forecast.history.tables.layout import TableLayout
from sfcplan.tables.cells.numbers import cell_kind
from sfcplan.tables.cells.units import Unit, parse_unit, rate_unit_in

_ABOUT_THE_UNIT = re.compile(r"vertical label|\bunits?\b", re.IGNORECASE)
_ABOUT_THE_ZONE = re.compile(r"time ?zone|zeitzone|\btimes\b", re.IGNORECASE)
_ABOUT_THE_STATISTIC = re.compile(r"\bstat(istic)?s?\b|aggregat|metric", re.IGNORECASE)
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


def stated_statistics(layout: TableLayout) -> list[str | None]:
    """For each column, whether it holds averages or maxima, by its heading or the table's text."""
    shared: list[str] = []
    for index, heading in enumerate(layout.header):
        if _ABOUT_THE_STATISTIC.search(heading):
            cells = {row[index] for row in layout.sample}
            shared += cells if len(cells) == 1 else ()
    by_column = [layout.header]
    for row in layout.above:
        if "number" in map(cell_kind, row):
            continue  # it sums the table up
        if len(row) == layout.width and sum(map(bool, row)) > 2:
            by_column.append(row)
        else:
            shared += row
    of_all = _statistic(shared, None)
    return [_statistic(texts, of_all) for texts in zip(*by_column, strict=True)]


def _statistic(texts: Sequence[str], otherwise: str | None) -> str | None:
    for text in texts:
        if names_a_sum(text):
            return None
        if statistic := statistic_in(text):
            return statistic
    return otherwise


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
