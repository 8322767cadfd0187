"""A network as a NetworkTopology, with a comment wherever the file needed interpreting."""

from collections.abc import Mapping, Sequence

from sfcplan.common.text import decimal, quoted
from sfcplan.imports.topology.names import says_more
from sfcplan.imports.topology.network import Link, Network, Node
from sfcplan.imports.topology.options import TopologyOptions
from sfcplan.imports.units import as_duration
from sfcplan.manifests.writing import Commented, manifest

_RATE_UNITS = (("Tbps", 1e12), ("Gbps", 1e9), ("Mbps", 1e6), ("kbps", 1e3))
_ROLES = {"external": "of another network", "junction": "a junction of links"}


def topology_manifest(network: Network, names: Mapping[str, str], options: TopologyOptions) -> str:
    spec = {
        "pricePerGbpsKmHour": options.price_per_gbps_km_hour,
        "nodes": [_node(node, names[node.id]) for node in network.nodes],
        "links": [_link(link, names) for link in network.links],
    }
    comments = [f"The network {quoted(network.title)}."] if network.title else []
    if any(link.bps is None for link in network.links):
        comments.append("A link without a capacity is unlimited.")
    return manifest("NetworkTopology", options.name, spec, comments=comments)


def _node(node: Node, name: str) -> object:
    fields: dict[str, object] = {"name": name}
    if node.place:
        fields |= {key: round(degrees, 6) for key, degrees in node.place._asdict().items()}
    remarks = [node.label] if node.label and says_more(node.label, name) else []
    return _commented(fields, remarks + ([_ROLES[node.role]] if node.role else []))


def _link(link: Link, names: Mapping[str, str]) -> object:
    fields = {
        "between": [names[end] for end in link.ends],
        "lengthKm": None if link.km is None else round(link.km, 3),
        "capacity": None if link.bps is None else _rate(link.bps),
        "latency": None if link.latency_ms is None else as_duration(link.latency_ms),
        "pricePerGbpsHour": link.price,
    }
    return _commented(fields, link.remarks)


def _commented(fields: Mapping[str, object], remarks: Sequence[str]) -> object:
    return Commented(fields, "; ".join(remarks)) if remarks else fields


def _rate(bps: float) -> str:
    unit, size = next((each for each in _RATE_UNITS if bps >= each[1]), ("bps", 1))
    return f"{decimal(round(abs(bps) / size, 6))}{unit}"
