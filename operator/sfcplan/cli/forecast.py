"""`sfcplan forecast`: TrafficForecast manifests from traffic history."""

import re
import sys
import time
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal
from zoneinfo import ZoneInfo

from typer import Argument, Option

from sfcplan.cli.console import BAD_INPUT, fail, say, write
from sfcplan.cli.options import duration, parsed

if TYPE_CHECKING:
    from sfcplan.forecast.history.cells.units import Unit
    from sfcplan.forecast.history.raw import ReadOptions
    from sfcplan.forecast.peaks import Method
    from sfcplan.forecast.series import Series

_DEFAULT_INTERVAL_SECONDS = 3 * 3600
_PERIODS = {"daily": "24h", "weekly": "168h"}
_DECIMAL_MARKS: dict[str | None, Literal[".", ","]] = {"point": ".", "comma": ","}
_INCOMPLETE_SHOWN = 10


def command(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A monitoring tool's export, gzipped or not, or -.")
    ],
    column: Annotated[
        list[str] | None, Option(metavar="NAME", help="Only this series. May be repeated.")
    ] = None,
    unit: Annotated[
        str | None,
        Option(metavar="U", help="Of bare numbers: bps, Mbps, B/s, or per step: bytes, MB."),
    ] = None,
    intervals: Annotated[
        int | None, Option(help="Peaks per cycle.  [default: 8, or 56 in a week]")
    ] = None,
    percentile: Annotated[float, Option(help="Of each interval's samples.")] = 95,
    headroom: Annotated[str, Option(metavar="PERCENT", help="Added to each peak.")] = "0",
    period: Annotated[
        str, Option(metavar="DURATION", help="The cycle: 24h, or 168h for a week.")
    ] = "24h",
    time_zone: Annotated[
        str, Option(metavar="ZONE", help="The cycle's, as in the PlacementPolicy.")
    ] = "UTC",
    lookback: Annotated[
        str | None, Option(metavar="DURATION", help="Only the newest history, such as 336h.")
    ] = None,
    name: Annotated[
        str | None, Option(help="The forecast's name, or the start of each if there are several.")
    ] = None,
    skip_incomplete: Annotated[
        bool, Option("--skip-incomplete", help="Leave out series that have an empty interval.")
    ] = False,
    file_time_zone: Annotated[
        str | None, Option(metavar="ZONE", help="Of times that name none.  [default: --time-zone]")
    ] = None,
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None, Option(help="How to read 03/04/25.")
    ] = None,
    decimal: Annotated[
        Literal["point", "comma"] | None, Option(help="What marks decimals, as in 1,234.")
    ] = None,
    step: Annotated[
        str | None, Option(metavar="DURATION", help="The time that one volume covers, such as 5m.")
    ] = None,
    counter: Annotated[
        bool, Option("--counter", help="The values are running totals, such as ifHCInOctets.")
    ] = False,
    time_column: Annotated[
        str | None, Option(metavar="NAME", help="The column of time stamps.")
    ] = None,
    series_column: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="In a long table, what tells series apart. May be repeated."),
    ] = None,
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="A legacy code page, such as cp1251.")
    ] = None,
) -> None:
    """Write TrafficForecast manifests from traffic history.

    Reads tables and the exports of Cacti, Grafana, PRTG, CloudWatch, MRTG and Prometheus. What
    was understood, and a back-test on the last days, go to standard error.
    """
    from sfcplan.forecast.history.raw import ReadOptions
    from sfcplan.forecast.series import newest

    method = _method(period, intervals, time_zone, percentile, headroom)
    file_zone = None if file_time_zone is None else _zone("--file-time-zone", file_time_zone)
    options = ReadOptions(
        time_zone=ZoneInfo(time_zone),
        file_time_zone=file_zone,
        unit=None if unit is None else parsed("--unit", unit, _unit),
        step_seconds=_span("--step", step),
        counter=counter,
        columns=tuple(column or ()),
        time_column=time_column,
        series_columns=tuple(series_column or ()),
        date_order=date_order,
        decimal_mark=_DECIMAL_MARKS.get(decimal),
        encoding=encoding,
    )
    lookback_seconds = _span("--lookback", lookback)
    history = _read(file, options)
    if lookback_seconds:
        history = newest(history, lookback_seconds)
    _forecast(history, method, name, skip_incomplete)


