"""The solvers alone, in this process, with their code already loaded."""

import time
from dataclasses import replace

from benchmarks.paper.output import Plot, print_table
from benchmarks.paper.scenarios import Small
from benchmarks.scenarios import FAMILIES
from sfcplan.model.settings import Algorithm, Effort, Settings
from sfcplan.solvers import solve
from sfcplan.solvers.context import SolveContext
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.exact import exact
from sfcplan.solvers.paper.heuristic import lcbc_dca


def replanning(seed):
    scenario = replace(FAMILIES["nsfnet-14"], seed=seed)
    problem, grown = scenario.problem(), replace(scenario, chains=scenario.chains + 1).problem()
    earlier = solve(problem)
    busiest = max(problem.sites, key=lambda name: max(earlier.usage.sites[name].cores))
    cordoned = problem.sites | {busiest: replace(problem.sites[busiest], cordoned=True)}
    solve(problem, start_from=earlier)

    rows = []
    for change, changed in (
        ("one more chain", grown),
        ("the busiest site cordoned", replace(problem, sites=cordoned)),
    ):
        seconds, plan = _timed(solve, changed, None, earlier)
        sites = {instance.name: instance.sites for instance in plan.instances}
        moved = sum(sites.get(each.name) != each.sites for each in earlier.instances)
        outcome = "repaired" if plan.solver.repaired else "replaced"
        rows.append((change, outcome, f"{seconds:.2f} s", f"{moved} of {len(earlier.instances)}"))
    print_table("Replanning nsfnet-14", ["change", "plan", "time", "instances moved or gone"], rows)


def heuristic(seed):
    problem = replace(FAMILIES["nsfnet-14"], seed=seed).problem()
    runs = [_timed(lambda: lcbc_dca(prepare(problem, 3), Deadline(300)))[0] for _ in range(4)]
    rows = [("paths, SRCBA, LCBC and DCA", f"{sorted(runs[1:])[1]:.2f} s")]
    print_table("The paper's heuristic on nsfnet-14", ["steps", "median of three"], rows)


def race(seed, exact_seconds, picture):
    """Cost against time on the paper's small network, the only size that Exact can take."""
    solve(Small().problem(), Settings(effort=Effort.QUICK))
    plot, rows = Plot(2, 2), []
    for km in (1, 100):
        for alpha in (1.1, 2):
            title, problem = f"L = {km} km, α = {alpha}", Small(km, alpha, seed).problem()
            papers = _point(problem, Settings(Algorithm.LCBC_DCA))
            searches = [_point(problem, Settings(effort=effort)) for effort in Effort]
            exacts = _exact_points(problem, exact_seconds)
            costs = papers[1], exacts[-1][1], *(cost for _, cost in searches)
            rows.append((title, *(f"{cost:,.0f}" for cost in costs)))

            plot.panel(title, "seconds", "cost per cycle")
            plot.axes.set_xscale("log")
            plot.axes.plot(*papers, "s", label="LcbcDca")
            plot.axes.step(*zip(*exacts, strict=True), where="post", label="Exact")
            plot.axes.plot(*zip(*searches, strict=True), "o-", label="Search, by effort")
    plot.save(picture)
    headers = ["network", "LcbcDca", f"Exact, {exact_seconds:g} s", *Effort]
    print_table("Cost against time", headers, rows)


def _exact_points(problem, seconds):
    points, settings = [], Settings(Algorithm.EXACT, time_limit_seconds=seconds)
    context = SolveContext(prepare(problem, settings.candidate_paths), settings, Deadline(seconds))
    plan = exact(context, lambda *point: points.append(point))
    return [*points, (seconds, plan.cost.total)]


def _point(problem, settings):
    seconds, plan = _timed(solve, problem, settings)
    return seconds, plan.cost.total


def _timed(function, *arguments):
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result
