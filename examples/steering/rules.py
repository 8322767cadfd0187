"""Turns chains into the contents of the maps that gateway.nft looks packets up in.

Only numbers and addresses are written. No name from the cluster becomes part of a rule.
"""

import hashlib
import logging
from collections.abc import Iterator
from itertools import accumulate, pairwise

from .chains import Chain, Version

MAX_STOPS = 16  # the most functions that a chain may have
BLOCK = 2 * MAX_STOPS
"""Each version has a block of labels: one for each stop on the way out, then on the way back."""
BLOCKS = range(BLOCK, 1 << 16, BLOCK)
BUCKETS = 10_000
"""New connections are hashed into this many buckets, which the versions divide by share."""

log = logging.getLogger(__name__)


def mark(version: Version) -> int:
    """What the kernel remembers with a connection. It is the same after a restart, and never 0."""
    return int.from_bytes(hashlib.sha256(version.name.encode()).digest()[:4]) or 1


def allot(chains: list[Chain], held: dict[int, int]) -> dict[Version, int]:
    """Each version's first label. `held` gives it by mark, for those that the kernel has now.

    Packets on their way carry labels, so a version keeps its block, and a block that this update
    frees is not yet given to another.
    """
    taken = set(held.values())
    free = (label for label in BLOCKS if label not in taken)
    labels, marks = {}, set()
    for version in dict.fromkeys(version for chain in chains for version in chain.versions):
        if mark(version) not in marks and (label := held.get(mark(version)) or next(free, None)):
            labels[version] = label
            marks.add(mark(version))
        else:
            log.error("Left out %r: the labels are used up, or another has its mark.", version.name)
    return labels


def commands(chains: list[Chain], labels: dict[Version, int]) -> Iterator[str]:
    """The nft commands that fill the table."""
    for version, first in labels.items():
        yield from _route(version, first)
    for chain in sorted(chains, key=lambda chain: -chain.clients.prefixlen):
        yield f"insert rule ip sfcplan classify ip saddr {chain.clients} goto from_client"
        yield f"add rule ip sfcplan classify ip daddr {chain.clients} drop"
        current = [version for version in chain.versions if version.share and version in labels]
        yield f"add rule ip sfcplan choose ip saddr {chain.clients} {_spread(current)}"


def _route(version: Version, first: int) -> Iterator[str]:
    def entry(table: str, key: int, value: object) -> str:
        return f"add element ip sfcplan {table} {{ {key} : {value} }}"

    ways = ("way_out", first, version.stops), ("way_back", first + MAX_STOPS, version.stops[::-1])
    for way, start, stops in ways:
        labels = range(start, start + len(stops))
        yield entry(way, mark(version), labels[0])
        for label, address in zip(labels, stops, strict=True):
            yield entry("pod", label, address)
        for label, following in pairwise(labels):
            yield entry("next_stop", label, following)
        yield entry("last_stop", labels[-1], mark(version))


def _spread(versions: list[Version]) -> str:
    """Shares count relative to each other, so flows that are up stand in for one that is down."""
    if not versions:
        return "drop"
    sums = list(accumulate((version.share for version in versions), initial=0))
    edges = pairwise(round(BUCKETS * each / sums[-1]) for each in sums)
    buckets = ", ".join(
        f"{start}-{end - 1} : {mark(version)}"
        for version, (start, end) in zip(versions, edges, strict=True)
        if start < end
    )
    bucket = f"jhash ip saddr . ip daddr . th sport . th dport mod {BUCKETS} seed 1"
    return f"ct mark set {bucket} map {{ {buckets} }} return"
