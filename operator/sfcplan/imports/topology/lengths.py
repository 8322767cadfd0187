"""A length for each link: as stated, from coordinates or latency, or estimated from neighbours."""

import statistics
from collections import Counter
from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from sfcplan.common.arrays import Floats
from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted, quoted_list
from sfcplan.imports.topology.network import Link, Node, Place
from sfcplan.imports.topology.options import TopologyOptions
from sfcplan.manifests.topology import FIBRE_NS_PER_KM

_EARTH_RADIUS_KM = 6371.0088
_STRAYS_TOLERATED = 0.1


def great_circle_km(one: Place, other: Place) -> float:
    return _arc_km(_vector(one), _vector(other))


def drop_false_places(nodes: Sequence[Node], notes: Notes) -> None:
    """A few places off the globe are slips. With more, none of the numbers is a degree."""
    located = [(node, node.place) for node in nodes if node.place]
    strays = [node for node, (north, east) in located if abs(north) > 90 or abs(east) > 180]
    if not strays:
        return
    labels = quoted_list([node.label or node.id for node in strays], 3)
    if len(strays) > len(located) * _STRAYS_TOLERATED:
        strays = list(nodes)
    notes.warnings.append(
        f"the coordinates of {labels} are not degrees, or have latitude and longitude swapped, "
        f"so {'no coordinates were used' if len(strays) == len(nodes) else 'they were not used'}"
    )
    for node in strays:
        node.place = None


def fill_lengths(
    nodes: Sequence[Node], links: Sequence[Link], options: TopologyOptions, notes: Notes
) -> None:
    vectors = {node.id: _vector(node.place) for node in nodes if node.place}
    sources: Counter[str] = Counter()
    unknown = []
    for link in links:
        if link.km is not None:
            sources["as stated"] += 1
        elif (km := _direct_km(link, vectors, options)) is not None:
            link.km = km
            link.remarks += [] if km else ["both ends are at one place"]
            sources["from coordinates"] += 1
        elif link.latency_ms is not None:
            link.km = round(link.latency_ms * 1e6 / FIBRE_NS_PER_KM, 1)
            link.remarks.append("length from its latency")
            sources["from latency"] += 1
        else:
            unknown.append(link)
    if options.default_length_km is not None:
        for link in unknown:
            link.km = options.default_length_km
            link.remarks.append("length from --default-length-km")
            sources["from --default-length-km"] += 1
    elif unknown:
        sources["estimated"] = len(unknown)
        _estimate(unknown, links, vectors, options, notes)
    counts = ", ".join(f"{count:,} {source}" for source, count in sources.items())
    notes.understood.append(f"Lengths: {counts}")


def _estimate(
    unknown: Sequence[Link],
    links: Sequence[Link],
    located: Mapping[str, Floats],
    options: TopologyOptions,
    notes: Notes,
) -> None:
    vectors = _among_neighbours(links, located)
    between = [_direct_km(link, vectors, options) for link in unknown]
    lengths = [link.km for link in links if link.km] or [km for km in between if km]
    if not lengths:
        raise InputError(
            f"no length is known for {counted(len(unknown), 'link')}, and the file has too few "
            "coordinates to estimate one. Add lengths or coordinates, name theirs with --column, "
            "or give them all one length, as in --default-length-km 100",
        )
    typical = round(statistics.median(lengths), 1)
    for link, km in zip(unknown, between, strict=True):
        # A dead end lands on its one neighbour, which says nothing of the way there.
        link.km = km or typical
        link.remarks.append(f"length estimated {'from neighbours' if km else 'as the median'}")
    placed = sum(map(bool, between))
    ways = []
    if placed:
        ways.append(f"{placed:,} by placing nodes without coordinates among their neighbours")
    if placed < len(unknown):
        ways.append(f"{len(unknown) - placed:,} as the median link, {typical:,g} km")
    notes.warnings.append(
        f"{len(unknown):,} of {len(links):,} lengths are estimates ({', and '.join(ways)}). "
        "Each has a comment. Correct those that matter, or pass --default-length-km"
    )


def _among_neighbours(links: Sequence[Link], located: Mapping[str, Floats]) -> dict[str, Floats]:
    """Puts every node that is joined to a located one at the mean of its neighbours."""
    graph = nx.Graph(link.ends for link in links)
    anchored = [part for part in nx.connected_components(graph) if not part.isdisjoint(located)]
    free = sorted(node for part in anchored for node in part if node not in located)
    rows = {node: row for row, node in enumerate(free)}
    laplacian, pull = np.zeros((len(free), len(free))), np.zeros((len(free), 3))
    for node, row in rows.items():
        laplacian[row, row] = len(graph[node])
        for neighbour in graph[node]:
            if neighbour in rows:
                laplacian[row, rows[neighbour]] = -1
            else:
                pull[row] += located[neighbour]
    return {**located, **dict(zip(free, np.linalg.solve(laplacian, pull), strict=True))}


def _direct_km(link: Link, vectors: Mapping[str, Floats], options: TopologyOptions) -> float | None:
    one, other = link.ends
    if one not in vectors or other not in vectors:
        return None
    return round(_arc_km(vectors[one], vectors[other]) * options.route_factor, 1)


def _vector(place: Place) -> Floats:
    """From the Earth's centre. Unlike degrees, these can be averaged across the date line."""
    north, east = np.radians(place)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _arc_km(one: Floats, other: Floats) -> float:
    return _EARTH_RADIUS_KM * float(np.arctan2(np.linalg.norm(np.cross(one, other)), one @ other))
