"""SRCBA, appendix A of the paper: the instance graph, and its embedding at maximum traffic.

Flows are taken by falling rate. Each follows the least-cost path through a graph with one stage
per function and one node per site. A node is free where an instance there has room, and costs a
whole new instance otherwise. An edge costs the mean of the K cheapest paths.
"""

from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.earlier import EarlierPlan
from sfcplan.solvers.core.embedding import Embedding, empty_embedding
from sfcplan.solvers.core.jit import described_once, kernel
from sfcplan.solvers.core.routing import carry, open_path, route
from sfcplan.solvers.core.rules import allowed, fits, hop_cost, occupy, size
from sfcplan.solvers.core.tables import CPU, NONE, Tables, hops_of, stops_of

_NEW = -2  # in place of an instance: there is none to reuse, but room to open one


def srcba(data: ProblemData, earlier: EarlierPlan | None = None) -> Embedding:
    """One column, valid with every placed flow at its largest rate.

    Stops that the earlier plan pins keep their instances, unless their chain or one of a higher
    priority could not be placed otherwise.
    """
    graph = _GraphBuilder(data, earlier)
    flows, peak = graph.tables.flows, graph.tables.rates.load[:, 0]
    order = np.lexsort((flows["chain"], -peak, -flows["priority"]))
    graph.reserve(np.lexsort((peak, -flows["priority"])).tolist())  # if few must go, the largest
    for _, members in groupby(order.tolist(), key=flows["chain"].item):
        chain = list(members)
        if graph.place_chain(chain):
            continue
        if graph.vacate_below(flows[chain[0]].priority) and graph.place_chain(chain):
            continue
        if graph.unpin(chain):
            graph.place_chain(chain)
    return graph.embedding._replace(site=graph.embedding.site[: graph.count].copy())


class _Usage(NamedTuple):
    instance: Array  # [stop]
    site: Array  # [instance, 1]
    load: Array  # [instance]
    held: Array  # [instance]
    users: Array  # [instance]
    free: Array  # [site, 1, resource]


