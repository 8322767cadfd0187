"""`sfcplan diff`"""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sfcplan.cli import planning, sources
from sfcplan.cli.console import Status, fail, say, show, write
from sfcplan.model.settings import Settings

if TYPE_CHECKING:
    from sfcplan.model.plan import Plan
    from sfcplan.model.problem import Problem

_SIDE = "A folder or file of manifests, a plan document, or - for stdin."


class Output(StrEnum):
    TABLE = "table"
    MARKDOWN = "markdown"
    JSON = "json"


def command(
    old: Annotated[Path, typer.Argument(metavar="OLD", help=_SIDE)],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The same, after the change.")],
    output: Annotated[
        Output, typer.Option("--output", "-o", help="markdown is a pull-request comment.")
    ] = Output.TABLE,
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
    from sfcplan.analysis.cost_limit import Limit
    from sfcplan.analysis.diff import Diff
    from sfcplan.report.diff.comment import compose
    from sfcplan.report.diff.document import as_json
    from sfcplan.report.diff.markdown import as_markdown
    from sfcplan.report.diff.terminal import as_table

    try:
        limits = [Limit.parse(text) for text in fail_above or ()]
    except ValueError as error:
        fail(Status.BAD_INPUT, f"--fail-above: {error}")
    adjust = partial(
        planning.override, algorithm=algorithm, effort=effort, seed=seed, time_limit=time_limit
    )
    diff = Diff(*_plans(old, new, start_from, adjust))
    exceeded = [limit for limit in limits if limit.is_exceeded_by(diff.per_month)]

    if output is Output.JSON:
        write(as_json(diff, exceeded))
    elif output is Output.MARKDOWN:
        write(as_markdown(compose(diff, exceeded)))
    else:
        show(as_table(compose(diff, exceeded)))
    if exceeded:
        fail(Status.FAILED, f"The cost rises by more than {exceeded[0]}.")
    planning.exit_if_unplaced(diff.new)


def _plans(
    old_path: Path, new_path: Path, start_from: Path | None, adjust: Callable[[Settings], Settings]
) -> tuple["Plan", "Plan"]:
    sources.refuse_two_pipes(old_path, new_path)
    # Both are read first, so that a typo in NEW does not wait for the plan of OLD.
    old, new = _read("OLD", old_path), _read("NEW", new_path)
    was, now = ((side[0] if isinstance(side, tuple) else side).currency for side in (old, new))
    if was != now:
        fail(Status.BAD_INPUT, f"{old_path} is in {was} and {new_path} in {now}: use one currency")

    if isinstance(old, tuple):
        earlier = planning.read_layout(start_from) if start_from else None
        say(f"Planning {old_path}")
        old_plan = planning.make_plan(old[0], adjust(old[1]), earlier)
    elif start_from:
        fail(Status.BAD_INPUT, f"--from: {old_path} is a plan already")
    else:
        old_plan = old

    if not isinstance(new, tuple):
        return old_plan, new
    if isinstance(old, tuple) and (old[0].digest, adjust(old[1])) == (
        new[0].digest,
        adjust(new[1]),
    ):
        return old_plan, old_plan  # the operator never solves an unchanged problem again
    say(f"Planning {new_path}")
    return old_plan, planning.make_plan(new[0], adjust(new[1]), old_plan)


def _read(side: str, path: Path) -> "Plan | tuple[Problem, Settings]":
    try:
        return sources.read_plan_or_problem(path)
    except typer.Exit:
        # A fault of the whole, such as a missing topology, names no file.
        say(f"{side} ({path}) cannot be used.")
        raise
