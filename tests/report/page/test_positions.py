import math
from itertools import combinations, pairwise

import pytest

from sfcplan.report.page.positions import WIDTH, on_earth, schematic

EUROPE = {f"city-{number}": (number * 2, 40 + number % 4 * 4) for number in range(12)}


def assert_all_can_be_seen(positions, apart=20):
    points = positions.points.values()
    assert all(0 < x < WIDTH and 0 < y < positions.height for x, y in points)
    assert all(math.dist(*pair) > apart for pair in combinations(points, 2))


def test_north_is_up_and_east_is_right():
    points = on_earth({"lisbon": (-9, 39), "helsinki": (25, 60)}, set()).points
    assert points["lisbon"][0] < points["helsinki"][0]
    assert points["lisbon"][1] > points["helsinki"][1]


def test_a_network_over_the_pacific_is_not_cut_at_the_date_line():
    points = on_earth({"tokyo": (140, 36), "hawaii": (-158, 21), "la": (-118, 34)}, set()).points
    assert sorted(points, key=points.get) == ["tokyo", "hawaii", "la"]


def test_a_remote_node_goes_to_the_edge_unless_it_has_a_site():
    places = EUROPE | {"new-york": (-74, 41)}
    assert on_earth(places, set()).off_map == {"new-york"}
    assert_all_can_be_seen(on_earth(places, set()))
    assert not on_earth(places, {"new-york"}).off_map


def test_nodes_with_the_same_coordinates_are_drawn_apart():
    assert_all_can_be_seen(on_earth({"a": (8, 50), "b": (8, 50), "c": (8, 50)}, set()))


@pytest.mark.parametrize(
    ("nodes", "lengths"),
    [
        ("a", {}),
        ("ab", {("a", "b"): 0}),
        ("abcde", {("a", "b"): 1, ("c", "d"): 9000}),
        ("abcdefgh", {("a", leaf): 100 for leaf in "bcdefgh"}),
        ("abcdefgh", dict.fromkeys(pairwise("abcdefgha"), 100)),
    ],
    ids=["one node", "no length", "islands", "star", "ring"],
)
def test_a_schematic_keeps_every_node_in_sight(nodes, lengths):
    assert_all_can_be_seen(schematic(list(nodes), lengths))


def test_a_schematic_draws_a_line_of_nodes_in_its_order():
    points = schematic(list("abcde"), dict.fromkeys(pairwise("caebd"), 100)).points
    assert "".join(sorted(points, key=points.get)) in ("caebd", "dbeac")