class _GraphBuilder:
    def __init__(self, data: ProblemData, earlier: EarlierPlan | None) -> None:
        self._data = data
        peaks = data.tables.at(data.tables.rates.reduced(np.maximum))
        self.tables = peaks._replace(price=data.network.mean_price())
        self._pin, kept = np.full(len(peaks.stops), NONE), np.zeros((0, 1), np.int64)
        if earlier and earlier.has_pins:
            self._pin = np.where(earlier.pin == NONE, NONE, data.points + earlier.pin)
            kept = earlier.site[:, :1]
        self.embedding = empty_embedding(data, 1, len(kept) + len(peaks.stops))
        self.count = self._first_new = data.points + len(kept)
        self.embedding.site[data.points : self.count] = kept
        load, held, self._users = np.zeros((3, len(self.embedding.site)), np.int64)
        self._usage = _Usage(*self.embedding[:2], load, held, self._users, peaks.all_free(1))
        self._for_kernels = described_once(self.tables)
        self._usage_for_kernels = described_once(self._usage)
        self._of_function = [np.empty(0, np.int64) for _ in peaks.functions]
        self._function = peaks.stops["function"].tolist()
        self._pinned_flows = set(peaks.stops["flow"][self._pin != NONE].tolist())

    def place_chain(self, flows: list[int]) -> bool:
        self.reserve(flows)
        for done, flow in enumerate(flows):
            if flow in self._pinned_flows:
                self._vacate(flow)
            if not self._place(flow):
                for sibling in flows[:done]:
                    carry(self.tables, self.embedding, hops_of(self.tables, sibling), 0, -1)
                for sibling in flows:
                    self._vacate(sibling)
                return False
        return True

    def reserve(self, flows: list[int]) -> None:
        """Pinned stops take their room ahead of their flows' turn."""
        for flow in filter(self._pinned_flows.__contains__, flows):
            for stop in stops_of(self.tables, flow):
                if self._pin[stop] != NONE and self.embedding.instance[stop] == NONE:
                    self._join(stop, self.embedding.site[self._pin[stop], 0])

    def vacate_below(self, priority: int) -> bool:
        """Frees the room that lower priorities have reserved. False if there is none."""
        lower = (flow for flow in self._pinned_flows if self.tables.flows[flow].priority < priority)
        return sum(map(self._vacate, sorted(lower))) > 0

    def unpin(self, flows: list[int]) -> bool:
        pinned = self._pinned_flows.intersection(flows)
        self._pinned_flows -= pinned
        for flow in pinned:
            self._pin[stops_of(self.tables, flow)] = NONE
        return bool(pinned)

    def _place(self, flow: int) -> bool:
        stops = stops_of(self.tables, flow)
        node_cost = np.array([self._node_costs(stop) for stop in stops])
        # The graph sees each stage alone. Where its path fails as a whole, ban a node and retry.
        while (sites := self._least_cost_path(flow, node_cost)) is not None:
            joined = 0
            while joined < len(sites) and self._join(stops[joined], sites[joined]):
                joined += 1
            if joined == len(sites) and (
                not self.tables.flows[flow].routed
                or _route(self._for_kernels, self.embedding, flow)
            ):
                return True
            for stop in stops[:joined]:
                self._leave(stop)
            stage = min(joined, len(sites) - 1)
            node_cost[stage, sites[stage]] = np.inf
        return False

    def _vacate(self, flow: int) -> int:
        """Takes a flow's stops off their instances, and says how many had one."""
        stops = [s for s in stops_of(self.tables, flow) if self.embedding.instance[s] != NONE]
        for stop in stops:
            self._leave(stop)
        return len(stops)

    def _hosts(self, stop: int) -> Array:
        """[site]: the instance that the stop would use there."""
        hosts, pin = np.empty(self._data.sites, np.int64), self._pin[stop]
        instances = self._of_function[self._function[stop]] if pin == NONE else np.array([pin])
        _find_hosts(self._for_kernels, self._usage_for_kernels, instances, stop, hosts)
        return hosts if pin == NONE else np.where(hosts == pin, pin, NONE)

    def _node_costs(self, stop: int) -> Array:
        whole = self._data.core_price * self.tables.needs[self._function[stop], CPU]
        hosts = self._hosts(stop)
        return np.where(hosts == NONE, np.inf, whole * (hosts == _NEW))

    def _least_cost_path(self, flow: int, node_cost: Array) -> list[int] | None:
        tables, record = self.tables, self.tables.flows[flow]
        source, target = (slice(end, end + 1) for end in (record.source, record.target))
        routed = record.routed
        stages = [source, *[slice(self._data.sites)] * len(node_cost), target]
        cost, latency, parents = np.zeros(1), np.zeros(1, np.int64), []
        for stage, edges in enumerate(pairwise(stages)):
            through = cost[:, None] + hop_cost(tables, tables.rates, flow, 0, *edges)
            if routed:
                arrival = latency[:, None] + tables.latency[edges]
                slack = record.max_latency - arrival - tables.latency[edges[1], record.target]
                first_path = tables.first_path[edges].copy()
                _close_edges(
                    self._for_kernels, self.embedding.carried, first_path, flow, slack, through
                )
            parents.append(through.argmin(axis=0))
            cost = through.min(axis=0) + (node_cost[stage] if stage < len(node_cost) else 0)
            if routed:
                latency = arrival[parents[-1], np.arange(len(cost))]
        if cost[0] == np.inf:
            return None
        path = [0]
        for parent in reversed(parents[1:]):
            path.append(int(parent[path[-1]]))
        return path[:0:-1]

    def _join(self, stop: int, site: int) -> bool:
        instance, function = self._hosts(stop)[site], self._function[stop]
        if instance == NONE:
            return False
        if instance == _NEW:
            instance, self.count = self.count, self.count + 1
            self._usage.site[instance] = site
        if not self._users[instance]:
            self._of_function[function] = np.append(self._of_function[function], instance)
        self.embedding.instance[stop] = instance
        self._resize(instance, stop, +1)
        return True

    def _leave(self, stop: int) -> None:
        instance, function = self.embedding.instance[stop], self._function[stop]
        self.embedding.instance[stop] = NONE
        self._resize(instance, stop, -1)
        if not self._users[instance]:
            others = self._of_function[function]
            self._of_function[function] = others[others != instance]
        while self.count > self._first_new and not self._users[self.count - 1]:
            self.count -= 1

    def _resize(self, instance: int, stop: int, sign: int) -> None:
        self._users[instance] += sign
        _book(self._for_kernels, self._usage_for_kernels, int(instance), stop, sign)


@kernel
def _book(tables: Tables, usage: _Usage, instance: int, stop: int, sign: int) -> None:
    """The stop's load joins the instance, or with a negative sign leaves it."""
    function, before = tables.stops[stop].function, usage.held[instance]
    usage.load[instance] += sign * tables.rates.load[tables.stops[stop].flow, 0]
    after = size(tables.functions[function], usage.load[instance]) if usage.users[instance] else 0
    usage.held[instance] = after
    occupy(tables, usage.free, usage.site[instance, 0], 0, function, before, after)


@kernel
def _find_hosts(tables: Tables, usage: _Usage, instances: Array, stop: int, hosts: Array) -> None:
    """At each site the oldest of the instances that has room, or else _NEW, or else NONE."""
    function, rate = tables.stops[stop].function, tables.rates.load[tables.stops[stop].flow, 0]
    alone = size(tables.functions[function], rate)
    for site in range(len(hosts)):
        hosts[site] = _NEW if fits(tables, usage.free, site, 0, function, 0, alone) else NONE
    for index in range(len(instances) - 1, -1, -1):
        instance = instances[index]
        after = size(tables.functions[function], usage.load[instance] + rate)
        site = usage.site[instance, 0]
        if fits(tables, usage.free, site, 0, function, usage.held[instance], after):
            hosts[site] = instance
    for site in range(len(hosts)):
        if not allowed(tables, usage.instance, usage.site, stop, site, 0):
            hosts[site] = NONE


@kernel
def _close_edges(
    tables: Tables, carried: Array, first_path: Array, flow: int, slack: Array, cost: Array
) -> None:
    for here in range(cost.shape[0]):
        for there in range(cost.shape[1]):
            first = first_path[here, there]
            if open_path(tables, carried, first, flow, 0, slack[here, there]) == NONE:
                cost[here, there] = np.inf


@kernel
def _route(tables: Tables, embedding: Embedding, flow: int) -> bool:
    return route(tables, embedding, flow, 0) < np.inf
