"""SRCBA, appendix A of the paper: the instance graph, and its embedding at maximum traffic.

Flows are taken by falling rate. Each follows the least-cost path through a graph with one stage
per function and one node per site. A node is free where an instance there has room, and costs a
whole new instance otherwise. An edge costs the mean of the K cheapest paths.
"""

from itertools import groupby, pairwise

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import NONE, ProblemData, Tables
from sfcplan.solvers.core.embedding import Embedding, empty_embedding
from sfcplan.solvers.core.jit import kernel
from sfcplan.solvers.core.routing import carry, open_path, route


def srcba(data: ProblemData) -> Embedding:
    """One column, valid with every placed flow at its largest rate."""
    flows = data.tables.flows
    builder = _Builder(data)
    order = np.lexsort((flows["chain"], -builder.peak, -flows["priority"]))
    for _, members in groupby(order.tolist(), key=flows["chain"].item):
        placed: list[int] = []
        for flow in members:
            if not builder.place(flow):
                for sibling in placed:
                    builder.remove(sibling)
                break
            placed.append(flow)
    return builder.embedding._replace(site=builder.embedding.site[: builder.count].copy())


class _Builder:
    def __init__(self, data: ProblemData) -> None:
        self._data, self._tables = data, data.tables
        self.peak = data.tables.rate.max(axis=1)
        self.embedding = empty_embedding(data, 1, len(data.tables.stops))
        self.count = data.points
        slots = len(self.embedding.site)
        self._site = self.embedding.site[:, 0]
        self._load, self._cores, self._users = np.zeros((3, slots), np.int64)
        self._of_function = [np.empty(0, np.int64) for _ in data.tables.functions]
        self._free = data.site_cores.copy()
        self._functions = list(data.problem.functions.values())

    def place(self, flow: int) -> bool:
        record, rate = self._tables.flows[flow], int(self.peak[flow])
        stops = range(record["ingress"] + 1, record["egress"])
        node_cost = np.array([self._node_costs(stop, rate) for stop in stops])
        node_cost[:, ~self._tables.eligible[flow]] = np.inf
        # The graph sees each stage alone. Where its path fails as a whole, ban a node and retry.
        while (sites := self._least_cost_path(flow, node_cost)) is not None:
            joined = 0
            while joined < len(sites) and self._join(stops[joined], sites[joined], rate):
                joined += 1
            if joined == len(sites) and (
                not record["routed"] or _route(self._tables, self.embedding, flow, rate)
            ):
                return True
            for stop in stops[:joined]:
                self._leave(stop, rate)
            stage = min(joined, len(sites) - 1)
            node_cost[stage, sites[stage]] = np.inf
        return False

    def remove(self, flow: int) -> None:
        record, rate = self._tables.flows[flow], int(self.peak[flow])
        _unroute(self._tables, self.embedding, flow, rate)
        for stop in range(record["ingress"] + 1, record["egress"]):
            self._leave(stop, rate)

    def _reusable(self, function: int, rate: int) -> Array:
        capacity, cores, _ = self._tables.functions[function].item()
        instances = self._of_function[function]
        instances = instances[self._load[instances] + rate <= capacity]
        affordable = self._cores[instances] + self._free[self._site[instances]]
        reusable: Array = instances[(self._load[instances] + rate) * cores <= affordable * capacity]
        return reusable

    def _node_costs(self, stop: int, rate: int) -> Array:
        function = self._tables.stops["function"][stop]
        whole = self._data.core_price * self._tables.functions["cores"][function]
        cost = np.where(self._free >= self._needed(function, rate), whole, np.inf)
        cost[self._site[self._reusable(function, rate)]] = 0
        return cost

    def _least_cost_path(self, flow: int, node_cost: Array) -> list[int] | None:
        record, rate = self._tables.flows[flow], int(self.peak[flow])
        sites = np.arange(len(self._free))
        stages = [record["source"][None], *[sites] * len(node_cost), record["target"][None]]
        cost, latency, parents = np.zeros(1), np.zeros(1, np.int64), []
        for stage, (here, there) in enumerate(pairwise(stages)):
            edges = slice(here[0], here[-1] + 1), slice(there[0], there[-1] + 1)
            through = cost[:, None] + self._data.network.mean_price[edges] * rate
            if record["routed"]:
                arrival = latency[:, None] + self._tables.latency[edges]
                slack = (
                    record["max_latency"] - arrival - self._tables.latency[there, record["target"]]
                )
                first_path = self._tables.first_path[edges].copy()
                _close_edges(self._tables, self.embedding.carried, first_path, rate, slack, through)
            parents.append(through.argmin(axis=0))
            cost = through.min(axis=0) + (node_cost[stage] if stage < len(node_cost) else 0)
            if record["routed"]:
                latency = arrival[parents[-1], np.arange(len(there))]
        if cost[0] == np.inf:
            return None
        path = [0]
        for parent in reversed(parents[1:]):
            path.append(int(parent[path[-1]]))
        return path[:0:-1]

    def _join(self, stop: int, site: int, rate: int) -> bool:
        function = self._tables.stops["function"][stop]
        reusable = self._reusable(function, rate)
        reusable = reusable[self._site[reusable] == site]
        if len(reusable):
            instance = reusable[0]
        elif self._free[site] >= self._needed(function, rate):
            instance = self._open(function, site)
        else:
            return False
        self.embedding.instance[stop] = instance
        self._resize(instance, function, rate, +1)
        return True

    def _open(self, function: int, site: int) -> int:
        instance = self.count
        self.count += 1
        self._site[instance] = site
        self._of_function[function] = np.append(self._of_function[function], instance)
        return instance

    def _leave(self, stop: int, rate: int) -> None:
        instance, function = self.embedding.instance[stop], self._tables.stops["function"][stop]
        self.embedding.instance[stop] = NONE
        self._resize(instance, function, -rate, -1)
        if not self._users[instance]:
            others = self._of_function[function]
            self._of_function[function] = others[others != instance]
        while self.count > self._data.points and not self._users[self.count - 1]:
            self.count -= 1

    def _resize(self, instance: int, function: int, rate: int, users: int) -> None:
        self._load[instance] += rate
        self._users[instance] += users
        cores = self._needed(function, int(self._load[instance])) if self._users[instance] else 0
        self._free[self._site[instance]] -= cores - self._cores[instance]
        self._cores[instance] = cores

    def _needed(self, function: int, load: int) -> int:
        return self._functions[function].cores_needed(load)


@kernel
def _close_edges(
    tables: Tables, carried: Array, first_path: Array, rate: int, slack: Array, cost: Array
) -> None:
    for here in range(cost.shape[0]):
        for there in range(cost.shape[1]):
            first = first_path[here, there]
            if open_path(tables, carried, first, 0, rate, slack[here, there]) == NONE:
                cost[here, there] = np.inf


@kernel
def _route(tables: Tables, embedding: Embedding, flow: int, rate: int) -> bool:
    return route(tables, embedding, flow, 0, rate) < np.inf


@kernel
def _unroute(tables: Tables, embedding: Embedding, flow: int, rate: int) -> None:
    carry(tables, embedding, tables.flows[flow].ingress, tables.flows[flow].egress, 0, -rate)
