"""Recognises flow records, which have a row for each connection and so are not a history."""

import re

from sfcplan.common.reading import InputError


def _heading(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


_ADDRESS = r"[ _.-]?(?:ip(?:v?[46])?)?[ _.-]?(?:addr(?:ess)?)?"
# As nfdump, IPFIX, SiLK, Zeek, Argus, pmacct and the clouds' flow logs call them.
_HEADINGS = (
    _heading(rf"sa|sip|orig_h|(?:src|source){_ADDRESS}"),
    _heading(rf"da|dip|resp_h|(?:dst|dest|destination){_ADDRESS}"),
    _heading(r"pr|proto(?:col)?(?:identifier)?|[sd]p|(?:s|d|src|dst|source)[ _.-]?\w{0,9}port"),
)
_IP = re.compile(
    r"(?<![\d.])\d{1,3}(?:\.\d{1,3}){3}(?![\d.])|\b[0-9a-f]{1,4}::?[0-9a-f]*:[0-9a-f:]*:"
)
_PROTOCOL = _heading("tcp|udp|icmp6?|accept|reject")
_LINES = 40


def refuse_flow_records(start: str) -> None:
    lines = start[:50_000].split("\n")[:_LINES]
    records = [line for line in lines if len(_IP.findall(line)) > 1]
    has_header = any(all(heading.search(line) for heading in _HEADINGS) for line in lines)
    if (has_header and records) or sum(map(bool, map(_PROTOCOL.search, records))) > len(lines) / 2:
        raise InputError(
            "these are flow records, with a row for each connection, and a history has a row for "
            "each time. Add up the bytes of the flows in each 5 minutes, times the sampling rate, "
            "and pass those sums with --unit bytes"
        )
