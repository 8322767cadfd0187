"""What the attributes of a graph mean, whether it came as GraphML or as GML."""

import html
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import networkx as nx

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted, quoted, quoted_list
from sfcplan.imports.topology.figures import LINK_FIELDS, LinkReader, place_of
from sfcplan.imports.topology.names import is_placeholder
from sfcplan.imports.topology.network import Link, Network, Node, check_limit
from sfcplan.imports.topology.options import TopologyOptions
from sfcplan.imports.units import speed_in, unit_bps
from sfcplan.tables.cells.numbers import cell_kind
from sfcplan.tables.headings import Column, Field, find_columns, likely_columns
from sfcplan.tables.records import Amount

NODE_FIELDS = {
    "label": Field(("label", "name", "node label", "node name", "hostname", "city")),
    "latitude": Field(("latitude", "lat")),
    "longitude": Field(("longitude", "lon", "lng", "long")),
}
_MOST_ATTRIBUTES = 1_000
_LONGEST_VALUE = 1_000
_ZOO_SPEED = ("LinkSpeedRaw", "LinkSpeed", "LinkSpeedUnits")
_EDGE_LABELS = ("LinkLabel", "label", "Edge Label")
_AMOUNT = re.compile(r"(?P<number>[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d+)?) ?(?P<unit>\D*)")
_ENTITY = re.compile(r"&#?\w{1,8};")


@dataclass(frozen=True)
class Graph:
    """A parsed file."""

    parsed: "nx.Graph[str]"
    is_directed: bool


@dataclass(frozen=True)
class _Element:
    """A node or an edge, which reads like a row of a table."""

    place: str
    values: dict[str, str]
    columns: Mapping[str, Column]

    def text(self, name: str) -> str:
        return self.values.get(self.columns[name].heading, "") if name in self.columns else ""

    def amount(self, name: str) -> Amount | None:
        if cell_kind(text := self.text(name)) == "gap":
            return None
        if not (match := _AMOUNT.fullmatch(text)):
            raise self.fault(name, "is not a number")
        column = self.columns[name]
        beside = self.values.get(f"{column.heading}_unit", "")
        return Amount(float(match["number"]), match["unit"] or column.unit or beside)

    def fault(self, name: str, cause: str) -> InputError:
        attribute = self.columns[name].heading if name in self.columns else name
        return InputError(f"{self.place}: {attribute} {quoted(self.text(name))} {cause}")


def network_of(graph: Graph, options: TopologyOptions, notes: Notes) -> Network:
    if unknown := options.columns.keys() - NODE_FIELDS.keys() - LINK_FIELDS.keys():
        raise InputError(f"--column {min(unknown)} is for tables, and this file is a graph")
    nodes = _nodes(graph, options, notes)
    links = _links(graph, {node.id: node.label or node.id for node in nodes}, options, notes)
    own = _texts(graph.parsed.graph)
    title = own.get("label") or own.get("name") or own.get("Network", "")
    return Network(nodes, links, "same" if graph.is_directed else "parallel", title)


def _nodes(graph: Graph, options: TopologyOptions, notes: Notes) -> list[Node]:
    defaults = _texts(graph.parsed.graph.get("node_default", {}))
    found = {str(key): defaults | _texts(data) for key, data in graph.parsed.nodes(data=True)}
    columns = _columns("node", found.values(), NODE_FIELDS, options, notes)
    if "latitude" not in columns and any("x" in values for values in found.values()):
        notes.warnings.append(
            "x and y were taken for positions in a drawing. "
            "If they are degrees, pass --column longitude=x --column latitude=y"
        )
    nodes = []
    for node_id, values in found.items():
        element = _Element(f"node {quoted(node_id)}", values, columns)
        label = element.text("label") or node_id
        node = Node(node_id, "" if is_placeholder(label) else label)
        node.place = place_of(element, "latitude", "longitude")
        if values.get("hyperedge") == "1":
            node.role = "junction"
        elif values.get("Internal") == "0":
            node.role = "external"
        nodes.append(node)
    return nodes


