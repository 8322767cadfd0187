"""`sfcplan compare`"""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Literal

import typer

from sfcplan.cli import planning, sources
from sfcplan.cli.console import BAD_INPUT, UNPLACED, fail, show, write
from sfcplan.cli.options import comma_separated, nonzero_duration
from sfcplan.common.text import counted
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Algorithm, Settings

# Exact uses all the time that it is given, and the policy's limit is meant as a safety net.
_EXACT_SECONDS = 30.0
_REACT_EVERY_SECONDS = Fraction(3600)
_MAX_RATIO = 1000


def command(
    paths: planning.Paths,
    algorithms: Annotated[
        list[Algorithm] | None,
        typer.Option(
            "--algorithm", case_sensitive=False, help="Only this one; repeat it for several."
        ),
    ] = None,
    react_every: Annotated[
        list[str] | None,
        typer.Option(
            metavar="DURATION,...",
            help="How often the reactive solution adapts. Default: 1h, or a shorter interval.",
        ),
    ] = None,
    on_demand_ratio: Annotated[
        float | None,
        typer.Option(
            metavar="RATIO", help="Price every site's on-demand cores at this times its reserved."
        ),
    ] = None,
    intervals: Annotated[
        list[str] | None,
        typer.Option(metavar="N,...", help="Also plan with these numbers of intervals: 2,4,12,24."),
    ] = None,
    lose_each_site: Annotated[
        bool,
        typer.Option(
            "--lose-each-site", help="Instead, say what failover would save if each site were lost."
        ),
    ] = False,
    plan_path: Annotated[
        Path | None,
        typer.Option(
            "--plan", metavar="PLAN.json", help="With --lose-each-site: this plan, not a new one."
        ),
    ] = None,
    effort: planning.EffortOption = None,
    seed: planning.SeedOption = None,
    time_limit: Annotated[
        str | None,
        typer.Option(
            metavar="DURATION", help="For each run. Default: the policy's, and 30s for Exact."
        ),
    ] = None,
    output: Annotated[Literal["table", "json"], typer.Option("--output", "-o")] = "table",
) -> None:
    """Compare the algorithms with static plans and buying on demand."""
    steps = [nonzero_duration("--react-every", each) for each in comma_separated(react_every)]
    sweep = sorted({_interval_count(each) for each in comma_separated(intervals)})
    if on_demand_ratio is not None and not 0 < on_demand_ratio <= _MAX_RATIO:
        fail(BAD_INPUT, f"--on-demand-ratio: must be above 0 and at most {_MAX_RATIO}")
    if lose_each_site and (steps or sweep or len(set(algorithms or ())) > 1):
        others = "--react-every, --intervals or a second --algorithm"
        fail(BAD_INPUT, f"--lose-each-site: looks at one plan, so it takes no {others}")
    if plan_path and not lose_each_site:
        fail(BAD_INPUT, "--plan: needs --lose-each-site, as a comparison makes its own plans")
    sources.refuse_two_pipes(*paths, plan_path)
    problem, settings = planning.read_problem(paths)
    settings = planning.override(settings, None, effort, seed, time_limit)
    if on_demand_ratio is not None:
        from sfcplan.analysis.compare.breakeven import at_ratio

        problem = at_ratio(problem, on_demand_ratio)
    if lose_each_site:
        settings = planning.override(settings, algorithms[0] if algorithms else None)
        _lose_each_site(problem, settings, plan_path, as_json=output == "json")
        return
    if sweep:
        _check_size(problem, sweep[-1])
    interval_seconds = Fraction(problem.cycle.period_seconds, problem.cycle.intervals)
    steps = list(dict.fromkeys(steps)) or [min(_REACT_EVERY_SECONDS, interval_seconds)]
    contenders = [
        _contender(settings, algorithm, hurry=time_limit is None)
        for algorithm in dict.fromkeys(algorithms or [settings.algorithm, *Algorithm])
    ]

    with planning.solving() as report:
        from sfcplan.analysis.compare.runner import compare
        from sfcplan.report.comparison import comparison_json, comparison_tables

        comparison = compare(problem, contenders, steps, sweep, report)
    if output == "json":
        write(comparison_json(comparison))
    else:
        show(comparison_tables(comparison))
    first = comparison.results[0]
    if first.unplaced:
        chains = counted(len(first.unplaced), "chain")
        fail(UNPLACED, f"{first.way.algorithm} leaves {chains} out. `sfcplan plan` says why.")


def _lose_each_site(
    problem: Problem, settings: Settings, plan_path: Path | None, *, as_json: bool
) -> None:
    from sfcplan.report.losses import losses_json, losses_table

    if plan_path:
        plan = sources.read_plan_of(problem, plan_path)
    else:
        plan = planning.make_plan(problem, settings)
    losses = planning.lose_each_site(problem, settings, plan)
    if as_json:
        write(losses_json(plan, losses))
    else:
        show(losses_table(plan, losses))
    planning.exit_if_unplaced(plan)


def _contender(settings: Settings, algorithm: Algorithm, hurry: bool) -> Settings:
    limit = settings.time_limit_seconds
    if hurry and algorithm is Algorithm.EXACT:
        limit = min(limit, _EXACT_SECONDS)
    return replace(settings, algorithm=algorithm, time_limit_seconds=limit)


def _interval_count(text: str) -> int:
    from sfcplan.api.limits import INTERVALS

    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= INTERVALS):
        fail(BAD_INPUT, f'--intervals: "{text}" is not a whole number from 1 to {INTERVALS}')
    return int(text)


def _check_size(problem: Problem, intervals: int) -> None:
    from sfcplan.api.limits import ROUTE_ENTRIES

    hops = sum(
        problem.demands[name].flows * (1 + chain.standby) * (len(chain.functions) + 1)
        for name, chain in problem.chains.items()
    )
    if hops * intervals > ROUTE_ENTRIES:
        most = ROUTE_ENTRIES // hops
        fail(BAD_INPUT, f"--intervals: these chains can be planned over at most {most}")
