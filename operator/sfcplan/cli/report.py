"""`sfcplan report`"""

import os
from pathlib import Path
from typing import Annotated

import typer

from sfcplan.cli import history, planning, sources
from sfcplan.cli.console import BAD_INPUT, FAILED, fail, say, write
from sfcplan.cli.options import with_option_groups
from sfcplan.cli.replaying import Replayer, ReplayOptions
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Settings

_STANDARD_OUTPUT = Path("-")
# Losing each site takes a repair for each, which only a small plan gets without asking.
_FEW_FLOWS = 300


@with_option_groups
def command(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Manifests, as for plan; or one plan document."),
    ],
    out: Annotated[
        Path, typer.Option(metavar="FILE.html", help="Where to write the page; - for stdout.")
    ],
    title: Annotated[
        str | None, typer.Option(help="The page's heading. The default is the first PATH's name.")
    ] = None,
    plan_path: sources.PlanOption = None,
    lose_each_site: Annotated[
        bool | None,
        typer.Option(
            help=f"Show what losing each site would do. Default: up to {_FEW_FLOWS} flows.",
            show_default=False,
        ),
    ] = None,
    algorithm: planning.AlgorithmOption = None,
    effort: planning.EffortOption = None,
    seed: planning.SeedOption = None,
    time_limit: planning.TimeLimitOption = None,
    *,
    file: Annotated[
        Path | None,
        typer.Option(
            "--history",
            metavar="FILE",
            help="Add a replay of this measured traffic. The options below are those of replay.",
        ),
    ] = None,
    options: ReplayOptions,
    reading: history.ReadingOptions,
) -> None:
    """Write the plan as one HTML page that works offline."""
    sources.refuse_two_pipes(*paths, plan_path, file)
    if file is None and (options, reading) != (ReplayOptions(), history.ReadingOptions()):
        fail(BAD_INPUT, "The options of a replay, such as --since and --unit, need --history")
    if out != _STANDARD_OUTPUT:
        _check_destination(out, [*paths, *filter(None, (plan_path, file))])
    replayer = None
    source: Plan | tuple[Problem, Settings]
    if file:
        declared, stated, bursting = planning.read_domain(paths)
        source, replayer = (declared, stated), Replayer(file, declared, bursting, options, reading)
    elif len(paths) == 1 and not plan_path:
        source = sources.read_plan_or_problem(paths[0])
    else:
        source = planning.read_problem(paths)

    losses = []
    if isinstance(source, tuple):
        problem = source[0]
        settings = planning.override(source[1], algorithm, effort, seed, time_limit)
        if plan_path:
            from sfcplan.solvers.bound.of_plan import with_bound

            plan = with_bound(sources.read_plan_of(problem, plan_path), problem, settings)
        else:
            plan = planning.make_plan(problem, settings)
        if lose_each_site or (lose_each_site is None and len(plan.flows) <= _FEW_FLOWS):
            losses = planning.lose_each_site(problem, settings, plan)
    elif lose_each_site:
        fail(BAD_INPUT, "--lose-each-site: needs the manifests. Give the plan with --plan")
    else:
        problem, plan = None, source

    from sfcplan.report.page.render import render_page

    replay = replayer.replay(plan) if replayer else None
    page = render_page(plan, problem, title or _title_of(paths[0]), replay, losses)
    if out == _STANDARD_OUTPUT:
        write(page)
    else:
        _save(out, page)
        say(f"Wrote {out}")
    planning.exit_if_unplaced(plan)


def _check_destination(out: Path, inputs: list[Path]) -> None:
    """Before planning, which may take minutes."""
    target = Path(os.path.realpath(out))
    if target.is_dir():
        fail(BAD_INPUT, f"--out: {out} is a folder. Name a file, such as report.html")
    if not target.parent.is_dir():
        fail(BAD_INPUT, f"--out: there is no folder {out.parent}")
    is_manifest = out.name.lower().removesuffix(".gz").endswith((".yaml", ".yml", ".json"))
    if is_manifest or any(target == Path(os.path.realpath(path)) for path in inputs):
        fail(BAD_INPUT, f"--out: {out} names an input. Name a page, such as report.html")


def _title_of(path: Path) -> str:
    if path == sources.STANDARD_INPUT or not (path.is_dir() or path.is_file()):
        return "Placement plan"
    return path.resolve().name if path.is_dir() else Path(path.name.removesuffix(".gz")).stem


def _save(out: Path, page: str) -> None:
    """A full disk leaves the earlier page as it was."""
    try:
        if out.exists() and not out.is_file():  # a pipe or a device must not be replaced
            out.write_bytes(page.encode())
            return
        target = out.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            draft.write_bytes(page.encode())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        fail(FAILED, f"{out}: cannot be written: {error.strerror}")
