"""`sfcplan replay`"""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from sfcplan.cli import history, planning, sources
from sfcplan.cli.console import BAD_INPUT, fail, say, show, write
from sfcplan.cli.options import with_option_groups
from sfcplan.cli.reading import blaming
from sfcplan.cli.replaying import Replayer, ReplayOptions
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Effort, Settings

if TYPE_CHECKING:
    from sfcplan.analysis.replay.advice import Advice
    from sfcplan.analysis.replay.results import Replay
    from sfcplan.forecast.peaks import Method


@with_option_groups
def command(
    paths: planning.Paths,
    *,
    file: Annotated[
        Path,
        typer.Option(
            "--history", metavar="FILE", help="Measured traffic, in any form that forecast reads."
        ),
    ],
    plan_path: sources.PlanOption = None,
    options: ReplayOptions,
    max_unserved: Annotated[
        str | None,
        typer.Option(
            metavar="PERCENT",
            help="Find the cheapest percentile and target that leave at most this unserved, such "
            "as 0.1. It forecasts from the history before --since.",
        ),
    ] = None,
    output: Annotated[Literal["table", "json", "csv"], typer.Option("--output", "-o")] = "table",
    algorithm: planning.AlgorithmOption = None,
    effort: planning.EffortOption = None,
    seed: planning.SeedOption = None,
    time_limit: planning.TimeLimitOption = None,
    keep_free: planning.KeepFreeOption = None,
    reading: history.ReadingOptions,
) -> None:
    """Show what measured traffic would have done to the plan.

    Each series stands in for the forecast of the same name. The plan alone, the plan with bursting
    and a plain autoscaler are each given their cost and the traffic that they leave unserved.
    """
    sources.refuse_two_pipes(*paths, plan_path, file)
    if plan_path and keep_free:
        fail(BAD_INPUT, "--keep-free: applies to a plan that is made here, so not with --plan")
    limit = None if max_unserved is None else _percent(max_unserved)
    if limit is not None and options.since is None:
        fail(BAD_INPUT, "--max-unserved: needs --since, as it forecasts from the history before it")
    problem, stated, bursting = planning.read_domain(paths)
    settings = planning.override(stated, algorithm, effort, seed, time_limit, keep_free)
    plan = sources.read_plan_of(problem, plan_path) if plan_path else None
    replayer = Replayer(file, problem, bursting, options, reading)
    replay = replayer.replay(plan or planning.make_plan(problem, settings))

    advice = None
    if limit is not None:
        hurried = planning.override(settings, effort=effort or Effort.QUICK, keep_free=0)
        with blaming(file):
            advice = _advise(problem, replay, limit, hurried)

    from sfcplan.report.replay.document import as_csv, as_json
    from sfcplan.report.replay.terminal import as_table

    if output == "table":
        show(as_table(replay, advice))
    else:
        write((as_json if output == "json" else as_csv)(replay, advice))
    planning.exit_if_unplaced(replay.plan)


def _advise(problem: Problem, replay: "Replay", limit: float, settings: Settings) -> "Advice":
    with planning.solving() as report:
        from sfcplan.analysis.replay.advice import advise
        from sfcplan.solvers import solve

        def make_plan(variant: Problem, method: "Method") -> Plan:
            report(f"Trying {method.describe()}", None)
            return solve(variant, settings)

        advice = advise(problem, replay, limit, make_plan)
    say(*(f"Warning: {warning}" for warning in advice.warnings))
    return advice


def _percent(text: str) -> float:
    if not re.fullmatch(r"(?=\.?[0-9])[0-9]{0,2}(\.[0-9]+)? ?%?", text):
        fail(BAD_INPUT, "--max-unserved: must be a percentage below 100, such as 0.1")
    return float(text.rstrip(" %"))
