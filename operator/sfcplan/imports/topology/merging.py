"""One link between any two nodes, out of parallel links and the two directions of one."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from sfcplan.common.reading import Notes
from sfcplan.common.text import counted
from sfcplan.imports.topology.network import Link, Reversed

_Ways = tuple[list[Link], list[Link]]
"""A pair's links in the direction of its first, and those against it."""


def merged(links: Sequence[Link], meaning: Reversed | None, notes: Notes) -> list[Link]:
    """`meaning` is that of a reversed link, if the file or the user has said it."""
    pairs: dict[frozenset[str], _Ways] = {}
    for link in links:
        there, back = pairs.setdefault(frozenset(link.ends), ([], []))
        (back if there and link.ends != there[0].ends else there).append(link)
    loops = sum(len(pairs.pop(ends)[0]) for ends in list(pairs) if len(ends) == 1)
    if loops:
        notes.understood.append(f"Left out {counted(loops, 'link')} from a node to itself")

    lists_directions = 2 * sum(bool(back) for _, back in pairs.values()) > len(pairs)
    result, mirrored, crossed, bundles = [], 0, 0, []
    for there, back in pairs.values():
        is_mirror = lists_directions or _figures(there) == _figures(back)
        if back and (meaning == "same" or (meaning is None and is_mirror)):
            result.append(_both_ways(_parallel(there), _parallel(back)))
            mirrored += 1
            bundle = max(there, back, key=len)
        else:
            result.append(_parallel(bundle := there + back))
            crossed += bool(back) and meaning is None
        bundles += [bundle] if len(bundle) > 1 else []
    _describe(bundles, mirrored, crossed, notes)
    return result


def _parallel(links: Sequence[Link]) -> Link:
    """A link of unknown speed adds nothing, so no plan counts on capacity that is not there."""
    if len(links) == 1:
        return links[0]
    speeds = [link.bps for link in links if link.bps is not None]
    remark = f"{len(links)} parallel links"
    if 0 < len(speeds) < len(links):
        remark += f"; the capacity leaves out {len(links) - len(speeds)} of unknown speed"
    return replace(_worst(links), bps=sum(speeds) if speeds else None, remarks=[remark])


def _both_ways(there: Link, back: Link) -> Link:
    speeds = {link.bps for link in (there, back) if link.bps is not None}
    remarks = [*there.remarks, *(["the slower of its two directions"] if len(speeds) > 1 else [])]
    return replace(_worst([there, back]), bps=min(speeds, default=None), remarks=remarks)


def _worst(links: Sequence[Link]) -> Link:
    """Traffic may take any of them, so a chain's limit on latency must hold on each."""
    return Link(
        links[0].ends,
        km=_largest(link.km for link in links),
        latency_ms=_largest(link.latency_ms for link in links),
        price=_largest(link.price for link in links),
    )


def _largest(values: Iterable[float | None]) -> float | None:
    return max((value for value in values if value is not None), default=None)


def _figures(links: Sequence[Link]) -> list[str]:
    return sorted(repr((link.km, link.bps, link.latency_ms, link.price)) for link in links)


def _describe(bundles: list[list[Link]], mirrored: int, crossed: int, notes: Notes) -> None:
    if bundles:
        count = sum(map(len, bundles))
        notes.understood.append(
            f"Merged {count:,} parallel links into {len(bundles):,}, and added their capacities"
        )
    if partial := sum(len({link.bps is None for link in bundle}) > 1 for bundle in bundles):
        notes.warnings.append(
            f"the capacity of {counted(partial, 'merged link')} leaves out links of unknown speed"
        )
    if mirrored:
        notes.understood.append(
            f"A to B and B to A were taken for one link, at {counted(mirrored, 'pair')} of nodes. "
            "To add their capacities, pass --reversed parallel"
        )
    if crossed:
        notes.warnings.append(
            f"A to B and B to A differ at {counted(crossed, 'pair')} of nodes, so their capacities "
            "were added. If they are the two directions of one link, pass --reversed same"
        )