def _read(file: Path, options: "ReadOptions") -> list["Series"]:
    from sfcplan.forecast.history.raw import Notes
    from sfcplan.forecast.history.reading import read_history
    from sfcplan.forecast.series import HistoryError

    piped = str(file) == "-"
    place = "<stdin>" if piped else str(file)
    name = "traffic" if piped else Path(re.sub(r"(?i)\.gz$", "", file.name)).stem
    notes = Notes()
    try:
        with nullcontext(sys.stdin.buffer) if piped else file.open("rb") as stream:
            history = read_history(stream, name, options, notes)
    except OSError as error:
        fail(BAD_INPUT, f"{place}: cannot be read: {error.strerror}")
    except HistoryError as error:
        fail(BAD_INPUT, f"{place}{f':{error.line}' if error.line else ''}: {error}")
    say(*notes.understood, *(f"Warning: {warning}" for warning in notes.warnings))
    return history


def _forecast(
    history: list["Series"], method: "Method", name: str | None, skip_incomplete: bool
) -> None:
    from sfcplan.forecast.batch import Batch

    batch = Batch(history, method, name)
    shown, more = batch.incomplete[:_INCOMPLETE_SHOWN], len(batch.incomplete) - _INCOMPLETE_SHOWN
    shown += [f"and so have {more:,} more series"] if more > 0 else []
    if batch.incomplete and not (skip_incomplete and batch):
        skip = ", or --skip-incomplete for the other series" if batch else ""
        advice = f"An empty interval has no peak. Use more history or fewer --intervals{skip}"
        fail(BAD_INPUT, *shown, advice)
    say(*(f"Warning: left out: {line}" for line in shown))
    say(*batch.summary(), *(f"Warning: {warning}" for warning in batch.warnings(int(time.time()))))
    write(batch.manifests())


def _method(
    period: str, intervals: int | None, time_zone: str, percentile: float, headroom: str
) -> "Method":
    from sfcplan.api import limits
    from sfcplan.api.units import check_period, check_span
    from sfcplan.forecast.peaks import Method
    from sfcplan.model.cycle import Cycle

    length = int(duration("--period", _PERIODS.get(period, period), check_span, check_period))
    _zone("--time-zone", time_zone)
    if intervals is None:
        intervals = max(Cycle().intervals, length // _DEFAULT_INTERVAL_SECONDS)
    if not 1 <= intervals <= limits.PEAKS:
        fail(BAD_INPUT, f"--intervals: must be from 1 to {limits.PEAKS:,}")
    if not 1 <= percentile <= 100:
        fail(BAD_INPUT, "--percentile: must be from 1 to 100, such as 95")
    if not re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)? ?%?", headroom):
        fail(BAD_INPUT, "--headroom: must be a percentage below 1000, such as 20")
    return Method(Cycle(length, intervals, time_zone), percentile, float(headroom.rstrip(" %")))


def _zone(option: str, name: str) -> ZoneInfo:
    from sfcplan.api.policy import check_zone

    return ZoneInfo(parsed(option, name, check_zone))


def _unit(text: str) -> "Unit":
    from sfcplan.forecast.history.cells.units import parse_unit

    if unit := parse_unit(text):
        return unit
    raise ValueError(
        f'"{text}" is not a unit of traffic. Rates are bps, kbps, Mbps or Gbps in bits and B/s, '
        "kB/s or MB/s in bytes. Volumes per step are bytes, kB, MB, MiB or bits"
    )


def _span(option: str, text: str | None) -> float | None:
    from sfcplan.api.units import check_span

    return None if text is None else float(duration(option, text, check_span))
