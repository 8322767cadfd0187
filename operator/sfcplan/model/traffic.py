"""Follows a layout's flows, to learn what they load and what their hops cost.

Arrays have one column per interval. A stop is a flow's visit to one instance; a hop is the way
from one stop, or the ingress, to the next, or the egress.
"""

from itertools import pairwise

import numpy as np

from sfcplan.common.arrays import Floats, Ints, ints, numbered, sum_by, table
from sfcplan.model.plan import Layout
from sfcplan.model.problem import KBPS_PER_GBPS, Problem


class Traffic:
    """The layout must be free of structural faults."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self._problem, self._layout = problem, layout
        width = problem.cycle.intervals
        site_number = numbered(problem.sites)
        instance_number = numbered(instance.name for instance in layout.instances)
        flows = layout.flows
        lengths = ints(len(flow.instances) for flow in flows)

        self.rate = table([problem.demands[flow.chain].rates_kbps for flow in flows], width)
        self.instance_site = table(
            [[site_number[site] for site in instance.sites] for instance in layout.instances], width
        )
        self.stop_flow = np.repeat(np.arange(len(flows)), lengths)
        self.stop_instance = ints(instance_number[name] for f in flows for name in f.instances)
        self.stop_site = self.instance_site[self.stop_instance]
        self.load = sum_by(self.stop_instance, self.rate[self.stop_flow], len(layout.instances))

        self.hop_flow = np.repeat(np.arange(len(flows)), lengths + 1)
        self.hop_path = table([hop for f in flows for hop in zip(*f.routes, strict=True)], width)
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
        """Per flow."""
        per_path = ints(sum(link.latency_ns for link in links) for links in self._path_links)
        return sum_by(self.hop_flow, per_path[self.hop_path], len(self.rate))

    def arc_loads(self, without: str = "") -> dict[tuple[str, str], Ints]:
        """Those of all chains but the one named."""
        counts = ints(flow.chain != without for flow in self._layout.flows)[:, None]
        loads = {arc: np.zeros(self.rate.shape[1], np.int64) for arc in self._problem.arcs}
        per_path = sum_by(
            self.hop_path, (self.rate * counts)[self.hop_flow], len(self._layout.paths)
        )
        for path, load in zip(self._layout.paths, per_path, strict=True):
            for arc in pairwise(path):
                loads[arc] += load
        return loads

    def bandwidth_cost(self) -> Floats:
        """Per flow: its links, and the egress fee of each site that it leaves."""
        per_path = np.array([sum(link.price for link in links) for links in self._path_links])
        hop_price = per_path.astype(np.float64)[self.hop_path]
        next_site = np.full_like(self.hop_path, -1)
        next_site[self._hop_into_stop] = self.stop_site
        leaving = self._hop_into_stop + 1
        fee = np.array([site.egress_price for site in self._problem.sites.values()])
        hop_price[leaving] += fee[self.stop_site] * (next_site[leaving] != self.stop_site)
        price = np.zeros(self.rate.shape)
        np.add.at(price, self.hop_flow, hop_price)
        return price * self.rate * (self._problem.cycle.interval_hours / KBPS_PER_GBPS)
