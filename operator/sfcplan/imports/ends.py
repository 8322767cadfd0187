"""The headings that people give the two ends of a link or a chain."""

import itertools

SIDES = {
    "from": ("from", "source", "ingress", "A end", "src", "origin", "start", "local", "A", "1"),
    "to": (
        *("to", "target", "egress", "Z end", "B end", "destination", "dest", "dst", "remote"),
        *("Z", "B", "2"),
    ),
}
_NOUNS = ("node", "site", "pop", "city", "location", "endpoint", "end", "side", "router", "device")


def end_headings(end: str) -> tuple[str, ...]:
    """A digit does not stand alone, and `end` alone is the far one."""
    alone = (*SIDES[end][:-1], *(["end"] if end == "to" else []))
    return (*alone, *joined(SIDES[end], _NOUNS))


def joined(sides: tuple[str, ...], nouns: tuple[str, ...]) -> tuple[str, ...]:
    pairs = itertools.product(nouns, sides)
    return tuple(each for noun, side in pairs for each in (f"{side} {noun}", f"{noun} {side}"))
