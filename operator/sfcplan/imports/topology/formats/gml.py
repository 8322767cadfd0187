"""GML, made plain enough for networkx: a multigraph, whose values are all text on one line."""

import re
from collections import Counter
from collections.abc import Iterator

import networkx as nx

from sfcplan.api import limits
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.imports.topology.formats.graph import Graph
from sfcplan.imports.topology.network import DEEPEST, MOST_LISTED_LINKS, MOST_VALUES, check_limit

_START = re.compile(r'(?:\s++|#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++))*+graph\s*+\[')
_GAP = r"(?:\s++|#.*+)*+"
_PAIR = re.compile(
    rf'{_GAP}(?:(?P<end>\])|(?P<key>[^\s\[\]"]++){_GAP}(?P<value>\[|"[^"]*+"|[^\s\[\]"]++)|\Z)'
)
_SKIPPED = re.compile(_GAP)
# Keys that networkx would act on, or take for the arguments of its own functions.
_RESERVED = {"directed", "multigraph", "key", "self", "node_for_adding", "u_for_edge", "v_for_edge"}
_RESERVED |= {"node_default", "edge_default"}


def is_gml(text: str) -> bool:
    return _START.match(text) is not None


def parse(text: str) -> Graph:
    plain = " ".join(_plain_tokens(text))
    try:
        graph = nx.parse_gml(plain.split("\n"), label="id")
    except nx.NetworkXError as error:
        raise InputError(f"this is not valid GML: {str(error)[:200]}") from None
    except (TypeError, AttributeError, ValueError):
        raise InputError(
            "this is not valid GML: a node needs one id, and an edge one source and one target"
        ) from None
    return Graph(graph, is_directed=graph.graph.get("own_directed") == "1")


def _plain_tokens(text: str) -> Iterator[str]:
    """Directed, so that edges keep their ends' order."""
    path: list[str] = []
    counts: Counter[str] = Counter()
    for number, (key, value, position) in enumerate(_pairs(text), 1):
        check_limit(number, MOST_VALUES, "keys")
        if value == "]":
            if not path:
                raise InputError('this "]" closes nothing', _line(text, position))
            path.pop()
            yield "]\n"
            continue
        yield _plain_key(key)
        if value != "[":
            yield '"{}"\n'.format(" ".join(value.strip('"').split()))
            continue
        path.append(key)
        check_limit(len(path), DEEPEST, "levels of nesting")
        yield "["
        if path == ["graph"]:
            yield "directed 1 multigraph 1"
        elif len(path) == 2:
            counts[key] += 1
            check_limit(counts["node"], limits.NODES, "nodes")
            check_limit(counts["edge"], MOST_LISTED_LINKS, "edges")
    if path:
        raise InputError(f'the file is cut short: {quoted(path[-1])} has no closing "]"')


def _pairs(text: str) -> Iterator[tuple[str, str, int]]:
    """Each key, its value and where that ends. A closing bracket is a value without a key."""
    position = 0
    while match := _PAIR.match(text, position):
        if not (match["end"] or match["key"]):
            return
        position = match.end()
        yield match["key"] or "", match["end"] or match["value"], position
    skipped = _SKIPPED.match(text, position)
    start = skipped.end() if skipped else position
    found = quoted(text[start : start + 80].partition("\n")[0])
    raise InputError(f"expected a key and its value, and found {found}", _line(text, start))


def _plain_key(key: str) -> str:
    key = re.sub(r"[^A-Za-z0-9]", "_", key)
    return key if key[0].isalpha() and key not in _RESERVED else f"own_{key}"


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
