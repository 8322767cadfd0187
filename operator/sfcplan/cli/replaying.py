"""What `replay` and `report --history` share: their options, and the way to a replay."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from zoneinfo import ZoneInfo

from typer import Option

from sfcplan.cli import history
from sfcplan.cli.console import BAD_INPUT, fail, say
from sfcplan.cli.options import duration
from sfcplan.cli.reading import blaming
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Bursting

if TYPE_CHECKING:
    from sfcplan.analysis.replay.results import Replay


@dataclass(frozen=True)
class ReplayOptions:
    """Which samples count, and how instances burst."""

    since: Annotated[
        str | None,
        Option(
            metavar="DATE",
            help="Count from here, as in 2026-02-09 or 2026-02-09T06:00, in the cycle's time zone. "
            "Earlier samples are seen, but not counted.",
        ),
    ] = None
    target_utilization: Annotated[
        int | None,
        Option(min=1, max=100, metavar="PERCENT", help="In place of the policy's, or of 80."),
    ] = None
    window: Annotated[
        str | None, Option(metavar="DURATION", help="In place of the policy's, or of 30m.")
    ] = None


class Replayer:
    """Reads and checks the history at once, since making the plan may take minutes."""

    def __init__(
        self,
        file: Path,
        problem: Problem,
        bursting: Bursting,
        options: ReplayOptions,
        reading: history.ReadingOptions,
    ) -> None:
        from sfcplan.analysis.replay.measurements import measure

        self._file, self._problem, self._bursting = file, problem, _override(bursting, options)
        zone = problem.cycle.time_zone
        since = None if options.since is None else _moment(options.since, ZoneInfo(zone))
        series = history.read(file, reading, zone)
        with blaming(file):
            self._measurements = measure(problem, series, since, reading.name)
        say(*(f"Warning: {warning}" for warning in self._measurements.warnings))

    def replay(self, plan: Plan) -> "Replay":
        from sfcplan.analysis.replay.simulation import replay

        with blaming(self._file):
            return replay(self._problem, plan, self._measurements, self._bursting)


def _override(bursting: Bursting, options: ReplayOptions) -> Bursting:
    from sfcplan.api.policy import check_window

    if options.window is not None:
        seconds = int(duration("--window", options.window, check_window))
        bursting = replace(bursting, window_seconds=seconds)
    return replace(bursting, target_percent=options.target_utilization or bursting.target_percent)


def _moment(text: str, zone: ZoneInfo) -> int:
    try:
        moment = datetime.fromisoformat(text.strip())
        return int(moment.replace(tzinfo=moment.tzinfo or zone).timestamp())
    except (ValueError, OverflowError):
        fail(BAD_INPUT, f'--since: "{text}" is not a date. Write 2026-02-09 or 2026-02-09T06:00')
