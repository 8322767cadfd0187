"""A link's figures and a node's coordinates, from the numbers and units that people write."""

import re
from collections.abc import Mapping
from typing import Protocol

from sfcplan.api import limits
from sfcplan.common.reading import InputError, Notes
from sfcplan.imports.topology.network import Link, Place
from sfcplan.imports.topology.options import TopologyOptions
from sfcplan.imports.units import FASTEST_BPS, MILLISECONDS, RATE_UNITS, latency_unit, unit_bps
from sfcplan.manifests.topology import FIBRE_NS_PER_KM
from sfcplan.tables.headings import Field
from sfcplan.tables.records import Amount

LONGEST_KM = 1_000_000
_SLOWEST_MS = LONGEST_KM * FIBRE_NS_PER_KM / 1e6

_KM = {
    **dict.fromkeys(("km", "kms", "kilometres", "kilometers"), 1.0),
    **dict.fromkeys(("mi", "mile", "miles"), 1.609344),
    **dict.fromkeys(("m", "metres", "meters"), 0.001),
}
_HOURLY_PRICE = re.compile(r"(?i).*gb(ps|it/s|it|/s)\W{0,3}(per|and)?\W{0,3}(h|hr|hour)")
_PERIOD = re.compile(r"month|year|annu|\b(mo|yr|mrc|nrc)\b")
_CURRENCY = re.compile(r"[A-Z]{3}|\W?")


def _headings(words: str, *starts: str) -> tuple[str, ...]:
    return tuple(start + word for start in ("", *starts) for word in words.split(", "))


LINK_FIELDS = {
    "length": Field(
        (
            *_headings("length, distance, dist", "link ", "route ", "fibre ", "fiber "),
            "km",
            "miles",
        ),
        is_number=True,
        units=tuple(_KM),
    ),
    "capacity": Field(
        (*_headings("capacity, speed, bandwidth, bw, rate", "link ", "port "), "Gbps", "Mbps"),
        is_number=True,
        units=RATE_UNITS,
    ),
    "latency": Field(
        _headings("latency, delay", "one way ", "link ", "propagation "),
        is_number=True,
        units=tuple(MILLISECONDS),
    ),
    "rtt": Field(
        ("rtt", "round trip", "round trip time", "round trip delay", "round trip latency"),
        is_number=True,
        units=tuple(MILLISECONDS),
    ),
    "price": Field(("price per Gbps hour", "cost per Gbps hour", "price"), is_number=True),
}


class Entry(Protocol):
    """A table's row, or a graph's node or edge."""

    def amount(self, name: str) -> Amount | None: ...

    def fault(self, name: str, cause: str) -> InputError: ...


class LinkReader:
    """Reads the figures of a file's links, and says once what it has to assume."""

    def __init__(self, headings: Mapping[str, str], options: TopologyOptions, notes: Notes) -> None:
        """`headings` has those of the fields that the file gives."""
        self._headings = {name: heading.casefold() for name, heading in headings.items()}
        self._options = options
        self._notes = notes

    def link(self, entry: Entry, ends: tuple[str, str], bps: float | None = None) -> Link:
        """`bps` is a speed that the caller has found in words, such as STM-16."""
        bps = _within(entry, "capacity", bps or self._bps(entry), FASTEST_BPS)
        km = _within(entry, "length", self._km(entry), LONGEST_KM)
        latency = self._ms(entry, "latency")
        latency = self._ms(entry, "rtt") if latency is None else latency
        price = _within(entry, "price", self._price(entry), limits.PRICE)
        return Link(ends, km, bps, latency, price)

    def _bps(self, entry: Entry) -> float | None:
        if (amount := entry.amount("capacity")) is None:
            return None
        unit = amount.unit or self._options.capacity_unit or self._headings.get("capacity", "")
        if bps := unit_bps(unit):
            return amount.value * bps
        if not amount.unit:
            raise entry.fault("capacity", "has no unit. Pass one, as in --capacity-unit Gbps")
        if unit_bps(unit.lower()):
            raise entry.fault("capacity", f"is in {unit}, which counts bytes. Write bits, as Gbps")
        raise entry.fault("capacity", "is not a speed, such as 10 Gbps, 100G or STM-16")

    def _km(self, entry: Entry) -> float | None:
        if (amount := entry.amount("length")) is None:
            return None
        heading = self._headings["length"]
        unit = amount.unit or (heading if heading in _KM else self._options.length_unit)
        if not unit:
            self._assume("lengths without a unit were taken as km. If not, pass --length-unit")
        if (km := _KM.get((unit or "km").casefold().rstrip("."))) is None:
            raise entry.fault("length", f"is in {unit}, not in km, miles or metres")
        return amount.value * km

    def _ms(self, entry: Entry, name: str) -> float | None:
        if (amount := entry.amount(name)) is None:
            return None
        unit, is_round_trip = latency_unit(self._headings[name], amount.unit)
        if not unit:
            self._assume("latencies without a unit were taken as ms")
        if (ms := MILLISECONDS.get(unit or "ms")) is None:
            raise entry.fault(name, f"is in {amount.unit}, not in ms, us or s")
        if name == "rtt" or is_round_trip:
            self._assume("a link's latency was taken as half its round trip")
            ms /= 2
        return _within(entry, name, amount.value * ms, _SLOWEST_MS)

    def _price(self, entry: Entry) -> float | None:
        if (amount := entry.amount("price")) is None:
            return None
        heading = self._headings["price"]
        if _HOURLY_PRICE.match(f"{heading} {amount.unit}"):
            return amount.value
        if _PERIOD.search(heading) or not _CURRENCY.fullmatch(amount.unit):
            self._assume("prices that are not per Gbps and hour were left out")
            return None
        self._assume("prices were taken as per Gbps and hour. If not, rename their column")
        return amount.value

    def _assume(self, warning: str) -> None:
        if warning not in self._notes.warnings:
            self._notes.warnings.append(warning)


def place_of(entry: Entry, latitude: str, longitude: str) -> Place | None:
    """From the fields with these names. Exports write 0, 0 for a place that they do not know."""
    north, east = _degrees(entry, latitude, "n", "s"), _degrees(entry, longitude, "e", "w")
    return None if north is None or east is None or north == east == 0 else Place(north, east)


def _degrees(entry: Entry, name: str, positive: str, negative: str) -> float | None:
    if (amount := entry.amount(name)) is None:
        return None
    side = re.sub(r"decimal|degrees|deg|dd|wgs ?84|[°º ]", "", amount.unit.casefold())
    if side not in ("", positive, negative):
        raise entry.fault(name, "is not in degrees, such as 48.86")
    return -abs(amount.value) if side == negative else amount.value


def _within(entry: Entry, name: str, value: float | None, most: float) -> float | None:
    if value is not None and not 0 <= value <= most:
        raise entry.fault(name, "is negative" if value < 0 else "is too large")
    return value
