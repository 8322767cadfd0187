"""`sfcplan plan`"""

from typing import Annotated, Literal

import typer

from sfcplan.cli import planning, sources
from sfcplan.cli.console import say, show, write


def command(
    paths: planning.Paths,
    algorithm: planning.AlgorithmOption = None,
    effort: planning.EffortOption = None,
    seed: planning.SeedOption = None,
    time_limit: planning.TimeLimitOption = None,
    start_from: planning.FromOption = None,
    keep_free: planning.KeepFreeOption = None,
    output: Annotated[
        Literal["table", "json", "csv"],
        typer.Option("--output", "-o", help="json is the plan document; csv is what to reserve."),
    ] = "table",
) -> None:
    """Find the cheapest plan for the manifests."""
    if start_from:
        sources.refuse_two_pipes(*paths, start_from)
    problem, settings = planning.read_problem(paths)
    settings = planning.override(settings, algorithm, effort, seed, time_limit, keep_free)
    earlier = sources.read_layout(start_from) if start_from else None
    plan = planning.make_plan(problem, settings, earlier)

    from sfcplan.report.summary import replan_note, summary

    if output == "json":
        from sfcplan.api.document import dump_plan

        write(dump_plan(plan))
    elif output == "csv":
        from sfcplan.report.reservations import reservations_csv

        write(reservations_csv(plan))
    else:
        show(summary(plan))
    if output != "table" and (note := replan_note(plan)):
        say(note)
    planning.exit_if_unplaced(plan)
