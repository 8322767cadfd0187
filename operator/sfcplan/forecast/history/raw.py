"""What the readers of each format share: the user's options and their result."""

from dataclasses import dataclass, field
from typing import Literal
from zoneinfo import ZoneInfo

from sfcplan.common.decoding import MIB
from sfcplan.common.reading import InputError
from sfcplan.tables.cells.numbers import Numbers
from sfcplan.tables.cells.timestamps import Timestamps
from sfcplan.tables.cells.units import Unit
from sfcplan.tables.options import TableOptions

# Twice what ten million samples take in the wordiest layout, one to a row.
MAX_BYTES = 1024 * MIB
MAX_SAMPLES = 30_000_000
MAX_SERIES = 20_000


def check_series_count(count: int) -> None:
    if count > MAX_SERIES:
        raise InputError(f"the file holds more than {MAX_SERIES:,} series, the limit")


@dataclass(frozen=True)
class ReadOptions:
    """What a file may leave open. Each field is the command-line option of the same name."""

    time_zone: ZoneInfo = field(default_factory=lambda: ZoneInfo("UTC"))
    file_time_zone: ZoneInfo | None = None
    unit: Unit | None = None
    step_seconds: float | None = None
    counter: bool = False
    columns: tuple[str, ...] = ()
    time_column: str | None = None
    series_columns: tuple[str, ...] = ()
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    table: TableOptions = field(default_factory=TableOptions)


@dataclass(frozen=True)
class TrafficColumn:
    """A column that holds traffic, with the unit that the table gives it."""

    index: int
    label: str
    unit: Unit | None
    statistic: str | None = None


@dataclass(frozen=True, eq=False)
class RawSeries:
    """A series in the file's own unit and time."""

    label: str
    times: Timestamps
    numbers: Numbers
    unit: Unit | None = None
    """The unit that the file gives to numbers that carry none themselves."""
    statistic: str | None = None
    """How the tool made one sample of many. See `statistics`."""
    step_seconds: float | None = None
    """The time that one volume covers, if the file states it."""
