"""Turns down a problem whose integer program would be too large to be of use."""

from collections import Counter
from itertools import pairwise

from sfcplan.model.problem import Problem
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.refusal import RefusedError
from sfcplan.solvers.exact.graph import Graph

# Ten times the paper's small network. Past it, minutes go by before a plan improves.
MAX_VARIABLES = 60_000


def refuse_plainly_too_large(problem: Problem) -> None:
    """Needs neither paths nor an instance graph: it counts as if every instance were full."""
    open_sites = sum(site.usable_cores > 0 for site in problem.sites.values())
    shapes: Counter[tuple[tuple[str, ...], int]] = Counter()
    for name, chain in problem.chains.items():
        demand = problem.demands[name]
        sites = open_sites if chain.allowed_sites is None else len(chain.allowed_sites)
        shapes[chain.functions, sites] += demand.flows * max(demand.rates_kbps)
    variables = 0.0
    for (names, sites), kbps in shapes.items():
        full = [kbps / problem.functions[name].capacity_kbps for name in names]
        variables += 2 * sites * sum(full) + sites**2 * sum(map(max, pairwise(full)))
    _refuse_above_limit(round(variables * problem.cycle.intervals))


def refuse_too_large(data: ProblemData, graph: Graph, candidate_paths: int) -> None:
    routed = data.tables.flows["routed"][data.tables.stops["flow"]]
    variables = 2 * sum(map(len, graph.sites.values()))
    for ends, hops in graph.links.items():
        here, there = (len(graph.sites.get(end, [end])) for end in ends)
        paths = int(routed[hops].sum()) * candidate_paths
        variables += here * there * (paths + (min(ends) >= data.points))
    _refuse_above_limit(variables * data.intervals)


def _refuse_above_limit(variables: int) -> None:
    if variables > MAX_VARIABLES:
        raise RefusedError(
            f"This problem is too large for Exact: it needs some {variables:,} variables, and "
            f"Exact takes {MAX_VARIABLES:,}. Use the algorithm Search."
        )