def _links(
    graph: Graph, labels: Mapping[str, str], options: TopologyOptions, notes: Notes
) -> list[Link]:
    defaults = _units(graph) | _texts(graph.parsed.graph.get("edge_default", {}))
    order = {node: position for position, node in enumerate(graph.parsed)}
    edges = sorted(graph.parsed.edges(data=True), key=lambda edge: (order[edge[0]], order[edge[1]]))
    found = [defaults | _texts(data) for *_, data in edges]
    if "capacity" not in options.columns:
        found = [_with_zoo_speed(values) for values in found]
    columns = _columns("edge", found, LINK_FIELDS, options, notes)
    reader = LinkReader({name: each.heading for name, each in columns.items()}, options, notes)
    links, labelled, circuits, unread = [], 0, [], []
    for (source, target, _), values in zip(edges, found, strict=True):
        ends = str(source), str(target)
        place = f"edge from {quoted(labels[ends[0]])} to {quoted(labels[ends[1]])}"
        edge = _Element(place, values, columns)
        attribute = next(
            (name for name in _EDGE_LABELS if not is_placeholder(values.get(name, ""))), ""
        )
        words = values.get(attribute, "")
        if edge.text("capacity") and not _is_speed_alone(edge.text("capacity")):
            words = values.pop(columns["capacity"].heading)
            bps = speed_in(words, circuits=True)
            unread += [] if bps or cell_kind(words) == "gap" else [words]
        else:
            bps = None if edge.text("capacity") else speed_in(words, circuits=False)
            labelled += bps is not None
        links.append(link := reader.link(edge, ends, bps))
        if link.bps is None and words:
            link.remarks.append(f"no speed in {quoted(words)}")
            circuits += [(attribute, words)] if speed_in(words, circuits=True) else []
    if unread:
        notes.warnings.append(
            f"the capacity of {counted(len(unread), 'link')} is no single speed, and so is "
            f"unlimited: {quoted_list(list(dict.fromkeys(unread)), 3)}"
        )
    if labelled:
        notes.understood.append(f"The speed of {counted(labelled, 'link')} came from its label")
    if circuits:
        notes.understood.append(
            f"Some labels name a circuit, such as {quoted(circuits[0][1])}. "
            f"To take its line rate, pass --column capacity={circuits[0][0]}"
        )
    return links


def _units(graph: Graph) -> dict[str, str]:
    """A graph may state them once for all its edges. FNSS calls that of a length distance_unit."""
    own = _texts(graph.parsed.graph)
    own.setdefault("length_unit", own.get("distance_unit", ""))
    units = ("length_unit", "distance_unit", "capacity_unit", "delay_unit", "latency_unit")
    return {name: own[name] for name in units if own.get(name)}


def _is_speed_alone(text: str) -> bool:
    """Or a bare number. Anything else is words, which may hold a speed."""
    match = _AMOUNT.fullmatch(text)
    return match is not None and (not match["unit"] or bool(unit_bps(match["unit"].lower())))


def _with_zoo_speed(values: dict[str, str]) -> dict[str, str]:
    """The Topology Zoo spreads a speed over three attributes. This leaves it in one."""
    raw, number, prefix = (values.pop(name, "") for name in _ZOO_SPEED)
    speed = f"{raw} bps" if cell_kind(raw) != "gap" else f"{number} {prefix}".strip()
    return values | {"LinkSpeed": speed} if speed else values


def _columns(
    noun: str,
    elements: Iterable[Mapping[str, str]],
    fields: Mapping[str, Field],
    options: TopologyOptions,
    notes: Notes,
) -> dict[str, Column]:
    names = sorted({name for values in elements for name in values})
    check_limit(len(names), _MOST_ATTRIBUTES, f"kinds of {noun} attribute")
    chosen = {name: heading for name, heading in options.columns.items() if name in fields}
    columns = {
        name: max(rivals, key=lambda column: bool(column.unit))  # length_km before length
        for name, rivals in find_columns(names, fields, chosen).items()
    }
    if missing := [heading for name, heading in chosen.items() if name not in columns]:
        known = quoted_list(names, 20) or "none"
        raise InputError(f"no {noun} has the attribute {quoted(missing[0])}. They have {known}")
    used = {column.heading for column in columns.values()}
    unused = [name for name in names if name not in used and not name.endswith("_unit")]
    notes.warnings += likely_columns(fields, columns, unused)
    if columns:
        read = (f"{name} from {quoted(column.heading)}" for name, column in columns.items())
        notes.understood.append(f"Attributes of {noun}s: {'; '.join(read)}")
    return columns


def _texts(data: Mapping[str, Any]) -> dict[str, str]:
    """Of nested values, only the position in a drawing is kept."""
    drawing = data.get("graphics")
    position = {key: drawing.get(key) for key in "xy"} if isinstance(drawing, dict) else {}
    return {
        name: " ".join(_ENTITY.sub(lambda m: html.unescape(m[0]), value[:_LONGEST_VALUE]).split())
        for name, value in (position | dict(data)).items()
        if isinstance(value, str)
    }
