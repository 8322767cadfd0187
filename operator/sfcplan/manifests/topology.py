"""A NetworkTopology as the model's nodes and links."""

import math
import unicodedata
from collections.abc import Iterator

from sfcplan.api import limits
from sfcplan.api.topology import LinkSpec, NetworkTopology, TopologySpec
from sfcplan.api.units import exact, kbps, seconds
from sfcplan.manifests.faults import Fault, FieldPath, Suggester
from sfcplan.manifests.resources import Resources
from sfcplan.model.problem import Link, Node

FIBRE_NS_PER_KM = 5_000


def nodes_of(spec: TopologySpec) -> dict[str, Node]:
    if spec.nodes:
        return {node.name: Node(node.name, node.latitude, node.longitude) for node in spec.nodes}
    return {name: Node(name) for link in spec.links for name in link.between}


def links_of(spec: TopologySpec) -> tuple[Link, ...]:
    return tuple(_link(link, spec.price_per_gbps_km_hour or 0.0) for link in spec.links)


def topology_faults(resources: Resources, topology: NetworkTopology) -> Iterator[Fault]:
    nodes = nodes_of(topology.spec)
    if len(nodes) > limits.NODES:
        cause = f"the links name {len(nodes):,} nodes, and the limit is {limits.NODES:,}"
        yield resources.fault(topology, ("spec", "links"), cause, "LimitExceeded")
    yield from (_unknown_nodes if topology.spec.nodes else _lookalike_nodes)(resources, topology)
    first_link: dict[frozenset[str], int] = {}
    for index, link in enumerate(topology.spec.links):
        path = ("spec", "links", index, "between")
        if (first := first_link.setdefault(frozenset(link.between), index)) != index:
            cause = f"spec.links[{first}] already joins these nodes. A link carries both directions"
            yield resources.fault(topology, path, cause, "RepeatedLink")


def _unknown_nodes(resources: Resources, topology: NetworkTopology) -> Iterator[Fault]:
    nodes, suggest = nodes_of(topology.spec), Suggester()
    for path, name in _link_ends(topology.spec):
        if name not in nodes:
            cause = f'"{name}" is not in spec.nodes' + suggest(name, nodes)
            yield resources.fault(topology, path, cause, "UnknownNode")


def _lookalike_nodes(resources: Resources, topology: NetworkTopology) -> Iterator[Fault]:
    """With no list of nodes, a slip of the finger would quietly cut the network in two."""
    spellings: dict[str, str] = {}
    for path, name in _link_ends(topology.spec):
        if (known := spellings.setdefault(_folded(name), name)) != name:
            way_out = "Spell both alike, or list the nodes in spec.nodes"
            cause = f'"{name}" looks like "{known}". {way_out}'
            yield resources.fault(topology, path, cause, "UnknownNode")


def _link_ends(spec: TopologySpec) -> Iterator[tuple[FieldPath, str]]:
    for index, link in enumerate(spec.links):
        for end, name in enumerate(link.between):
            yield ("spec", "links", index, "between", end), name


def _folded(name: str) -> str:
    """Without case, accents, or the spaces and stops around it."""
    letters = unicodedata.normalize("NFKD", name).casefold().strip(" .")
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _link(link: LinkSpec, price_per_km: float) -> Link:
    price, km = link.price_per_gbps_hour, link.length_km
    latency_ns = seconds(link.latency) * 10**9 if link.latency else exact(km or 0) * FIBRE_NS_PER_KM
    km = float(latency_ns / FIBRE_NS_PER_KM) if km is None else km
    return Link(
        between=(link.between[0], link.between[1]),
        length_km=km,
        price=km * price_per_km if price is None else price,
        latency_ns=math.ceil(latency_ns),
        capacity_kbps=math.floor(kbps(link.capacity)) if link.capacity else None,
    )
