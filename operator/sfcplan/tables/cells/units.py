"""Units of traffic as tools spell them: rates and volumes, in bits or bytes."""

import re
from dataclasses import dataclass

_PREFIXES = ("", "kilo", "mega", "giga", "tera", "peta")
_BINARY_PREFIXES = ("", "kibi", "mebi", "gibi", "tebi", "pebi")
# Older Grafana writes megabytes per second as "MBs".
_UNIT = re.compile(
    r"(?:(?P<prefix>(?i:kilo|mega|giga|tera|[kmgtp]))(?P<binary>i)?)?"
    r"(?:(?P<bytes>(?i:bytes?|octets?)|B|(?<=[kKMGTi])o)|(?i:bits?)|b)"
    r"(?P<rate>(?i: ?(?:/|p|[ _]per[ _]) ?(?:s|secs?|seconds?|sek)\.?)|(?<=B)s)?"
)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,30})[)\]]")
_WORD = re.compile(r"[a-z]+(?:[ _]per[ _][a-z]+| ?/ ?[a-z]+)?", re.IGNORECASE)
_CAPACITY = re.compile(r"(\d|(?<![a-z\d/])\d+[ _-])$", re.IGNORECASE)
_ARITHMETIC = re.compile(r"[)\]}] ?[*/] ?\d|\d ?\* ?[a-z(]")


@dataclass(frozen=True)
class Unit:
    """A unit of traffic: a rate or a volume, with its prefix."""

    power: int
    binary: bool
    of_bytes: bool
    is_rate: bool

    @property
    def bits(self) -> int:
        return int((1024 if self.binary else 1000) ** self.power) * (8 if self.of_bytes else 1)

    def __str__(self) -> str:
        prefix = (_BINARY_PREFIXES if self.binary else _PREFIXES)[self.power]
        per = "second" if self.is_rate else "step"
        return f"{prefix}{'bytes' if self.of_bytes else 'bits'} per {per}"


BYTES_PER_SECOND = Unit(0, binary=False, of_bytes=True, is_rate=True)


def parse_unit(text: str) -> Unit | None:
    """Capital B is bytes and small b is bits, so "MBPS" and "MB/S", all capitals, are no unit."""
    match = _UNIT.fullmatch(text.strip())
    if match is None or re.search(r"B(PS|/S)$", match[0]):
        return None
    power = " kmgtp".index((match["prefix"] or " ")[0].lower())
    return Unit(power, bool(match["binary"]), bool(match["bytes"]), bool(match["rate"]))


def rate_unit_in(title: str) -> tuple[Unit | None, str]:
    """The one rate that a heading names, and the heading without it.

    A bare "bytes" or "Mb" in a heading is as often a rate as a volume, "MBps" is as often bits as
    bytes, "10 Gbps uplink" gives a capacity, and a query such as `rate(x_bytes[5m]) * 8` has
    changed its unit. None of them counts.
    """
    found = [
        (unit, match)
        for match in _WORD.finditer(title)
        if (unit := parse_unit(match[0])) and unit.is_rate
        if not match[0].endswith(("Bps", "Bs")) and not _CAPACITY.search(title[: match.start()])
    ]
    if len({unit for unit, _ in found}) != 1 or _ARITHMETIC.search(title):
        return None, title
    unit, match = found[0]
    rest = title[: match.start()] + title[match.end() :]
    return unit, re.sub(r"[(\[] *[)\]]", "", rest).strip(" _-,")


def names_other_quantity(title: str) -> bool:
    """Whether a heading says that its column is not traffic, as "Utilisation (%)" does."""
    units = _BRACKETED.findall(title)
    return "%" in title or any(unit.lower() in ("ms", "msec", "pps", "#/s") for unit in units)
