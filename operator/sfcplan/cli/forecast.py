"""`sfcplan forecast`: TrafficForecast manifests from traffic history."""

import re
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from sfcplan.cli import history
from sfcplan.cli.console import BAD_INPUT, fail, say, write
from sfcplan.cli.options import duration, with_option_groups

if TYPE_CHECKING:
    from sfcplan.forecast.peaks import Method
    from sfcplan.forecast.series import Series

_DEFAULT_INTERVAL_SECONDS = 3 * 3600
_PERIODS = {"daily": "24h", "weekly": "168h"}
_INCOMPLETE_SHOWN = 10


@with_option_groups
def command(
    file: Annotated[
        Path, Argument(metavar="FILE", help="A monitoring tool's export, gzipped or not, or -.")
    ],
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
    skip_incomplete: Annotated[
        bool, Option("--skip-incomplete", help="Leave out series that have an empty interval.")
    ] = False,
    *,
    reading: history.ReadingOptions,
) -> None:
    """Write TrafficForecast manifests from traffic history.

    Reads tables, as text or .xlsx, and the exports of Azure Monitor, Cacti, CloudWatch, Datadog,
    Grafana, InfluxDB, MRTG, Prometheus, PRTG, rrdtool, sadf, vnstat and Zabbix. What was
    understood, and a back-test on the last days, go to standard error.
    """
    method = _method(period, intervals, time_zone, percentile, headroom)
    _forecast(history.read(file, reading, time_zone), method, reading.name, skip_incomplete)


def _forecast(
    series: list["Series"], method: "Method", name: str | None, skip_incomplete: bool
) -> None:
    from sfcplan.forecast.batch import Batch

    batch = Batch(series, method, name)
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
    history.zone("--time-zone", time_zone)
    if intervals is None:
        intervals = max(Cycle().intervals, length // _DEFAULT_INTERVAL_SECONDS)
    if not 1 <= intervals <= limits.PEAKS:
        fail(BAD_INPUT, f"--intervals: must be from 1 to {limits.PEAKS:,}")
    if not 1 <= percentile <= 100:
        fail(BAD_INPUT, "--percentile: must be from 1 to 100, such as 95")
    if not re.fullmatch(r"[0-9]{1,3}(\.[0-9]+)? ?%?", headroom):
        fail(BAD_INPUT, "--headroom: must be a percentage below 1000, such as 20")
    return Method(Cycle(length, intervals, time_zone), percentile, float(headroom.rstrip(" %")))
