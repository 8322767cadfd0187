"""LCBC, algorithm 1 of the paper: a cheap embedding for the traffic of one interval.

The hosting sites grow one at a time, by the index (13). For each such set the maximum-traffic
embedding is taken afresh, the other sites are emptied into the set in the order of the index
(12), and the cheapest outcome wins.
"""

from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.embedding import Embedding, free_room, placed_hops, size_instances
from sfcplan.solvers.core.evaluation import evaluate
from sfcplan.solvers.core.jit import kernel, step
from sfcplan.solvers.core.routing import carry, route
from sfcplan.solvers.core.rules import allowed, fits, hop_cost, occupy
from sfcplan.solvers.core.tables import Rates, Tables, hops_of


class _Graph(NamedTuple):
    """The movable instances by their site at maximum traffic, and stops by their instance."""

    residents: Array
    first_resident: Array  # [site + 1]
    visits: Array
    first_visit: Array  # [instance + 1]


class _Evacuation(NamedTuple):
    function: Array  # [instance]
    held: Array  # [instance, 1]
    hosts: Array  # the hosting sites, the cheapest first
    free: Array  # [site, 1, resource]
    advantage: Array  # [site]: the index (12); minus infinity for a host or a site that is done
    flows: Array  # room for the routed flows of one instance
    old_choice: Array  # [hop]: room to undo a move


class Lcbc:
    """Embeds the instance graph of `maximum` under any traffic that is not above its own."""

    def __init__(self, data: ProblemData, maximum: Embedding, core_price: Array) -> None:
        self._data, self._maximum, self._core_price = data, maximum, core_price
        self._order = self._hosting_order()
        served = np.flatnonzero(maximum.instance >= data.points)
        movable = data.tables.functions["movable"][data.tables.stops["function"][served]]
        instances = np.unique(maximum.instance[served[movable]])
        self._graph = _Graph(
            *_grouped(instances, maximum.site[instances, 0], data.sites),
            *_grouped(served, maximum.instance[served], len(maximum.site)),
        )

    def embed(self, rates: Rates) -> Embedding:
        """The rates have one column."""
        data, tables = self._data, self._data.tables.at(rates)
        sizing = size_instances(data, self._maximum, rates)
        at_start = evaluate(data, self._maximum, rates, sizing)
        start = self._maximum._replace(carried=at_start.carried)
        free, exchange = free_room(data, start, sizing), self._cost_between_sites(rates)
        scratch = np.zeros(len(tables.flows), np.int64), np.zeros(len(start.choice), np.int8)

        best, least = start, np.inf
        for count in range(1, data.sites + 1):
            hosts = self._order[:count]
            advantage = self._core_price * at_start.cores[:, 0] + exchange[:, hosts].sum(axis=1)
            advantage[hosts] = -np.inf
            by_price = hosts[np.argsort(self._core_price[hosts], kind="stable")]
            trial = start.copy()
            state = _Evacuation(*sizing, by_price, free.copy(), advantage, *scratch)
            _evacuate(tables, self._graph, trial, state)
            use = evaluate(data, trial, rates, sizing)
            if (cost := self._core_price @ use.cores[:, 0] + use.bandwidth[0]) <= least:
                best, least = trial, cost
        return best

    def _hosting_order(self) -> Array:
        tables, sites = self._data.tables, self._data.sites
        per_kbps = tables.millicores_per_kbps()
        index = self._core_price * per_kbps.sum() / max(1, len(per_kbps))
        price = tables.price + tables.egress if len(tables.egress) else tables.price
        order = []
        for _ in range(sites):
            order.append(int(index.argmin()))
            index = index + price[:sites, order[-1]]
            index[order] = np.inf
        return np.array(order)

    def _cost_between_sites(self, rates: Rates) -> Array:
        data, site = self._data, self._maximum.site[self._maximum.instance, 0]
        hops = placed_hops(data, self._maximum)
        hops = hops[(site[hops] < data.sites) & (site[hops + 1] < data.sites)]
        ends, cost = (site[hops], site[hops + 1]), np.zeros((data.sites, data.sites))
        flows = data.tables.stops["flow"][hops]
        np.add.at(cost, ends, hop_cost(data.tables, rates, flows, 0, *ends))
        return cost + cost.T


def _grouped(items: Array, keys: Array, key_count: int) -> tuple[Array, Array]:
    order = np.argsort(keys, kind="stable")
    return items[order], np.searchsorted(keys[order], np.arange(key_count + 1))


@kernel
def _evacuate(tables: Tables, graph: _Graph, embedding: Embedding, state: _Evacuation) -> None:
    while True:
        site = 0
        for other in range(len(state.advantage)):
            site = other if state.advantage[other] > state.advantage[site] else site
        if state.advantage[site] == -np.inf:
            return
        state.advantage[site] = -np.inf
        for index in range(graph.first_resident[site], graph.first_resident[site + 1]):
            instance = graph.residents[index]
            function, held = state.function[instance], state.held[instance, 0]
            for rank in range(len(state.hosts)):
                host = state.hosts[rank]
                has_room = fits(tables, state.free, host, 0, function, 0, held)
                if has_room and _move(tables, graph, embedding, state, instance, host):
                    occupy(tables, state.free, site, 0, function, held, 0)
                    occupy(tables, state.free, host, 0, function, 0, held)
                    _raise_advantages(tables, graph, embedding, state, instance)
                    break


@step
def _move(
    tables: Tables, graph: _Graph, embedding: Embedding, state: _Evacuation, moved: int, host: int
) -> bool:
    """Moves an instance, if its stops may use the host and their flows can be routed."""
    home, flows, count = embedding.site[moved, 0], state.flows, 0
    for visit in range(graph.first_visit[moved], graph.first_visit[moved + 1]):
        stop = graph.visits[visit]
        if not allowed(tables, embedding.instance, embedding.site, stop, host, 0):
            return False
        flow = tables.stops[stop].flow
        if tables.flows[flow].routed and not (count and flows[count - 1] == flow):
            flows[count] = flow
            count += 1
    for index in range(count):
        carry(tables, embedding, hops_of(tables, flows[index]), 0, -1)
        for hop in hops_of(tables, flows[index]):
            state.old_choice[hop] = embedding.choice[hop, 0]
    embedding.site[moved, 0], routed = host, 0
    while routed < count and route(tables, embedding, flows[routed], 0) < np.inf:
        routed += 1
    if routed == count:
        return True

    for index in range(routed):
        carry(tables, embedding, hops_of(tables, flows[index]), 0, -1)
    embedding.site[moved, 0] = home
    for index in range(count):
        for hop in hops_of(tables, flows[index]):
            embedding.choice[hop, 0] = state.old_choice[hop]
        carry(tables, embedding, hops_of(tables, flows[index]), 0, 1)
    return False


@step
def _raise_advantages(
    tables: Tables, graph: _Graph, embedding: Embedding, state: _Evacuation, moved: int
) -> None:
    """The instance's neighbours now exchange its traffic with a hosting site."""
    for visit in range(graph.first_visit[moved], graph.first_visit[moved + 1]):
        stop, host = graph.visits[visit], embedding.site[moved, 0]
        for neighbour in range(stop - 1, stop + 2, 2):
            site, flow = embedding.site[embedding.instance[neighbour], 0], tables.stops[stop].flow
            if site < len(state.advantage):
                state.advantage[site] += hop_cost(tables, tables.rates, flow, 0, site, host)
