"""LCBC, algorithm 1 of the paper: a cheap embedding for the traffic of one interval.

The hosting sites grow one at a time, by the index (13). For each such set the maximum-traffic
embedding is taken afresh, the other sites are emptied into the set in the order of the index
(12), and the cheapest outcome wins.
"""

from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import NONE, ProblemData, Tables
from sfcplan.solvers.core.embedding import Embedding, hop_paths, placed_hops, size_instances
from sfcplan.solvers.core.jit import kernel, step
from sfcplan.solvers.core.routing import carry, route


class _Graph(NamedTuple):
    """Instances by their site at maximum traffic, and stops by their instance."""

    residents: Array
    first_resident: Array  # [site + 1]
    visits: Array
    first_visit: Array  # [instance + 1]


class _Evacuation(NamedTuple):
    rate: Array  # [flow]
    cores: Array  # [instance]
    hosts: Array  # the hosting sites, the cheapest first
    free: Array  # [site]: cores
    advantage: Array  # [site]: the index (12); minus infinity for a host or a site that is done
    old_choice: Array  # [hop]: room to undo a move


class Lcbc:
    """Holds what is the same in every interval."""

    def __init__(self, data: ProblemData, maximum: Embedding, core_price: Array) -> None:
        self._data, self._maximum, self._core_price = data, maximum, core_price
        self._hops = placed_hops(data, maximum)
        self._hop_flow = data.tables.stops["flow"][self._hops]
        self._sites = len(core_price)
        self._order = self._hosting_order()
        served = np.flatnonzero(maximum.instance >= data.points)
        instances = np.unique(maximum.instance[served])
        self._graph = _Graph(
            *_grouped(instances, maximum.site[instances, 0], self._sites),
            *_grouped(served, maximum.instance[served], len(maximum.site)),
        )

    def embed(self, rate: Array) -> Embedding:
        """`rate` is [flow], and nowhere above the rates that the graph was built for."""
        data, rate = self._data, np.ascontiguousarray(rate)
        cores = size_instances(data, self._maximum, rate[:, None]).cores[:, 0]
        start = self._maximum._replace(carried=np.zeros_like(self._maximum.carried))
        _carry_all(data.tables, start, rate)
        used = np.bincount(start.site[:, 0], cores, data.points)[: self._sites].astype(np.int64)
        exchange = self._cost_between_sites(start, rate)
        old_choice = np.zeros(len(start.choice), np.int8)

        best, least = start, np.inf
        for size in range(1, len(self._order) + 1):
            hosts = self._order[:size]
            advantage = self._core_price * used + exchange[:, hosts].sum(axis=1)
            advantage[hosts] = -np.inf
            by_price = hosts[np.argsort(self._core_price[hosts], kind="stable")]
            trial = start.copy()
            state = _Evacuation(
                rate, cores, by_price, data.site_cores - used, advantage, old_choice
            )
            _evacuate(data.tables, self._graph, trial, state)
            _, price = hop_paths(data, trial, self._hops)
            cost = self._core_price @ (data.site_cores - state.free)
            cost += (price[:, 0] * rate[self._hop_flow]).sum()
            if cost <= least:
                best, least = trial, cost
        return best

    def _hosting_order(self) -> Array:
        functions, price = self._data.tables.functions, self._data.tables.price
        cores_per_kbps = (functions["cores"] / functions["capacity"]).sum() / max(1, len(functions))
        index = self._core_price * cores_per_kbps
        order = []
        for _ in range(self._sites):
            order.append(int(index.argmin()))
            index = index + price[: self._sites, order[-1]]
            index[order] = np.inf
        return np.array(order)

    def _cost_between_sites(self, embedding: Embedding, rate: Array) -> Array:
        site = embedding.site[embedding.instance, 0]
        ends = site[self._hops], site[self._hops + 1]
        inner = (ends[0] < self._sites) & (ends[1] < self._sites)
        ends = ends[0][inner], ends[1][inner]
        cost = np.zeros((self._sites, self._sites))
        np.add.at(cost, ends, self._data.tables.price[ends] * rate[self._hop_flow[inner]])
        return cost + cost.T


def _grouped(items: Array, keys: Array, key_count: int) -> tuple[Array, Array]:
    order = np.argsort(keys, kind="stable")
    return items[order], np.searchsorted(keys[order], np.arange(key_count + 1))


@kernel
def _carry_all(tables: Tables, embedding: Embedding, rate: Array) -> None:
    for flow in range(len(rate)):
        record = tables.flows[flow]
        if embedding.instance[record.ingress + 1] != NONE:
            carry(tables, embedding, record.ingress, record.egress, 0, rate[flow])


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
            visits = graph.visits[graph.first_visit[instance] : graph.first_visit[instance + 1]]
            for host in state.hosts:
                if state.free[host] >= state.cores[instance] and _move(
                    tables, embedding, state, visits, host
                ):
                    state.free[host] -= state.cores[instance]
                    state.free[site] += state.cores[instance]
                    _raise_advantages(tables, embedding, state, visits, host)
                    break


@step
def _move(
    tables: Tables, embedding: Embedding, state: _Evacuation, visits: Array, host: int
) -> bool:
    """Moves the instance of these stops, if their flows may use the host and can be routed."""
    instance = embedding.instance[visits[0]]
    home = embedding.site[instance, 0]
    for stop in visits:
        if not tables.eligible[tables.stops[stop].flow, host]:
            return False
    _lift(tables, embedding, state, visits, -1)
    for stop in visits:
        flow = tables.flows[tables.stops[stop].flow]
        for hop in range(flow.ingress, flow.egress):
            state.old_choice[hop] = embedding.choice[hop, 0]
    embedding.site[instance, 0] = host
    for index in range(len(visits)):
        number = _flow_to_route(tables, visits, index)
        if number != NONE and route(tables, embedding, number, 0, state.rate[number]) == np.inf:
            _lift(tables, embedding, state, visits[:index], -1)
            embedding.site[instance, 0] = home
            for stop in visits:
                flow = tables.flows[tables.stops[stop].flow]
                for hop in range(flow.ingress, flow.egress):
                    embedding.choice[hop, 0] = state.old_choice[hop]
            _lift(tables, embedding, state, visits, 1)
            return False
    return True


@step
def _lift(
    tables: Tables, embedding: Embedding, state: _Evacuation, visits: Array, sign: int
) -> None:
    """Takes the flows of these stops off their paths, or with a positive sign puts them back."""
    for index in range(len(visits)):
        number = _flow_to_route(tables, visits, index)
        if number != NONE:
            flow = tables.flows[number]
            carry(tables, embedding, flow.ingress, flow.egress, 0, sign * state.rate[number])


@step
def _flow_to_route(tables: Tables, visits: Array, index: int) -> int:
    """The visit's flow, unless it needs no routing or has just visited the same instance."""
    flow: int = tables.stops[visits[index]].flow
    repeated = index > 0 and tables.stops[visits[index - 1]].flow == flow
    return flow if tables.flows[flow].routed and not repeated else NONE


@step
def _raise_advantages(
    tables: Tables, embedding: Embedding, state: _Evacuation, visits: Array, host: int
) -> None:
    """The instance's neighbours now exchange its traffic with a hosting site."""
    for stop in visits:
        for neighbour in (stop - 1, stop + 1):
            site = embedding.site[embedding.instance[neighbour], 0]
            if site < len(state.advantage):
                rate = state.rate[tables.stops[stop].flow]
                state.advantage[site] += tables.price[site, host] * rate
