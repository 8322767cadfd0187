"""What the name of a column or a series says that it measures: traffic or not, sum or average.

Links have names such as `packet-core` and `low-latency`. So most words count only as the last
noun of a name, as in `eth0 latency (avg)`.
"""

import re

from sfcplan.forecast.history.statistics import AVERAGE, MAXIMUM, MINIMUM
from sfcplan.tables.cells.units import parse_unit

_GLUED = r"(?:if|hc|in|out|rx|tx|n?ucast|(?:uni|multi|broad)cast)*"  # as in INUCASTPKTS


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(f"{_GLUED}(?:{'|'.join(words.split())})")


_OTHER_ANYWHERE = _any_of(
    "packets pkts? pck [kmg]?pps frames datagrams errors errs discards drops dropped collisions"
    " unknownprotos retransmits retransmissions temperature celsius dbm uptime percent(age)? pct"
    " pakete fehler paquets erreurs paquetes errores pacchetti errori"
)
_OTHER_IF_LAST = _any_of(
    "packet error err discard drop crc fcs loss lost latency delay rtt jitter ping temp cpu"
    " sessions connections conns flows requests users clients samples? status availability downtime"
    " coverage voltage power mtu ms msec seconds duration ratio time size depth n?ucast unicast"
    " broadcasts? signal rssi snr humidity rpm"
)
# These may well be in bytes.
_OTHER_IN_ANY_UNIT = _any_of("dropped discarded memory mem disk")
_BOOKKEEPING = re.compile(r"interval|step|period|num|ns|year|month|week(day)?|day|hour|minute")
_NEVER_TRAFFIC = re.compile(
    r"\bif ?(high ?)?speed\b|\b(bytes (per )?packet|packet size|cpu util\w*)\b"
)
_LIMIT = re.compile(r"speed|capacity|bandwidth|bw|limit|cir|commit(ted)?|threshold|percentile")
_UTILISATION = _any_of("util(i[sz]ation)? usage")
_STATISTICS = {
    **dict.fromkeys(("average", "averages", "avg", "mean", "median"), AVERAGE),
    **dict.fromkeys(("mittelwert", "durchschnitt", "moyenne", "promedio"), AVERAGE),
    **dict.fromkeys(("maximum", "max", "peak"), MAXIMUM),
    **dict.fromkeys(("minimum", "min"), MINIMUM),
}
_DIRECTION = re.compile(
    r"(in|out)(bound|put|coming|going)?|[ie]n?gress|rx|tx|recv|received?|sent|transmit(ted)?"
    r"|traffic|(up|down)(load|stream)?"
)
_QUALIFIER = re.compile(
    rf"{_DIRECTION.pattern}|{'|'.join(_STATISTICS)}|total|sum|count|rate|delta|value|raw|used|load"
    r"|per|sec|second|on|of|[a-z]|\d+"
)
_ADJECTIVES = ("low", "high", "no", "zero", "real")
_LABELS_AND_PORTS = re.compile(
    r"\{.*\}|\[\d+\w\]|\b(eth|en[ops]|bond|[gx]e-|et-|gi|te|ae)\d[\w/.:]*", re.IGNORECASE
)
_PLAIN_WORD = re.compile(r"[^\W\d_]+|\d+")


def is_other_quantity(name: str, *, has_unit: bool = False) -> bool:
    """`has_unit` says that the file gives these very numbers a unit of traffic."""
    words = _words(name)
    if _NEVER_TRAFFIC.search(" ".join(words)):
        return True
    if has_unit or any(map(_is_unit, words)):
        return any(map(_OTHER_IN_ANY_UNIT.fullmatch, words))
    noun = _last_noun(words)
    if _OTHER_IF_LAST.fullmatch(noun) or _OTHER_IN_ANY_UNIT.fullmatch(noun):
        return not any(word in _ADJECTIVES for word in words)
    is_host_name = "-" in name and " " not in name and "_" not in name
    return _BOOKKEEPING.fullmatch(" ".join(words)) is not None or any(
        map(_OTHER_ANYWHERE.fullmatch, [noun] if is_host_name else words)
    )


def may_be_a_limit(name: str) -> bool:
    """Speed and bandwidth are a port's capacity if they never change, and else its traffic."""
    return _LIMIT.fullmatch(_last_noun([w for w in _words(name) if not _is_unit(w)])) is not None


def may_be_a_percentage(name: str) -> bool:
    words = _words(name)
    return bool(_UTILISATION.fullmatch(_last_noun(words))) and not any(map(_is_unit, words))


def speaks_of_traffic(name: str) -> bool:
    return any(_is_unit(word) or _DIRECTION.fullmatch(word) for word in _words(name))


def statistic_in(name: str) -> str | None:
    """The statistic, if a name says that its numbers are not sums."""
    words = _words(name)
    for index, word in enumerate(words):
        before, after = words[max(index - 1, 0)], words[index + 1 :]
        if word not in _STATISTICS or (word == "min" and _is_a_count(before)):
            continue
        is_plain = word not in ("max", "min", "peak") or f"{word}(" in name.lower()
        if is_plain or not _last_noun(after) or speaks_of_traffic(" ".join(after)):
            return _STATISTICS[word]
    return None


def _words(name: str) -> list[str]:
    name = _LABELS_AND_PORTS.sub(" ", name).replace("dBm", "dbm")
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", name)
    return _PLAIN_WORD.findall(spaced.lower())


def _last_noun(words: list[str]) -> str:
    return next((word for word in reversed(words) if not _QUALIFIER.fullmatch(word)), "")


def _is_unit(word: str) -> bool:
    return len(word) > 1 and parse_unit(re.sub(f"^{_GLUED}", "", word)) is not None


def _is_a_count(word: str) -> bool:
    """As before the minutes of "5 min" and "bytes per min"."""
    return word.isdigit() or word == "per" or _is_unit(word)
