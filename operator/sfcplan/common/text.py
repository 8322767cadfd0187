"""Numbers and users' text, worded the same way everywhere."""

import math
from collections.abc import Sequence
from decimal import Decimal

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def printable(text: str) -> str:
    """Control characters are shown as escapes, so that no name can steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def spreadsheet_cell(cell: object) -> object:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if risky else cell


def money(amount: float) -> str:
    """Two decimals, or more where those would show a small amount as nothing."""
    if 0 < abs(amount) < 0.1:
        return f"{amount:.{min(9, 1 - math.floor(math.log10(abs(amount))))}f}"
    return f"{amount:,.2f}"


def signed_money(amount: float) -> str:
    return ("+" if amount > 0 else "") + money(amount or 0.0)


def signed_percent(share: float) -> str:
    """A change too small for one decimal still shows as a change."""
    return f"{share * 100:+.1g}%" if 1e-6 <= abs(share) < 1e-3 else f"{share:+,.1%}"


def rate(kbps: float) -> str:
    for unit, size in (("Tbps", 1e9), ("Gbps", 1e6), ("Mbps", 1e3)):
        if kbps >= size:
            return f"{round(kbps / size, 2):,g} {unit}"
    return f"{kbps:g} kbps"


def decimal(number: float) -> str:
    """Every digit, and never an exponent, which parsers disagree on."""
    return f"{Decimal(repr(float(number))).normalize():f}"


def cores_text(cores: float) -> str:
    """With as many of three decimals as it needs."""
    return f"{cores:,.3f}".rstrip("0").rstrip(".")


def quantity(amount: float) -> str:
    """As Kubernetes writes it: 384Gi, 500M or 16."""
    for power, letter in zip((5, 4, 3, 2, 1), "PTGMk", strict=True):
        for size, suffix in ((1024**power, f"{letter.upper()}i"), (1000**power, letter)):
            if amount > 1024 and not amount % size:
                return f"{int(amount // size)}{suffix}"
    return cores_text(amount).replace(",", "")


def latency(nanoseconds: int) -> str:
    return f"{round(nanoseconds / 1e6, 3):,g} ms"


def listed(names: Sequence[str], most: int = 3) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def quoted(text: str) -> str:
    """A user's text, short enough for a message."""
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def quoted_list(texts: Sequence[str], most: int = 5) -> str:
    return listed([quoted(text) for text in texts], most)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def duration(seconds: int) -> str:
    for unit, length in (("h", 3600), ("m", 60)):
        if seconds % length == 0:
            return f"{seconds // length}{unit}"
    return f"{seconds}s"


def above_best(gap: float) -> str:
    """Rounded up, as it is a guarantee."""
    return f"at most {math.ceil(round(gap * 1000, 4)) / 10:g}% above the best possible"
