"""Follows a layout's flows, to learn what they load and what their hops cost.

Arrays have one column per interval. A stop is a flow's visit to one instance; a hop is the way
from one stop, or the ingress, to the next, or the egress.
"""

from collections.abc import Callable, Sequence
from itertools import chain, pairwise

import numpy as np

from sfcplan.common.arrays import Floats, Ints, ints, numbered, sum_by, table
from sfcplan.model.demand import Demand
from sfcplan.model.plan import Layout
from sfcplan.model.problem import Problem
from sfcplan.model.units import MILLICORES


class Traffic:
    """A layout as arrays. It must be free of structural faults."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self._problem, self._layout = problem, layout
        width, flows, instances = problem.cycle.intervals, layout.flows, layout.instances
        site_number, function_number = numbered(problem.sites), numbered(problem.functions)
        instance_number = numbered(instance.name for instance in instances)
        lengths = ints(len(flow.instances) for flow in flows)

        self.rate = self._per_flow(lambda demand: demand.loads_kbps)
        """Of both directions together."""
        self._back = self._per_flow(lambda demand: demand.return_kbps)
        working = ints(not flow.standby for flow in flows)[:, None]
        self.mean_out = working * self._per_flow(lambda demand: demand.means_kbps)
        self.mean_back = working * self._per_flow(lambda demand: demand.return_means_kbps)

        sites = chain.from_iterable(instance.sites for instance in instances)
        self.instance_site = ints(map(site_number.__getitem__, sites)).reshape(-1, width)
        self.instance_function = ints(function_number[each.function] for each in instances)
        cores = chain.from_iterable(instance.cores for instance in instances)
        self.exact_size = np.fromiter(cores, np.float64).reshape(-1, width) * MILLICORES
        self.size = self.exact_size.round().astype(np.int64)
        """In millicores, as is `held`, which adds the overhead."""
        overhead = ints(each.overhead_millicores for each in problem.functions.values())
        self.held = self.size + overhead[self.instance_function, None]
        self.used = sum_by(self.instance_site, self.held, len(problem.sites))

        self.stop_flow = np.repeat(np.arange(len(flows)), lengths)
        self.stop_instance = ints(instance_number[name] for f in flows for name in f.instances)
        self.stop_site = self.instance_site[self.stop_instance]
        self.load = sum_by(self.stop_instance, self.rate[self.stop_flow], len(instances))

        self.hop_flow = np.repeat(np.arange(len(flows)), lengths + 1)
        self.hop_path = _hop_paths(layout, lengths + 1, self.hop_flow, width)
        # Each flow has one hop more than it has stops.
        self._hop_into_stop = np.arange(len(self.stop_flow)) + self.stop_flow
        self._path_links = [[problem.arcs[arc] for arc in pairwise(p)] for p in layout.paths]

    def astray(self) -> Ints:
        """The flows with a path that does not join the ends of its hop."""
        node = numbered(self._problem.nodes)
        chains = [self._problem.chains[flow.chain] for flow in self._layout.flows]
        stop_node = ints(node[site.node] for site in self._problem.sites.values())[self.stop_site]
        source, target = np.empty_like(self.hop_path), np.empty_like(self.hop_path)
        source[:] = ints(node[chain.ingress] for chain in chains)[self.hop_flow, None]
        target[:] = ints(node[chain.egress] for chain in chains)[self.hop_flow, None]
        target[self._hop_into_stop] = source[self._hop_into_stop + 1] = stop_node
        first = ints(node[path[0]] for path in self._layout.paths)[self.hop_path]
        last = ints(node[path[-1]] for path in self._layout.paths)[self.hop_path]
        return np.unique(self.hop_flow[((first != source) | (last != target)).any(axis=1)])

    def latency_ns(self) -> Ints:
        """Per flow, over its links alone."""
        per_path = ints(sum(link.latency_ns for link in links) for links in self._path_links)
        return sum_by(self.hop_flow, per_path[self.hop_path], len(self.rate))

    def arc_loads(self) -> dict[tuple[str, str], Ints]:
        paths, arc_number = self._layout.paths, numbered(self._problem.arcs)
        crossing_path = np.repeat(np.arange(len(paths)), ints(len(path) - 1 for path in paths))
        loads = np.zeros((len(arc_number), self.rate.shape[1]), np.int64)
        for rate, way in ((self.rate - self._back, 1), (self._back, -1)):
            if rate.any():
                per_path = sum_by(self.hop_path, rate[self.hop_flow], len(paths))
                arcs = ints(arc_number[arc] for path in paths for arc in pairwise(path[::way]))
                loads += sum_by(arcs, per_path[crossing_path], len(loads))
        return dict(zip(arc_number, loads, strict=True))

    def link_prices(self) -> Floats:
        """Per flow, what a Gbit/s of its peak costs for an hour."""
        per_path = np.array([sum(link.price for link in links) for links in self._path_links])
        return self._along_flows(per_path.astype(np.float64)[self.hop_path])

    def egress_prices(self) -> tuple[Floats, Floats]:
        """Per flow, what a Gbit/s of its mean pays for an hour to leave sites: out, and back."""
        sites = self._problem.sites.values()
        # The last row and column stand for a chain's ends.
        fee = np.zeros((len(sites) + 1,) * 2)
        fee[:-1] = [[*map(site.egress_price_to, sites), site.egress_price] for site in sites]
        if not fee.any():
            return np.zeros(self.rate.shape), np.zeros(self.rate.shape)
        source, target = np.full((2, *self.hop_path.shape), -1)
        target[self._hop_into_stop] = source[self._hop_into_stop + 1] = self.stop_site
        return self._along_flows(fee[source, target]), self._along_flows(fee[target, source])

    def _along_flows(self, per_hop: Floats) -> Floats:
        return sum_by(self.hop_flow, per_hop, len(self.rate))

    def _per_flow(self, read: Callable[[Demand], Sequence[int]]) -> Ints:
        # Many chains have the very same demand, and converting tuples is what takes the time.
        demands = [self._problem.demands[flow.chain] for flow in self._layout.flows]
        distinct = {id(demand): read(demand) for demand in demands}
        number = {key: row for row, key in enumerate(distinct)}
        rows = table(list(distinct.values()), self._problem.cycle.intervals)
        return rows[ints(number[id(demand)] for demand in demands)]


def _hop_paths(layout: Layout, hops: Ints, hop_flow: Ints, width: int) -> Ints:
    """Routes come interval by interval within each flow. Here each hop gets a row."""
    routes = chain.from_iterable(flow.routes for flow in layout.flows)
    flat, first = ints(chain.from_iterable(routes)), (np.cumsum(hops) - hops)[hop_flow]
    start = first * width + np.arange(len(hop_flow)) - first
    paths: Ints = flat[start[:, None] + hops[hop_flow, None] * np.arange(width)]
    return paths
