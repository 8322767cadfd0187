"""From a file in any of the formats to a NetworkTopology."""

import io
from dataclasses import replace
from typing import IO

import networkx as nx

from sfcplan.api import limits
from sfcplan.common.decoding import TooLargeError
from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted, listed
from sfcplan.imports.topology.formats import gml, graphml, table
from sfcplan.imports.topology.formats.graph import NODE_FIELDS, network_of
from sfcplan.imports.topology.lengths import drop_false_places, fill_lengths
from sfcplan.imports.topology.merging import merged
from sfcplan.imports.topology.names import node_names
from sfcplan.imports.topology.network import MOST_BYTES, Network, check_limit
from sfcplan.imports.topology.options import TopologyOptions
from sfcplan.imports.topology.writing import topology_manifest
from sfcplan.tables.source import TableText

FIELDS = (*table.FIELDS, *NODE_FIELDS)
"""What `--column` may name."""


def import_topology(file: IO[bytes], options: TopologyOptions, notes: Notes) -> str:
    """The manifest's YAML."""
    data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise TooLargeError(MOST_BYTES)
    network = _network(data, options, notes)
    check_limit(len(network.nodes), limits.NODES, "nodes")
    names = node_names(network.nodes, notes)
    network.links = merged(network.links, options.reversed or network.reversed, notes)
    check_limit(len(network.links), limits.LINKS, "pairs of linked nodes")
    _check_links(network, options)
    drop_false_places(network.nodes, notes)
    fill_lengths(network.nodes, network.links, options, notes)
    _describe(network, names, notes)
    return topology_manifest(network, names, options)


def _network(data: bytes, options: TopologyOptions, notes: Notes) -> Network:
    """The format is told from the content, since a pipe has no name."""
    text = TableText(io.BytesIO(data), options.table, notes, limit=MOST_BYTES)
    start = "" if text.is_workbook else text.start.lstrip()
    if start.startswith("<"):
        xml = "".join(text)
        # Text that is valid UTF-8 is that, whatever it declares.
        declared = graphml.declared_encoding(xml) if text.assumed_code_page else None
        if declared and not declared.lower().startswith(("utf", "us-ascii", "iso-8859-1")):
            as_declared = replace(options.table, encoding=declared)
            return _network(data, replace(options, table=as_declared), notes)
        network = network_of(graphml.parse(xml), options, notes)
    elif gml.is_gml(start):
        network = network_of(gml.parse("".join(text)), options, notes)
    elif start.startswith("{"):
        raise InputError("this is JSON. A topology is read from GraphML, GML or a table of links")
    else:
        network = table.read(text, options, notes)
    text.check_names([node.label for node in network.nodes])
    return network


def _check_links(network: Network, options: TopologyOptions) -> None:
    if not network.links:
        raise InputError("the file has no link between two nodes")
    unpriced = sum(link.price is None for link in network.links)
    if unpriced and options.price_per_gbps_km_hour is None:
        raise InputError(
            f"the file gives no price for {counted(unpriced, 'link')}. "
            "Pass one, as in --price-per-gbps-km-hour 0.0002"
        )


def _describe(network: Network, names: dict[str, str], notes: Notes) -> None:
    nodes, links = network.nodes, network.links
    gaps = [f"{sum(node.place is None for node in nodes):,} without coordinates"]
    gaps += [f"{sum(link.bps is None for link in links):,} without a speed, and so unlimited"]
    notes.understood.append(
        f"Wrote {counted(len(nodes), 'node')} ({gaps[0]}) and {counted(len(links), 'link')} "
        f"({gaps[1]})"
    )
    if closed := sum(link.bps == 0 for link in links):
        notes.warnings.append(f"no traffic can take the {counted(closed, 'link')} of capacity 0")
    graph = nx.Graph(link.ends for link in links)
    graph.add_nodes_from(names)
    largest, *others = sorted(nx.connected_components(graph), key=len, reverse=True)
    if others:
        apart = [names[node.id] for node in nodes if node.id not in largest]
        notes.warnings.append(
            f"the network is in {len(others) + 1:,} parts, and no chain can cross between them. "
            f"Outside the largest: {listed(apart, 5)}"
        )
