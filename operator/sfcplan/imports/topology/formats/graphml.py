"""GraphML, made plain enough for networkx: one flat graph, whose values are all text."""

import html
import re
from collections import Counter
from xml.etree.ElementTree import Element, ParseError, SubElement, TreeBuilder, tostring
from xml.parsers.expat import ErrorString

import networkx as nx
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from sfcplan.api import limits
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.imports.topology.formats.graph import Graph
from sfcplan.imports.topology.network import DEEPEST, MOST_LISTED_LINKS, MOST_VALUES, check_limit

_NS = "{http://graphml.graphdrawing.org/xmlns}"
_COUNTED = {
    **{_NS + tag: [("nodes", limits.NODES)] for tag in ("node", "hyperedge")},
    **{_NS + tag: [("edges", MOST_LISTED_LINKS)] for tag in ("edge", "endpoint")},
}
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>")
_HTML_ENTITY = re.compile(r"&(?!(?:lt|gt|amp|quot|apos);)[A-Za-z][A-Za-z0-9]{1,30};")


def declared_encoding(text: str) -> str | None:
    declaration = _DECLARATION.match(text)
    found = declaration and re.search(r"""encoding\s*=\s*["']([\w-]+)""", declaration[0])
    return found[1] if found else None


def parse(text: str) -> Graph:
    root = _tree(text)
    graphs = root.findall(f"{_NS}graph")
    if len(graphs) != 1:
        raise InputError(f"the file holds {len(graphs)} graphs, and a topology is one")
    (nested,) = graphs
    for key in root.findall(f"{_NS}key"):
        # Or a bad number in an attribute that we do not need would refuse the file.
        key.attrib |= {"attr.type": "string", "attr.name": key.get("attr.name", key.get("id", ""))}
        if key.get("for", "all") == "all" and key.findtext(f"{_NS}default"):
            # networkx keeps only the defaults that are for nodes, or for edges.
            key.set("for", "edge")
            for_nodes = key.attrib | {"id": f"{key.get('id')} of nodes", "for": "node"}
            SubElement(root, key.tag, for_nodes).extend(key)
    root.remove(nested)
    root.append(_flat(nested))
    try:
        graph = nx.parse_graphml(tostring(root, "unicode"), force_multigraph=True)
    except nx.NetworkXError as error:
        raise InputError(f"this is not valid GraphML: {str(error)[:200]}") from None
    arrows = {edge.get("directed") for edge in nested.iter(f"{_NS}edge")}
    by_default = nested.get("edgedefault") == "directed" and arrows != {"false"}
    return Graph(graph, is_directed=by_default or "true" in arrows)


class _LimitedBuilder(TreeBuilder):
    """Stops at the first element past a limit, and supplies a namespace that is missing."""

    def __init__(self) -> None:
        super().__init__()
        self._counts: Counter[str] = Counter()
        self._depth = 0

    def start(self, tag: str, attrs: dict[str, str], /) -> Element:
        tag = tag if tag.startswith("{") else _NS + tag
        if not self._depth and tag != f"{_NS}graphml":
            name = quoted(tag.rpartition("}")[2])
            raise InputError(f"this is XML or HTML that starts with {name}, not GraphML")
        self._depth += 1
        check_limit(self._depth, DEEPEST, "levels of nesting")
        for what, most in (("elements", MOST_VALUES), *_COUNTED.get(tag, ())):
            self._counts[what] += 1
            check_limit(self._counts[what], most, what)
        return super().start(tag, attrs)

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag if tag.startswith("{") else _NS + tag)


def _tree(text: str) -> Element:
    # The text is decoded already, and the declaration may disagree with it.
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    text = _HTML_ENTITY.sub(lambda entity: html.escape(html.unescape(entity[0])), text)
    parser = DefusedXMLParser(target=_LimitedBuilder())
    try:
        parser.feed(text)
        root: Element = parser.close()
    except ParseError as error:
        cause = f"this is not valid XML: {ErrorString(error.code)}"
        raise InputError(cause, error.position[0]) from None
    except DefusedXmlException:
        raise InputError(
            "the XML defines entities, which are not read. Remove its DOCTYPE"
        ) from None
    return root


def _flat(nested: Element) -> Element:
    """Directed, so that edges keep their ends' order, and with no two edges of one id."""
    nodes = [(node.get("id", ""), node) for node in nested.iter(f"{_NS}node")]
    edges = [(e.get("source", ""), e.get("target", ""), e) for e in nested.iter(f"{_NS}edge")]
    junctions = []
    for number, hyperedge in enumerate(nested.iter(f"{_NS}hyperedge"), 1):
        junctions.append(f"hyperedge {hyperedge.get('id', number)}")
        ends = hyperedge.findall(f"{_NS}endpoint")
        edges += [(end.get("node", ""), junctions[-1], hyperedge) for end in ends]
    ids = Counter([*(node_id for node_id, _ in nodes), *junctions])
    if repeated := [node_id for node_id, count in ids.items() if count > 1]:
        raise InputError(f"two nodes have the id {quoted(repeated[0])}")
    linked = dict.fromkeys(end for source, target, _ in edges for end in (source, target))
    if unknown := [end for end in linked if end not in ids]:
        raise InputError(f"an edge ends at {quoted(unknown[0])}, and no node has that id")

    flat = Element(f"{_NS}graph", edgedefault="directed")
    flat.extend(nested.findall(f"{_NS}data"))
    for node_id, node in nodes:
        if node_id in linked or node.find(f"{_NS}graph") is None:  # or it only groups others
            SubElement(flat, f"{_NS}node", id=node_id).extend(node.findall(f"{_NS}data"))
    for node_id in junctions:
        SubElement(flat, f"{_NS}node", id=node_id)
    for position, (source, target, edge) in enumerate(edges):
        plain = SubElement(flat, f"{_NS}edge", id=str(position), source=source, target=target)
        plain.extend(edge.findall(f"{_NS}data"))
    return flat
