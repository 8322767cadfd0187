"""Distances and candidate paths from the sites to the other nodes."""

import heapq
from dataclasses import dataclass
from functools import cache
from itertools import islice, pairwise
from typing import cast

import networkx as nx

from sfcplan.model.problem import Problem

# Links of no price, such as access links, must not make a longer path look as good.
_PRICE_OF_A_HOP = 1e-12
_STEPS_PER_PATH = 200


@dataclass(frozen=True, slots=True)
class Path:
    """A way along links. Its price is per Gbit/s and hour."""

    nodes: tuple[str, ...]
    price: float
    latency_ns: int

    def reversed(self) -> "Path":
        return Path(self.nodes[::-1], self.price, self.latency_ns)


class PathFinder:
    """Finds paths through a problem's network, and keeps the distances that it works out."""

    def __init__(self, problem: Problem) -> None:
        self._arcs = problem.arcs
        self._graph: nx.Graph[str] = nx.Graph()
        self._graph.add_nodes_from(problem.nodes)
        self._neighbours: dict[str, list[tuple[str, float]]] = {node: [] for node in problem.nodes}
        for (source, target), link in problem.arcs.items():
            weight = link.price + _PRICE_OF_A_HOP
            self._graph.add_edge(source, target, weight=weight, latency=link.latency_ns)
            self._neighbours[source].append((target, weight))
        self._distances = cache(
            lambda node, weight: nx.single_source_dijkstra_path_length(
                self._graph, node, None, weight
            )
        )

    def latencies_ns(self, node: str) -> dict[str, int]:
        """The least latency to each node that can be reached."""
        return cast(dict[str, int], self._distances(node, "latency"))

    def fastest(self, source: str, target: str) -> Path:
        return self._path(tuple(nx.shortest_path(self._graph, source, target, "latency")))

    def cheapest(self, source: str, target: str, count: int) -> list[Path]:
        """Up to `count` loop-free paths, the cheapest first."""
        if target not in self._distances(source, "weight"):
            return []
        found = self._enumerate(source, target, count)
        if found is None:
            paths = nx.shortest_simple_paths(self._graph, source, target, weight="weight")
            found = [tuple(nodes) for nodes in islice(paths, count)]
        return sorted(map(self._path, found), key=lambda path: path.price)

    def _enumerate(self, source: str, target: str, count: int) -> list[tuple[str, ...]] | None:
        """A* over partial paths, grown back from the target.

        On backbones this is tens of times faster than Yen's algorithm. But it can lose itself
        where few paths exist, and then gives up with None.
        """
        remaining = self._distances(source, "weight")
        found: list[tuple[str, ...]] = []
        frontier: list[tuple[float, float, tuple[str, ...]]] = [(remaining[target], 0.0, (target,))]
        for _ in range(_STEPS_PER_PATH * count):
            if not frontier or len(found) == count:
                return found
            _, price, nodes = heapq.heappop(frontier)
            if nodes[0] == source:
                found.append(nodes)
                continue
            for node, weight in self._neighbours[nodes[0]]:
                if node not in nodes:
                    so_far = price + weight
                    heapq.heappush(frontier, (so_far + remaining[node], so_far, (node, *nodes)))
        return None

    def _path(self, nodes: tuple[str, ...]) -> Path:
        links = [self._arcs[arc] for arc in pairwise(nodes)]
        price = sum(link.price for link in links)
        return Path(nodes, price, sum(link.latency_ns for link in links))
