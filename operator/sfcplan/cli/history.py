"""For the commands that read traffic history: the options that say how, and the reading."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal
from zoneinfo import ZoneInfo

from typer import Option

from sfcplan.cli.options import duration, parsed
from sfcplan.cli.reading import TableFlags, opened, stem

if TYPE_CHECKING:
    from sfcplan.forecast.series import Series
    from sfcplan.tables.cells.units import Unit


@dataclass(frozen=True)
class ReadingOptions(TableFlags):
    """What a file of history may leave open, and which part of it is wanted."""

    column: Annotated[
        list[str] | None, Option(metavar="NAME", help="Only this series. May be repeated.")
    ] = None
    unit: Annotated[
        str | None,
        Option(metavar="U", help="Of bare numbers: bps, Mbps, B/s, or per step: bytes, MB."),
    ] = None
    lookback: Annotated[
        str | None, Option(metavar="DURATION", help="Only the newest history, such as 336h.")
    ] = None
    name: Annotated[
        str | None, Option(help="The forecast's name, or the start of each if there are several.")
    ] = None
    file_time_zone: Annotated[
        str | None, Option(metavar="ZONE", help="Of times that name none.  [default: the cycle's]")
    ] = None
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, Option(help="How to read 03/04/25.")
    ] = None
    step: Annotated[
        str | None, Option(metavar="DURATION", help="The time that one volume covers, such as 5m.")
    ] = None
    counter: Annotated[
        bool, Option("--counter", help="The values are running totals, which may wrap: ifInOctets.")
    ] = False
    time_column: Annotated[
        str | None, Option(metavar="NAME", help="The column of time stamps.")
    ] = None
    series_column: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="What tells series apart: a heading or a column's number. May be repeated.",
        ),
    ] = None


def read(file: Path, reading: ReadingOptions, time_zone: str) -> list["Series"]:
    """On the wall clock of the cycle's time zone. Says what was understood."""
    from sfcplan.forecast.history.raw import ReadOptions
    from sfcplan.forecast.history.reading import read_history
    from sfcplan.forecast.series import newest

    file_zone = reading.file_time_zone
    options = ReadOptions(
        time_zone=ZoneInfo(time_zone),
        file_time_zone=None if file_zone is None else zone("--file-time-zone", file_zone),
        unit=None if reading.unit is None else parsed("--unit", reading.unit, _unit),
        step_seconds=_span("--step", reading.step),
        counter=reading.counter,
        columns=tuple(reading.column or ()),
        time_column=reading.time_column,
        series_columns=tuple(reading.series_column or ()),
        date_order=reading.date_order,
        table=reading.table_options(),
    )
    lookback_seconds = _span("--lookback", reading.lookback)
    with opened(file) as (stream, notes):
        history = read_history(stream, stem(file, "traffic"), options, notes)
    return newest(history, lookback_seconds) if lookback_seconds else history


def zone(option: str, name: str) -> ZoneInfo:
    from sfcplan.api.policy import check_zone

    return ZoneInfo(parsed(option, name, check_zone))


def _unit(text: str) -> "Unit":
    from sfcplan.tables.cells.units import parse_unit

    if unit := parse_unit(text):
        return unit
    raise ValueError(
        f'"{text}" is not a unit of traffic. Rates are bps, kbps, Mbps or Gbps in bits and B/s, '
        "kB/s or MB/s in bytes. Volumes per step are bytes, kB, MB, MiB or bits"
    )


def _span(option: str, text: str | None) -> float | None:
    from sfcplan.api.units import check_span

    return None if text is None else float(duration(option, text, check_span))
