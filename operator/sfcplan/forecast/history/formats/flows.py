"""Recognises flow records, which have a row for each connection and so are not a history."""

import re

from sfcplan.common.reading import InputError
from sfcplan.tables.cells.units import rate_unit_in


def _heading(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


_ADDRESS = r"[ _.-]?(?:ip(?:v?[46])?)?[ _.-]?(?:addr(?:ess)?)?"
# As nfdump, IPFIX, SiLK, Zeek, Argus, pmacct and the clouds' flow logs call them.
_SOURCE = _heading(rf"sa|sip|orig_h|(?:src|source){_ADDRESS}")
_DESTINATION = _heading(rf"da|dip|resp_h|(?:dst|dest|destination){_ADDRESS}")
_TRANSPORT = _heading(
    r"pr|proto(?:col)?(?:identifier)?|[sd]p|(?:s|d|src|dst|source)[ _.-]?\w{0,9}port"
)
_IP = re.compile(
    r"(?<![\d.])\d{1,3}(?:\.\d{1,3}){3}(?![\d.])|\b[0-9a-f]{1,4}::?[0-9a-f]*:[0-9a-f:]*:"
)
_PROTOCOL = _heading("tcp|udp|icmp6?|accept|reject")
_VOLUME = _heading("[io]?byt(?:es)?|octets|packets|duration")
_LINES = 40


def refuse_flow_records(start: str) -> None:
    if _are_flows(start[:50_000].split("\n")):
        raise InputError(
            "these are flow records, with a row for each connection, and a history has a row for "
            "each time. Add up the bytes of the flows in each 5 minutes, times the sampling rate, "
            "and pass those sums with --unit bytes"
        )


def _are_flows(lines: list[str]) -> bool:
    """Tunnels have two addresses as well, but they have rates, or come again at every step."""
    first = lines[:_LINES]
    header = next((line for line in first if _SOURCE.search(line)), "")
    records = [line for line in first if len(_IP.findall(line)) > 1]
    if not records or (rate_unit_in(header)[0] and not _VOLUME.search(header)):
        return False
    if _DESTINATION.search(header):
        pairs = [tuple(_IP.findall(line)) for line in lines]
        if _TRANSPORT.search(header) or len(set(pairs)) > max(_LINES, 0.8 * len(pairs)):
            return True
    return sum(map(bool, map(_PROTOCOL.search, records))) > len(first) / 2
