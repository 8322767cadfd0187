"""What the readers of each format share: the user's options, their notes and their result."""

from dataclasses import dataclass, field
from typing import Literal
from zoneinfo import ZoneInfo

from sfcplan.common.decoding import MIB
from sfcplan.forecast.history.amounts import Amounts
from sfcplan.forecast.history.stamps import Times
from sfcplan.forecast.history.units import Unit

# Twice what ten million samples take in the wordiest layout, one to a row.
MAX_BYTES = 1024 * MIB
MAX_SAMPLES = 30_000_000
MAX_SERIES = 20_000


@dataclass(frozen=True)
class Options:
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
    decimal_mark: Literal[".", ","] | None = None
    encoding: str | None = None


@dataclass
class Notes:
    """What was understood, and what the user should check."""

    understood: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class TrafficColumn:
    index: int
    label: str
    unit: Unit | None


@dataclass(frozen=True, eq=False)
class RawSeries:
    label: str
    times: Times
    amounts: Amounts
    unit: Unit | None = None
    """The unit that the file gives to numbers that carry none themselves."""
