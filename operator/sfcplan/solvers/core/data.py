"""Turns a problem into tables, once for all the stages of a solve."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sfcplan.common.arrays import Array, numbered, table
from sfcplan.model.plan import Unplaced
from sfcplan.model.problem import Chain, Function, Problem
from sfcplan.model.units import MILLICORES
from sfcplan.solvers.core.network import Network, build_network
from sfcplan.solvers.core.paths import PathFinder
from sfcplan.solvers.core.presolve import presolve
from sfcplan.solvers.core.tables import FLOW, FUNCTION, NO_LATENCY_LIMIT, NONE, STOP, Rates, Tables


@dataclass(frozen=True, slots=True)
class ProblemData:
    """The tables, and what their numbers stand for. Sites and functions are in name order."""

    problem: Problem
    chains: list[Chain]
    """Those that presolving found worth trying."""
    hopeless: tuple[Unplaced, ...]
    network: Network
    tables: Tables
    core_price: Array
    """[site]: the reserved price of a millicore."""

    @property
    def intervals(self) -> int:
        return self.problem.cycle.intervals

    @property
    def sites(self) -> int:
        return len(self.core_price)

    @property
    def points(self) -> int:
        return len(self.network.price)

    def per_millicore(self, hourly_prices: list[float]) -> Array:
        """From prices per core and hour."""
        return np.multiply(hourly_prices, self.problem.cycle.interval_hours / MILLICORES)

    def first_flows(self) -> dict[str, int]:
        """By chain. A chain's flows are consecutive."""
        firsts = np.searchsorted(self.tables.flows["chain"], range(len(self.chains))).tolist()
        return {chain.name: first for chain, first in zip(self.chains, firsts, strict=True)}


def prepare(problem: Problem, candidate_paths: int) -> ProblemData:
    finder = PathFinder(problem)
    presolved = presolve(problem, finder)
    chains = [problem.chains[name] for name in presolved.eligible]
    network = build_network(problem, finder, chains, candidate_paths)
    flows, stops = _flows_and_stops(problem, chains, network)
    loads = table([problem.demands[c.name].rates_kbps for c in chains], problem.cycle.intervals)
    rates = Rates(loads[flows["chain"]])
    flows["busiest"] = rates.load.argmax(axis=1)
    sites, functions = problem.sites.values(), problem.functions.values()
    eligible = np.array([*presolved.eligible.values()], np.bool_).reshape(len(chains), len(sites))
    eligible = eligible[flows["chain"][stops["flow"]]]
    stops["choices"] = eligible.sum(axis=1)
    tables = Tables(
        flows=flows,
        stops=stops,
        functions=np.array([function_record(each) for each in functions], FUNCTION),
        needs=table([[each.cores * MILLICORES] for each in functions], 1),
        supply=table([[site.usable_cores * MILLICORES] for site in sites], 1),
        eligible=eligible,
        rates=rates,
        price=network.price,
        latency=network.latency,
        first_path=network.first_path,
        paths=network.paths,
        path_arcs=network.path_arcs,
        capacity=network.capacity,
    )
    hourly = np.array([site.reserved_price for site in sites])
    core_price = hourly * (problem.cycle.interval_hours / MILLICORES)
    return ProblemData(problem, chains, presolved.hopeless, network, tables, core_price)


def function_record(function: Function) -> Any:
    capacity, steps = function.capacity_kbps, function.cores
    row = capacity, MILLICORES, steps, steps / capacity, MILLICORES, function.deployment_cost
    return np.array([row], FUNCTION)[0]


def _flows_and_stops(
    problem: Problem, chains: list[Chain], network: Network
) -> tuple[Array, Array]:
    function_number = numbered(problem.functions)
    flows: list[tuple[object, ...]] = []
    stops: list[tuple[int, ...]] = []
    for number, chain in enumerate(chains):
        functions = [NONE, *(function_number[name] for name in chain.functions), NONE]
        stated = chain.max_latency_ns
        limit = NO_LATENCY_LIMIT if stated is None else min(stated, NO_LATENCY_LIMIT)
        routed = bool(network.arcs) or limit != NO_LATENCY_LIMIT
        ends = network.terminals[chain.ingress], network.terminals[chain.egress]
        for _ in range(problem.demands[chain.name].flows):
            span = len(stops), len(stops) + len(functions) - 1
            stops += ((len(flows), function, 0) for function in functions)
            flows.append((limit, *span, *ends, number, chain.priority, 0, routed))
    return np.array(flows, FLOW), np.array(stops, STOP)
