"""A table's rates and latencies, in whichever unit it has them, as manifests write them."""

from sfcplan.common.text import decimal
from sfcplan.tables.cells.units import parse_unit
from sfcplan.tables.records import Record

RATE_UNITS = ("bps", "kbps", "Mbps", "Gbps", "Tbps", "kbit/s", "Mbit/s", "Gbit/s")
# How engineers write the speed of a port.
_PORT_SPEEDS = {"k": 1e3, "m": 1e6, "g": 1e9, "ge": 1e9, "gbe": 1e9, "gige": 1e9, "t": 1e12}
_MILLISECONDS = {
    spelling: size
    for size, spellings in {
        1e-3: "us \u03bcs usec microseconds",
        1.0: "ms msec msecs millisecond milliseconds",
        1e3: "s sec secs second seconds",
    }.items()
    for spelling in spellings.split()
}
LATENCY_UNITS = tuple(_MILLISECONDS)
_MOST_BPS = 1e18
_MOST_MILLISECONDS = 999_999


def bits_per_second(unit: str) -> float | None:
    """What one of a unit of rate is. None if it is no such unit."""
    # In a heading that is all capitals, MBPS is bits: nobody gives a link's speed in bytes.
    parsed = parse_unit(unit.replace("BPS", "bps"))
    return parsed.bits if parsed and parsed.is_rate else _PORT_SPEEDS.get(unit.casefold())


def rate_in(record: Record, field: str) -> float | None:
    """In bit/s."""
    amount = record.amount(field)
    if amount is None:
        return None
    size = bits_per_second(amount.unit)
    if size is None:
        raise record.fault(field, "needs a unit such as Mbit/s, in the cell or in the heading")
    if not 0 <= amount.value * size <= _MOST_BPS:
        raise record.fault(field, "is not a possible rate")
    return amount.value * size


def latency_in(record: Record, field: str) -> str | None:
    """As a duration."""
    amount = record.amount(field)
    if amount is None:
        return None
    size = _MILLISECONDS.get(amount.unit.casefold())
    if size is None:
        raise record.fault(field, "needs one of the units us, ms or s, in the cell or the heading")
    if not 0 <= amount.value * size <= _MOST_MILLISECONDS:
        raise record.fault(field, "is not a possible latency")
    return f"{decimal(round(amount.value * size, 6))}ms"
