"""A network as any format describes it, and the limits on its size."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sfcplan.api import limits
from sfcplan.common.decoding import MIB
from sfcplan.common.reading import InputError

MOST_BYTES = 16 * MIB
MOST_LISTED_LINKS = 4 * limits.LINKS
"""Before parallel links are merged."""
MOST_VALUES = 500_000
"""Elements of GraphML, or keys of GML."""
DEEPEST = 50

Reversed = Literal["same", "parallel"]
"""What a link from B to A is to one from A to B: its other direction, or a second link."""


class Place(NamedTuple):
    """In degrees."""

    latitude: float
    longitude: float


@dataclass
class Node:
    """A point of the network. Its label is empty if the file has only a placeholder."""

    id: str
    label: str
    place: Place | None = None
    role: Literal["external", "junction"] | None = None


@dataclass
class Link:
    """A link between the nodes with these ids. What the file does not say is None."""

    ends: tuple[str, str]
    km: float | None = None
    bps: float | None = None
    latency_ms: float | None = None
    price: float | None = None
    """Per Gbit/s and hour."""
    remarks: list[str] = field(default_factory=list)
    """For the comment on its line."""


@dataclass
class Network:
    """What an adapter gives. Links may still be parallel, and lack lengths."""

    nodes: list[Node]
    links: list[Link]
    reversed: Reversed | None
    """None if the format does not say."""
    title: str = ""


def check_limit(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"the file has more than {most:,} {what}, the limit")
