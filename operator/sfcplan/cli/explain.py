"""`sfcplan explain`"""

from typing import Annotated, Literal

import typer

from sfcplan.cli import planning, sources
from sfcplan.cli.console import BAD_INPUT, fail, show, write


def command(
    paths: planning.Paths,
    chain: Annotated[str, typer.Option(metavar="NAME", help="The ServiceFunctionChain.")],
    plan_path: sources.PlanOption = None,
    algorithm: planning.AlgorithmOption = None,
    effort: planning.EffortOption = None,
    seed: planning.SeedOption = None,
    time_limit: planning.TimeLimitOption = None,
    output: Annotated[
        Literal["table", "json"], typer.Option("--output", "-o", help="The format.")
    ] = "table",
) -> None:
    """Show where a chain runs through the day, and why not elsewhere."""
    from sfcplan.manifests.faults import suggestion

    sources.refuse_two_pipes(*paths, plan_path)
    problem, settings = planning.read_problem(paths)
    if chain not in problem.chains:
        hint = suggestion(chain, problem.chains)
        fail(BAD_INPUT, f'--chain: no ServiceFunctionChain "{chain}"{hint}')
    settings = planning.override(settings, algorithm, effort, seed, time_limit)
    if plan_path:
        plan = sources.read_plan_of(problem, plan_path)
    else:
        plan = planning.make_plan(problem, settings)

    from sfcplan.analysis.explain.explanation import explain
    from sfcplan.report.explain.document import as_json
    from sfcplan.report.explain.terminal import as_table

    explanation = explain(problem, plan, chain, settings.candidate_paths)
    if output == "json":
        write(as_json(explanation))
    else:
        show(as_table(explanation))
    planning.exit_if_unplaced(plan)
