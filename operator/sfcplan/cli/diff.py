"""`sfcplan diff`"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from sfcplan.cli import planning, sources
from sfcplan.cli.console import BAD_INPUT, FAILED, fail, say, show, write
from sfcplan.cli.options import parsed
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Settings

_SIDE = "A folder or file of manifests, a plan document, or - for stdin."


def command(
    old: Annotated[Path, typer.Argument(metavar="OLD", help=_SIDE)],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The same, after the change.")],
    output: Annotated[
        Literal["table", "markdown", "json"],
        typer.Option("--output", "-o", help="markdown is a pull-request comment."),
    ] = "table",
    fail_above: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LIMIT",
            help="Exit with 1 if the cost rises by more: 5%, or 200 for an amount per month. "
            "May be repeated.",
        ),
    ] = None,
    start_from: Annotated[
        Path | None,
        typer.Option("--from", metavar="PLAN.json", help="Plan OLD's manifests from this plan."),
    ] = None,
    algorithm: planning.AlgorithmOption = None,
    effort: planning.EffortOption = None,
    seed: planning.SeedOption = None,
    time_limit: planning.TimeLimitOption = None,
) -> None:
    """Show what a change does to cost, commitments and placement.

    NEW's manifests are planned as the operator would plan them: starting from OLD's plan.
    """
    from sfcplan.analysis.cost_limit import CostLimit
    from sfcplan.analysis.diff import Diff
    from sfcplan.report.diff.comment import compose
    from sfcplan.report.diff.document import as_json
    from sfcplan.report.diff.markdown import as_markdown
    from sfcplan.report.diff.terminal import as_table

    limits = [parsed("--fail-above", text, CostLimit.parse) for text in fail_above or ()]
    adjust = partial(
        planning.override, algorithm=algorithm, effort=effort, seed=seed, time_limit=time_limit
    )
    diff = Diff(*_plans(old, new, start_from, adjust))
    exceeded = [limit for limit in limits if limit.is_exceeded_by(diff.per_month)]

    if output == "json":
        write(as_json(diff, exceeded))
    elif output == "markdown":
        write(as_markdown(compose(diff, exceeded)))
    else:
        show(as_table(compose(diff, exceeded)))
    if exceeded:
        fail(FAILED, f"The cost rises by more than {exceeded[0]}.")
    planning.exit_if_unplaced(diff.new)


def _plans(
    old_path: Path, new_path: Path, start_from: Path | None, adjust: Callable[[Settings], Settings]
) -> tuple[Plan, Plan]:
    sources.refuse_two_pipes(old_path, new_path, start_from)
    # Both are read first, so that a typo in NEW does not wait for the plan of OLD.
    old, new = _read("OLD", old_path), _read("NEW", new_path)
    was, now = ((side[0] if isinstance(side, tuple) else side).currency for side in (old, new))
    if was != now:
        fail(BAD_INPUT, f"{old_path} is in {was} and {new_path} in {now}: use one currency")

    if isinstance(old, tuple):
        earlier = sources.read_layout(start_from) if start_from else None
        say(f"Planning {old_path}")
        old_plan = planning.make_plan(old[0], adjust(old[1]), earlier)
    elif start_from:
        fail(BAD_INPUT, f"--from: {old_path} is a plan already")
    else:
        old_plan = old

    if not isinstance(new, tuple):
        return old_plan, new
    problem, settings = new[0], adjust(new[1])
    if isinstance(old, tuple) and (old[0].digest, adjust(old[1])) == (problem.digest, settings):
        return old_plan, old_plan  # the operator never solves an unchanged problem again
    say(f"Planning {new_path}")
    return old_plan, planning.make_plan(problem, settings, old_plan)


def _read(side: str, path: Path) -> Plan | tuple[Problem, Settings]:
    try:
        return sources.read_plan_or_problem(path)
    except typer.Exit:
        # A fault of the whole, such as a missing topology, names no file.
        say(f"{side} ({path}) cannot be used.")
        raise
