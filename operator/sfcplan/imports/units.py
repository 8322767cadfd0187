"""Speeds and latencies as engineers write them: 10 Gbps, 4x100G, 10GE, STM-16, 400 usec."""

import re

from sfcplan.common.text import decimal

FASTEST_BPS = 1e18
RATE_UNITS = tuple(
    prefix + unit for prefix in ("k", "M", "G", "T", "") for unit in ("bps", "bit/s", "b/s", "bit")
)
MILLISECONDS = {
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 1.0),
    **dict.fromkeys(("us", "μs", "usec", "microseconds"), 0.001),
    **dict.fromkeys(("s", "sec", "seconds"), 1000.0),
}

_ONE_WAY_OR_BOTH = re.compile(r"one.?way|(?P<both>rtt|round.?trip)")
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}
# A capital B is bytes, unless the whole unit is in capitals and ends in PS or E.
_BITS = r"(?:b|(?i:bits?))(?i:ps|/?s|/sec)?|BPS"
_UNIT = re.compile(rf"(?P<prefix>[kmgtKMGT])(?:{_BITS}|(?i:ig|(?:ig|b)?e))?|{_BITS}")
_NUMBER = r"[0-9]{1,15}(?:\.[0-9]{1,9}|,[0-9]{1,2})?"
_CIRCUITS = {"t1": 1.544e6, "e1": 2.048e6, "e3": 34.368e6, "t3": 44.736e6, "ds3": 44.736e6}
_CIRCUITS |= {"fe": 1e8, "ge": 1e9, "gbe": 1e9, "gige": 1e9}
_LEVELS = {"oc": 51.84e6, "stm": 155.52e6}
_SPEED = re.compile(
    r"(?<![\w.,])(?:(?P<before>[0-9]{1,3}) ?[xX×*] ?)?"
    rf"(?:(?P<number>{_NUMBER}) ?(?P<unit>{_UNIT.pattern})"
    r"|(?i:(?P<hierarchy>oc|stm)[- ]?(?P<level>[0-9]{1,3})c?"
    r"|(?P<circuit>[te][13]|ds-?3|fe|g(?:b|ig)?e)))"
    r"(?: ?[xX×*] ?(?P<after>[0-9]{1,3}))?(?![\w/])"
)
_INEXACT = re.compile(
    r"(?i)[<>≤≥+]|\b(?:less|more|over|under)\b"  # a bound, or a sum
    r"|\d[a-z]* ?(?:[-–/]|to) ?\d|\bn ?[x×*]"  # a range, or an unknown multiple
    r"|^-|\b\d+[ ']\d{3}"  # more of the number than would be read
)


def as_duration(milliseconds: float) -> str:
    return f"{decimal(round(abs(milliseconds), 6))}ms"


def latency_unit(heading: str, unit: str) -> tuple[str, bool]:
    """The unit alone, and whether it or the heading speaks of a round trip."""
    way = _ONE_WAY_OR_BOTH.search(f"{heading} {unit}".casefold())
    return _ONE_WAY_OR_BOTH.sub("", unit.casefold()).strip(" ,."), bool(way and way["both"])


def unit_bps(unit: str) -> float | None:
    match = _UNIT.fullmatch(unit)
    return _PREFIXES[(match["prefix"] or "").lower()] if match else None


def speed_in(text: str, *, circuits: bool) -> float | None:
    """The one speed that a text states, in bit/s. A bound or a range states none.

    With `circuits`, a name such as OC-48 or GE stands for its line rate.
    """
    matches = [match for match in _SPEED.finditer(text) if match["unit"] != "m"]  # metres
    stated = [match for match in matches if match["number"]] or (matches if circuits else [])
    speeds = {_bps(match) for match in stated}
    is_exact = len(speeds) == 1 and not _INEXACT.search(text)
    return speeds.pop() if is_exact else None


def _bps(match: re.Match[str]) -> float:
    count = int(match["before"] or 1) * int(match["after"] or 1)
    if match["number"]:
        return count * float(match["number"].replace(",", ".")) * (unit_bps(match["unit"]) or 0)
    if match["level"]:
        return count * int(match["level"]) * _LEVELS[match["hierarchy"].lower()]
    return count * _CIRCUITS[match["circuit"].lower().replace("-", "")]
