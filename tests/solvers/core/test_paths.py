import random
from itertools import islice

import networkx as nx
import pytest

from sfcplan.solvers.core.paths import PathFinder
from tests.problems import chain, link, problem


def finder_of(graph):
    links = [link(str(a), str(b), price) for a, b, price in graph.edges(data="price")]
    return PathFinder(problem([chain("any", [1])], links=links))


@pytest.mark.parametrize("seed", range(10))
def test_the_candidates_are_the_cheapest_loop_free_paths(seed):
    rng, graph = random.Random(seed), nx.connected_watts_strogatz_graph(12, 4, 0.4, seed=seed)
    nx.set_edge_attributes(graph, {edge: rng.randint(0, 9) for edge in graph.edges}, "price")
    expected = islice(nx.shortest_simple_paths(graph, 0, 7, "price"), 5)
    found = finder_of(graph).cheapest("0", "7", 5)
    assert [path.price for path in found] == [nx.path_weight(graph, p, "price") for p in expected]
    assert len({path.nodes for path in found}) == 5


def test_a_lone_path_beside_a_dense_mesh_is_found():
    graph = nx.complete_graph(14)
    graph.add_edge(0, 99)
    nx.set_edge_attributes(graph, 1, "price")
    assert [path.nodes for path in finder_of(graph).cheapest("99", "0", 3)] == [("99", "0")]
