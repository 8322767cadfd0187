"""What the commands that plan from files share: their options, and the way to a plan."""

import atexit
import gc
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sfcplan.cli.console import Status, fail, progress, say
from sfcplan.model.settings import Algorithm, Effort, Settings

if TYPE_CHECKING:
    from sfcplan.model.plan import Layout, Plan
    from sfcplan.model.problem import Problem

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


def read_problem(paths: list[Path], piped: bytes | None = None) -> tuple["Problem", Settings]:
    """Files are the whole truth, so here any fault stops the command."""
    _spare_the_collector()
    from sfcplan.manifests.files import read_manifests

    inputs = read_manifests(paths, piped=piped)
    say(*(f"Warning: {warning}" for warning in inputs.warnings))
    if inputs.problem is None or inputs.faults:
        say(*map(str, inputs.faults[:_FAULTS_SHOWN]))
        if (more := len(inputs.faults) - _FAULTS_SHOWN) > 0:
            say(f"and {more} more. `sfcplan validate` lists them all")
        fail(Status.BAD_INPUT)
    return inputs.problem, inputs.settings


def override(
    settings: Settings,
    algorithm: Algorithm | None = None,
    effort: Effort | None = None,
    seed: int | None = None,
    time_limit: str | None = None,
) -> Settings:
    return replace(
        settings,
        algorithm=algorithm or settings.algorithm,
        effort=effort or settings.effort,
        seed=settings.seed if seed is None else seed,
        time_limit_seconds=settings.time_limit_seconds
        if time_limit is None
        else _limit(time_limit),
    )


def read_layout(path: Path) -> "Layout":
    """A whole Plan, unless the document holds only the decisions."""
    from sfcplan.api.document import DocumentError, load_layout
    from sfcplan.common.decoding import MIB, DecodingError, decode

    try:
        return load_layout(decode(path.read_bytes(), limit=512 * MIB))
    except OSError as error:
        fail(Status.BAD_INPUT, f"{path}: cannot be read: {error.strerror}")
    except (DecodingError, DocumentError) as error:
        fail(Status.BAD_INPUT, f"{path}: {error}")


def make_plan(problem: "Problem", settings: Settings, start_from: "Layout | None" = None) -> "Plan":
    if start_from and settings.algorithm is not Algorithm.SEARCH:
        say(f"{settings.algorithm} always starts afresh. Only Search repairs an earlier plan.")
    with progress() as report:
        report("Loading the solver", None)
        from sfcplan.solvers import RefusedError, solve

        try:
            plan = solve(problem, settings, start_from, report)
        except RefusedError as error:
            fail(Status.BAD_INPUT, str(error))
    if plan.solver.cut_short:
        say(f"The time limit of {settings.time_limit_seconds:g}s cut the work short.")
    return plan


def exit_if_unplaced(plan: "Plan") -> None:
    from sfcplan.common.text import counted

    if plan.unplaced:
        fail(Status.UNPLACED, f"{counted(len(plan.unplaced), 'chain')} could not be placed.")


def _spare_the_collector() -> None:
    """Nearly all that a command allocates lives until it exits. Searching it costs 0.6 s a run."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _limit(duration: str) -> float:
    from sfcplan.api.units import check_duration, seconds

    try:
        check_duration(duration)
    except ValueError as error:
        fail(Status.BAD_INPUT, f"--time-limit: {error}")
    return float(seconds(duration)) or fail(Status.BAD_INPUT, "--time-limit: must not be zero")
