"""What the commands that plan from files share: their options, and the way to a plan."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from sfcplan.analysis.outage.results import SiteLoss
from sfcplan.cli.console import BAD_INPUT, UNPLACED, fail, progress, say
from sfcplan.cli.options import nonzero_duration
from sfcplan.common.text import counted
from sfcplan.model.plan import Layout, Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Algorithm, Bursting, Effort, Settings

_FAULTS_SHOWN = 20

Paths = Annotated[
    list[Path],
    typer.Argument(
        metavar="PATH...", help="Manifests: a file (gzipped or not), a folder, or - for stdin."
    ),
]
AlgorithmOption = Annotated[
    Algorithm | None, typer.Option(case_sensitive=False, help="In place of the policy's.")
]
EffortOption = Annotated[
    Effort | None, typer.Option(case_sensitive=False, help="How much work Search does.")
]
SeedOption = Annotated[
    int | None, typer.Option(min=0, max=2**31 - 1, help="The seed of the random choices.")
]
TimeLimitOption = Annotated[
    str | None,
    typer.Option(metavar="DURATION", help="Take the best plan so far after this, such as 60s."),
]
FromOption = Annotated[
    Path | None,
    typer.Option("--from", metavar="PLAN.json", help="Repair this plan rather than start afresh."),
]
KeepFreeOption = Annotated[
    int | None,
    typer.Option(
        min=0,
        max=90,
        metavar="PERCENT",
        help="Plan without this share of each site's cores, as room to burst into.",
    ),
]


def read_problem(paths: list[Path], piped: bytes | None = None) -> tuple[Problem, Settings]:
    return read_domain(paths, piped)[:2]


def read_domain(
    paths: list[Path], piped: bytes | None = None
) -> tuple[Problem, Settings, Bursting]:
    """Files are the whole truth, so here any fault stops the command."""
    from sfcplan.manifests.files import read_manifests

    inputs = read_manifests(paths, piped=piped)
    say(*(f"Warning: {warning}" for warning in inputs.warnings))
    if inputs.problem is None or inputs.faults:
        say(*map(str, inputs.faults[:_FAULTS_SHOWN]))
        if (more := len(inputs.faults) - _FAULTS_SHOWN) > 0:
            say(f"and {more} more. `sfcplan validate` lists them all")
        fail(BAD_INPUT)
    return inputs.problem, inputs.settings, inputs.bursting


def override(
    settings: Settings,
    algorithm: Algorithm | None = None,
    effort: Effort | None = None,
    seed: int | None = None,
    time_limit: str | None = None,
    keep_free: int | None = None,
) -> Settings:
    if keep_free is not None:
        settings = replace(settings, keep_free_percent=keep_free)
    if time_limit is not None:
        seconds = float(nonzero_duration("--time-limit", time_limit))
        settings = replace(settings, time_limit_seconds=seconds)
    return replace(
        settings,
        algorithm=algorithm or settings.algorithm,
        effort=effort or settings.effort,
        seed=settings.seed if seed is None else seed,
    )


@contextmanager
def solving() -> Iterator[Callable[[str, float | None], None]]:
    """Shows the solver's progress, and ends the command if it refuses the problem."""
    with progress() as report:
        report("Loading the solver", None)
        from sfcplan.solvers import RefusedError

        try:
            yield report
        except RefusedError as error:
            fail(BAD_INPUT, str(error))


def make_plan(problem: Problem, settings: Settings, start_from: Layout | None = None) -> Plan:
    if start_from and settings.algorithm is not Algorithm.SEARCH:
        say(f"{settings.algorithm} starts afresh, apart from any instances that cannot move.")
    with solving() as report:
        from sfcplan.solvers import solve

        plan = solve(problem, settings, start_from, report)
    if plan.solver.cut_short:
        say(f"The time limit of {settings.time_limit_seconds:g}s cut the work short.")
    return plan


def lose_each_site(problem: Problem, settings: Settings, plan: Plan) -> list[SiteLoss]:
    with solving() as report:
        from sfcplan.analysis.outage import losses

        return losses.lose_each_site(problem, settings, plan, report)


def exit_if_unplaced(plan: Plan) -> None:
    if plan.unplaced:
        fail(UNPLACED, f"{counted(len(plan.unplaced), 'chain')} could not be placed.")
