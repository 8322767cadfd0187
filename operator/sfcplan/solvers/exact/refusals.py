"""Turns down a problem with a rule that the integer program lacks, or one too large for it."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from sfcplan.model.problem import Problem
from sfcplan.model.units import MILLICORES
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.refusal import RefusedError
from sfcplan.solvers.exact.graph import Graph

# Ten times the paper's small network. Past it, minutes go by before a plan improves.
MAX_VARIABLES = 60_000


def refuse_what_it_cannot_take(problem: Problem) -> None:
    """Before any work is done."""
    for field, owner in _rules_beyond_the_paper(problem):
        raise RefusedError(
            f"Exact does not model {field}, which {owner} sets. Use the algorithm Search."
        )
    _refuse_plainly_too_large(problem)


def _rules_beyond_the_paper(problem: Problem) -> Iterator[tuple[str, str]]:
    for chain in problem.chains.values():
        rules = {"standby": chain.standby, "returnForecast": chain.return_forecast}
        yield from ((field, f"chain {chain.name}") for field in rules if rules[field])
    limited = {name for site in problem.sites.values() for name, _ in site.resources}
    for name in sorted({name for chain in problem.chains.values() for name in chain.functions}):
        function = problem.functions[name]
        rules = {
            "movable: false": not function.movable,
            "a coreStep in fractions of a core": function.step_millicores % MILLICORES > 0,
            "overheadCores in fractions of a core": function.overhead_millicores % MILLICORES > 0,
            "resources": not limited.isdisjoint(dict(function.resources)),
        }
        yield from ((field, f"function {name}") for field in rules if rules[field])
    for site in problem.sites.values():
        if site.machine_cores > 1:
            yield "machineCores", f"site {site.name}"


def _refuse_plainly_too_large(problem: Problem) -> None:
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
