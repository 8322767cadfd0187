"""A problem as arrays, for every solver.

A flow's stops are consecutive: its ingress, one for each function, and its egress. The hop
that leaves a stop has that stop's number. Rates are kbit/s, and prices are per interval.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array, numbered, table
from sfcplan.model.plan import Unplaced
from sfcplan.model.problem import Chain, Problem
from sfcplan.solvers.core.network import Network, build_network
from sfcplan.solvers.core.paths import PathFinder
from sfcplan.solvers.core.presolve import presolve

NONE = -1
NO_LATENCY_LIMIT = 2**62

FLOW = np.dtype(
    [
        ("max_latency", np.int64),
        ("volume", np.float64),  # its rates, summed over the cycle
        ("ingress", np.int64),  # its first stop
        ("egress", np.int64),  # its last stop
        ("source", np.int64),  # the point of its ingress
        ("target", np.int64),  # the point of its egress
        ("chain", np.int64),
        ("priority", np.int64),
        ("busiest", np.int64),  # the interval of its largest rate
        ("routed", np.bool_),  # whether a full link or its latency can rule out a path
    ],
    align=True,
)
STOP = np.dtype([("flow", np.int64), ("function", np.int64)])  # NONE at either end
FUNCTION = np.dtype([("capacity", np.int64), ("cores", np.int64), ("move_cost", np.float64)])


class Tables(NamedTuple):
    """What kernels read and never write. The last six are the network's."""

    flows: Array
    stops: Array
    functions: Array
    rate: Array  # [flow, interval]
    eligible: Array  # [flow, site]
    price: Array
    latency: Array
    first_path: Array
    paths: Array
    path_arcs: Array
    capacity: Array


@dataclass(frozen=True, slots=True)
class ProblemData:
    """The tables, and what their numbers stand for. Sites and functions are in name order."""

    problem: Problem
    chains: list[Chain]
    """Those that passed presolved."""
    hopeless: tuple[Unplaced, ...]
    network: Network
    tables: Tables
    site_cores: Array
    core_price: Array
    """[site]: the reserved price."""

    @property
    def intervals(self) -> int:
        return self.problem.cycle.intervals

    @property
    def points(self) -> int:
        return len(self.network.price)


def prepare(problem: Problem, candidate_paths: int) -> ProblemData:
    finder = PathFinder(problem)
    presolved = presolve(problem, finder)
    chains = [problem.chains[name] for name in presolved.eligible]
    network = build_network(problem, finder, chains, candidate_paths)
    flows, stops = _flows_and_stops(problem, chains, network)
    rates = table([problem.demands[c.name].rates_kbps for c in chains], problem.cycle.intervals)
    rate = rates[flows["chain"]]
    flows["volume"], flows["busiest"] = rate.sum(axis=1), rate.argmax(axis=1)
    eligible = np.array([*presolved.eligible.values()], np.bool_)
    functions = [(f.capacity_kbps, f.cores, f.deployment_cost) for f in problem.functions.values()]
    tables = Tables(
        flows=flows,
        stops=stops,
        functions=np.array(functions, FUNCTION),
        rate=rate,
        eligible=eligible.reshape(len(chains), len(problem.sites))[flows["chain"]],
        price=network.price,
        latency=network.latency,
        first_path=network.first_path,
        paths=network.paths,
        path_arcs=network.path_arcs,
        capacity=network.capacity,
    )
    sites = problem.sites.values()
    return ProblemData(
        problem=problem,
        chains=chains,
        hopeless=presolved.hopeless,
        network=network,
        tables=tables,
        site_cores=np.array([site.usable_cores for site in sites], np.int64),
        core_price=np.array([site.reserved_price for site in sites]) * problem.cycle.interval_hours,
    )


def cores_needed(functions: Array, load: Array) -> Array:
    """Whole cores for loads. The records of `functions` are broadcast against them."""
    cores: Array = np.maximum(1, -(-load * functions["cores"] // functions["capacity"]))
    return cores


def _flows_and_stops(
    problem: Problem, chains: list[Chain], network: Network
) -> tuple[Array, Array]:
    function_number = numbered(problem.functions)
    flows: list[tuple[object, ...]] = []
    stops: list[tuple[int, int]] = []
    for number, chain in enumerate(chains):
        functions = [NONE, *(function_number[name] for name in chain.functions), NONE]
        stated = chain.max_latency_ns
        limit = NO_LATENCY_LIMIT if stated is None else min(stated, NO_LATENCY_LIMIT)
        routed = bool(network.arcs) or limit != NO_LATENCY_LIMIT
        ends = network.terminals[chain.ingress], network.terminals[chain.egress]
        for _ in range(problem.demands[chain.name].flows):
            span = len(stops), len(stops) + len(functions) - 1
            stops += ((len(flows), function) for function in functions)
            flows.append((limit, 0, *span, *ends, number, chain.priority, 0, routed))
    return np.array(flows, FLOW), np.array(stops, STOP)
