"""Turns a problem into tables, once for all the stages of a solve."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sfcplan.common.arrays import Array, numbered, table
from sfcplan.model.demand import Demand
from sfcplan.model.plan import FlowKey, Unplaced
from sfcplan.model.problem import Chain, Function, Problem
from sfcplan.model.units import MILLICORES
from sfcplan.solvers.core.network import Network, build_network
from sfcplan.solvers.core.paths import PathFinder
from sfcplan.solvers.core.presolve import presolve
from sfcplan.solvers.core.tables import FLOW, FUNCTION, NO_LATENCY_LIMIT, NONE, STOP, Rates, Tables

_UNLIMITED = 2**62


@dataclass(frozen=True, slots=True)
class ProblemData:
    """The tables, and what their numbers stand for. Sites are in name order."""

    problem: Problem
    chains: list[Chain]
    """Those that presolving found worth trying."""
    functions: list[tuple[str, str | None]]
    """A function has a row for each tenant, so that tenants never meet in an instance."""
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

    def flow_keys(self) -> list[FlowKey]:
        """By flow. A chain's flows are consecutive, the working ones first."""
        return [
            FlowKey(chain.name, standby, number)
            for chain in self.chains
            for standby in (False, True)[: 1 + chain.standby]
            for number in range(self.problem.demands[chain.name].flows)
        ]


def prepare(problem: Problem, candidate_paths: int) -> ProblemData:
    finder = PathFinder(problem)
    presolved = presolve(problem, finder)
    chains = [problem.chains[name] for name in presolved.eligible]
    network = build_network(problem, finder, chains, candidate_paths)
    rows = {(name, chain.tenant) for chain in chains for name in chain.functions}
    functions = sorted(rows, key=lambda row: (row[0], row[1] or ""))
    flows, stops = _flows_and_stops(problem, chains, numbered(functions), network)
    rates = rates_of(flows, chains, problem.demands, problem.cycle.intervals)
    flows["busiest"] = rates.load.argmax(axis=1)

    eligible, served = (
        np.ones((len(stops), len(problem.sites)), np.bool_),
        stops["function"] != NONE,
    )
    if chains:
        eligible[served] = np.vstack([presolved.eligible[chains[c].name] for c in flows["chain"]])
    stops["choices"] = eligible.sum(axis=1)
    declared, hours = (
        [problem.functions[name] for name, _ in functions],
        problem.cycle.interval_hours,
    )
    needs, supply = _resource_vectors(problem, declared, len(stops))
    tables = Tables(
        flows=flows,
        stops=stops,
        functions=np.array([function_record(each, hours) for each in declared], FUNCTION),
        needs=needs,
        supply=supply,
        eligible=eligible,
        rates=rates,
        return_egress=network.egress.T.copy(),
        price=network.price,
        egress=network.egress,
        latency=network.latency,
        first_path=network.first_path,
        paths=network.paths,
        path_arcs=network.path_arcs,
        capacity=network.capacity,
    )
    price = np.array([site.reserved_price for site in problem.sites.values()]) * hours / MILLICORES
    return ProblemData(problem, chains, functions, presolved.hopeless, network, tables, price)


def rates_of(flows: Array, chains: list[Chain], demands: Mapping[str, Demand], width: int) -> Rates:
    def by_flow(field: str) -> Array:
        rows: Array = table([getattr(demands[chain.name], field) for chain in chains], width)
        return rows.take(flows["chain"], axis=0)

    out, back, working = by_flow("rates_kbps"), by_flow("return_kbps"), ~flows["standby"][:, None]
    means = by_flow("means_kbps") * working, by_flow("return_means_kbps") * working
    return Rates(out + back, out, back, *means)


def function_record(function: Function, interval_hours: float) -> Any:
    step, row = function.step_millicores, np.zeros(1, FUNCTION)[0]
    row.capacity, row.step, row.steps = (
        function.capacity_kbps,
        step,
        function.cores * MILLICORES // step,
    )
    row.steps_per_kbps, row.least = row.steps / row.capacity, max(step, function.min_millicores)
    row.overhead = function.overhead_millicores
    row.movable, row.move_cost = function.movable, function.deployment_cost
    row.instance_fee = function.fees.per_instance_hour * interval_hours
    row.core_fee = function.fees.per_core_hour * interval_hours / MILLICORES
    row.licensed = row.instance_fee + row.core_fee > 0
    return row


def _resource_vectors(
    problem: Problem, functions: list[Function], most: int
) -> tuple[Array, Array]:
    """What each function needs and each site has. There are at most so many instances."""
    sites = problem.sites.values()
    needs = [[each.cores * MILLICORES + each.overhead_millicores for each in functions]]
    supply = [[site.usable_cores * MILLICORES for site in sites]]
    limited = {name for site in sites for name, _ in site.resources}
    for name in sorted(limited):
        amounts = [dict(each.resources).get(name, 0) for each in functions]
        if any(amounts):
            # A larger unit keeps the sums within 64 bits. Any rounding errs on the safe side.
            unit = max(math.gcd(*amounts), max(amounts) * most // _UNLIMITED + 1)
            needs.append([-(-amount // unit) for amount in amounts])
            limits = (dict(site.resources).get(name, _UNLIMITED * unit) for site in sites)
            supply.append([min(limit // unit, _UNLIMITED) for limit in limits])
    return table(needs, len(functions)).T.copy(), table(supply, len(sites)).T.copy()


def _flows_and_stops(
    problem: Problem, chains: list[Chain], row_of: Mapping[Any, int], network: Network
) -> tuple[Array, Array]:
    flows: list[tuple[object, ...]] = []
    stops: list[tuple[int, ...]] = []
    for number, chain in enumerate(chains):
        functions = [NONE, *(row_of[name, chain.tenant] for name in chain.functions), NONE]
        limit = NO_LATENCY_LIMIT
        if chain.max_latency_ns is not None:
            limit = min(limit, chain.max_latency_ns - problem.processing_ns(chain))
        routed = bool(network.arcs) or limit != NO_LATENCY_LIMIT
        ends = network.terminals[chain.ingress], network.terminals[chain.egress]
        first, count = len(flows), problem.demands[chain.name].flows
        for index in range(count * (1 + chain.standby)):
            span = len(stops), len(stops) + len(functions) - 1
            stops += ((len(flows), function, 0) for function in functions)
            twin = first + (index + count) % (2 * count) if chain.standby else NONE
            flows.append(
                (limit, *span, *ends, number, chain.priority, 0, twin, index >= count, routed)
            )
    return np.array(flows, FLOW), np.array(stops, STOP)
