"""The network as arrays: what a hop between two points costs, and the paths that it may take.

A point is a site, or a node where chains begin or end. Sites come first, so a site's number is
its point's. Prices here are per kbit/s and interval.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.model.problem import Chain, Problem
from sfcplan.model.units import KBPS_PER_GBPS
from sfcplan.solvers.core.paths import Path, PathFinder
from sfcplan.solvers.core.tables import record

PATH = record(
    surcharge=np.float64,  # its price above the cheapest path's
    delay=np.int64,  # its nanoseconds above the fastest path's
    first_arc=np.int32,  # its range in path_arcs
    end_arc=np.int32,
    is_last=np.bool_,  # among its hop's candidates
)


@dataclass(frozen=True, slots=True)
class Network:
    """The candidate paths between all points, with their prices and latencies."""

    terminals: dict[str, int]
    """The point of each node where a chain begins or ends."""
    price: Array
    """[point, point]: of the links on the cheapest path."""
    mean_price: Callable[[], Array]
    """The same, averaged over the K cheapest paths. Only SRCBA asks, so a repair saves the work."""
    egress: Array
    """[from, to]: the fee on metered traffic. It is empty where no site has one."""
    latency: Array
    """[point, point]: nanoseconds by the fastest path."""
    first_path: Array
    """[point, point]: a hop's candidates follow one another, the cheapest first."""
    paths: Array
    path_nodes: list[tuple[str, ...]]
    path_arcs: Array
    """Only the arcs that the traffic could fill are numbered, and listed here."""
    arcs: list[tuple[str, str]]
    """The two directions of a link differ only in the last bit of their numbers."""
    capacity: Array
    """[arc]"""


def build_network(
    problem: Problem, finder: PathFinder, chains: Sequence[Chain], candidate_paths: int
) -> Network:
    sites = list(problem.sites.values())
    ends = sorted({node for chain in chains for node in (chain.ingress, chain.egress)})
    nodes = [site.node for site in sites] + ends
    arcs = _fillable_arcs(problem, chains)
    catalogue = _Catalogue(finder, arcs, candidate_paths, chains)

    shape = len(nodes), len(nodes)
    price, egress = np.zeros((2, *shape))
    joined = []
    latency, first_path = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
    for one, site in enumerate(sites):
        for other, node in enumerate(nodes[one:], start=one):
            # No hop joins points that no path joins, as presolving keeps flows off such sites.
            if node in finder.latencies_ns(site.node):
                pair = (one, other), (other, one)
                first_path[pair], price[pair] = catalogue.add(site.node, node)
                joined.append((pair, site.node, node))
                latency[pair] = finder.latencies_ns(site.node)[node]
        egress[one] = [*map(site.egress_price_to, sites), *[site.egress_price] * len(ends)]

    per_interval = problem.cycle.interval_hours / KBPS_PER_GBPS

    @cache
    def mean_price() -> Array:
        mean = np.zeros(shape)
        for pair, source, target in joined:
            paths = catalogue.cheapest(source, target, candidate_paths)
            mean[pair] = sum(path.price for path in paths) / len(paths)
        return mean * per_interval

    paths = np.array(catalogue.records, PATH)
    paths["surcharge"] *= per_interval
    return Network(
        terminals={node: len(sites) + number for number, node in enumerate(ends)},
        price=price * per_interval,
        mean_price=mean_price,
        egress=egress * per_interval if egress.any() else np.zeros((0, 0)),
        latency=latency,
        first_path=first_path,
        paths=paths,
        path_nodes=catalogue.nodes,
        path_arcs=np.array(catalogue.arcs, np.int32),
        arcs=arcs,
        capacity=np.array([problem.arcs[arc].capacity_kbps for arc in arcs], np.int64),
    )


def _fillable_arcs(problem: Problem, chains: Sequence[Chain]) -> list[tuple[str, str]]:
    demands = (problem.demands[chain.name] for chain in chains)
    every_hop = sum(
        demand.flows * (1 + chain.standby) * max(demand.loads_kbps) * (len(chain.functions) + 1)
        for chain, demand in zip(chains, demands, strict=True)
    )
    return [
        arc
        for arc, link in problem.arcs.items()
        if link.capacity_kbps is not None and link.capacity_kbps < every_hop
    ]


class _Catalogue:
    """Collects the candidate paths of each pair of nodes once."""

    def __init__(
        self,
        finder: PathFinder,
        arcs: Sequence[tuple[str, str]],
        count: int,
        chains: Sequence[Chain],
    ) -> None:
        self._finder, self._count = finder, count
        self._arc_number = {arc: number for number, arc in enumerate(arcs)}
        self._hurried = any(chain.max_latency_ns is not None for chain in chains)
        self.records: list[tuple[float, int, int, int, bool]] = []
        self.nodes: list[tuple[str, ...]] = []
        self.arcs: list[int] = []
        self.add, self.cheapest = cache(self._add), cache(finder.cheapest)

    def _add(self, source: str, target: str) -> tuple[tuple[int, int], float]:
        """The first path out and the first path back, and the least price."""
        count = self._count if self._hurried or self._arc_number else 1
        paths = [*self.cheapest(source, target, count)]
        least_latency = self._finder.latencies_ns(source)[target]
        if self._hurried and all(path.latency_ns > least_latency for path in paths):
            paths.append(self._finder.fastest(source, target))
        out = self._record(paths, least_latency)
        back = self._record([path.reversed() for path in paths], least_latency)
        return (out, back), paths[0].price

    def _record(self, paths: Sequence[Path], least_latency: int) -> int:
        first = len(self.records)
        for path in paths:
            start = len(self.arcs)
            if self._arc_number:
                numbers = map(self._arc_number.get, pairwise(path.nodes))
                self.arcs += (number for number in numbers if number is not None)
            surcharge, delay = path.price - paths[0].price, path.latency_ns - least_latency
            self.records.append((surcharge, delay, start, len(self.arcs), path is paths[-1]))
            self.nodes.append(path.nodes)
        return first
