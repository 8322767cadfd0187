"""A readable name for each node, by which sites and chains will refer to it."""

import re
from collections import Counter
from collections.abc import Sequence

from sfcplan.common.names import resource_name, resource_names
from sfcplan.common.reading import Notes
from sfcplan.common.text import counted, listed
from sfcplan.imports.topology.network import Node

# NA is not among them: it is Naples, or Namibia.
_PLACEHOLDER = re.compile(r"(?i)[-–—?\s]*|none|null|unknown|n/a|tbd|#[a-z/0]+[!?]|#n/a")


def is_placeholder(label: str) -> bool:
    return _PLACEHOLDER.fullmatch(label) is not None


def node_names(nodes: Sequence[Node], notes: Notes) -> dict[str, str]:
    """By id. Of nodes with one label, the network's own keep the plain name before others do."""
    ordered = sorted(nodes, key=lambda node: node.role is not None)
    labels = [node.label or f"{node.role or 'node'} {node.id}" for node in ordered]
    names = resource_names(labels, "node")
    plain = [resource_name(label, "node") for label in labels]
    if numbered := [name for name, wanted in zip(names, plain, strict=True) if name != wanted]:
        shared = sum(count > 1 for count in Counter(plain).values())
        notes.understood.append(
            f"Nodes share {counted(shared, 'label')}, and were numbered: {listed(numbered, 5)}"
        )
    if unlabelled := [name for name, node in zip(names, ordered, strict=True) if not node.label]:
        notes.understood.append(f"Nodes without a label go by their ids: {listed(unlabelled, 5)}")
    return {node.id: name for node, name in zip(ordered, names, strict=True)}


def says_more(label: str, name: str) -> bool:
    """Whether the name has lost more of the label than its case and spaces."""
    return label.lower().replace(" ", "-") != name
