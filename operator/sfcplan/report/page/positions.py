"""Where each node is drawn: by its coordinates where all have them, or else by the links."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from sfcplan.common.arrays import Floats

WIDTH, HEIGHT = 900, 540
_MARGIN = 70, 30
_EDGE = 18
_RELAXATIONS = 150

Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Frame:
    """Maps a plane onto the picture."""

    centre: Point
    scale: float

    @staticmethod
    def around(points: Floats) -> "Frame":
        low, high = points.min(axis=0), points.max(axis=0)
        room = np.array([WIDTH, HEIGHT]) - np.multiply(2, _MARGIN)
        x, y = ((low + high) / 2).tolist()
        return Frame((x, y), float((room / np.maximum(high - low, 1e-3)).min()))

    def place(self, points: Floats) -> Floats:
        return (points - self.centre) * self.scale + (WIDTH / 2, HEIGHT / 2)


@dataclass(frozen=True, slots=True)
class Positions:
    """Where each node is drawn."""

    points: dict[str, Point]
    earth: Frame | None = None
    """How `mercator` maps onto the picture; None for a schematic."""
    off_map: frozenset[str] = frozenset()
    """Nodes far from all others, which are drawn at the edge."""
    height: int = HEIGHT


def mercator(degrees: Floats) -> Floats:
    """From rows of longitude and latitude, to x and y in degrees at the equator."""
    latitude = np.radians(degrees[:, 1].clip(-85, 85))
    return np.column_stack([degrees[:, 0], -np.degrees(np.arcsinh(np.tan(latitude)))])


def on_earth(places: Mapping[str, Point], anchors: set[str]) -> Positions:
    """`places` are longitudes and latitudes. The frame always holds the anchors."""
    degrees = np.array(list(places.values()), np.float64)
    # The map is cut in the widest gap between nodes, so a network may span the date line.
    longitudes = np.sort(degrees[:, 0])
    west = np.roll(longitudes, -1)[np.diff(longitudes, append=longitudes[0] + 360).argmax()]
    degrees[degrees[:, 0] < west, 0] += 360
    plane = mercator(degrees)

    frame = _frame_the_bulk(plane, np.array([name in anchors for name in places]))
    middle = np.array([WIDTH, HEIGHT]) / 2
    offsets = frame.place(plane) - middle
    overshoot = (np.abs(offsets) / (middle - _EDGE)).max(axis=1)
    points = middle + offsets / np.maximum(overshoot, 1)[:, None]
    off_map = frozenset(name for name, far in zip(places, overshoot > 1, strict=True) if far)
    return Positions(_apart(list(places), points), frame, off_map)


def schematic(nodes: Sequence[str], lengths: Mapping[tuple[str, str], float]) -> Positions:
    """Distances in the picture follow those along the links, by stress majorization."""
    graph: nx.Graph[str] = nx.Graph()
    graph.add_nodes_from(nodes)
    typical = float(np.median([km for km in lengths.values() if km] or [1]))
    for ends, km in lengths.items():
        # Neither a patch cable nor an ocean may decide the scale.
        graph.add_edge(*ends, weight=min(max(math.sqrt(km / typical), 0.7), 1.6))
    distance = np.array(nx.floyd_warshall_numpy(graph, list(nodes)))
    distance[np.isinf(distance)] = distance[np.isfinite(distance)].max() + 1

    points = _classical_scaling(distance)
    weight = np.divide(1, distance**2, out=np.zeros_like(distance), where=distance > 0)
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight, hermitian=True)
    for _ in range(_RELAXATIONS):
        drawn = np.hypot(*(axis[:, None] - axis for axis in points.T))
        pull = weight * distance / np.maximum(drawn, 1e-9)
        points = inverse @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    points[:, 0] *= 1.3  # the picture is wide, and so are labels
    points = Frame.around(points).place(points)
    height = int(np.clip(np.ptp(points[:, 1]) + 2 * _MARGIN[1], HEIGHT / 2, HEIGHT))
    points[:, 1] -= (HEIGHT - height) / 2
    return Positions(_apart(nodes, points), height=height)


def _classical_scaling(distance: Floats) -> Floats:
    """A start whose longest axis lies across the picture, with no two nodes at one point."""
    squares = distance**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = np.random.default_rng(0).normal(0, 0.02, (len(distance), 2))
    axes = (vectors * np.sqrt(values.clip(0)))[:, ::-1][:, :2]
    points[:, : axes.shape[1]] += axes
    return points


def _frame_the_bulk(plane: Floats, anchored: NDArray[np.bool_]) -> Frame:
    """Leaves out up to a tenth of the nodes, while each shows the rest a fifth larger."""
    remoteness = np.hypot(*(plane - np.median(plane, axis=0)).T) * ~anchored
    remote_first = np.argsort(-remoteness)
    best, left_out = Frame.around(plane), 0
    for count in range(1, min(len(plane) // 10, int((remoteness > 0).sum())) + 1):
        closer = Frame.around(plane[remote_first[count:]])
        if closer.scale > best.scale * 1.2 ** (count - left_out):
            best, left_out = closer, count
    return best


def _apart(names: Sequence[str], points: Floats) -> dict[str, Point]:
    """Nodes at one spot are set around it."""
    spots: defaultdict[Point, list[str]] = defaultdict(list)
    for name, (x, y) in zip(names, points.round(1).tolist(), strict=True):
        spots[x, y].append(name)
    placed = {}
    for (x, y), crowd in spots.items():
        radius = 12 if len(crowd) > 1 else 0
        for number, name in enumerate(crowd):
            angle = math.tau * number / len(crowd)
            dx, dy = radius * math.cos(angle), radius * math.sin(angle)
            placed[name] = round(x + dx, 1), round(y + dy, 1)
    return placed
