"""What the name of a column or a series says that it measures: traffic or not, sum or average.

Links have names such as `packet-core` and `low-latency`. So most words count only as the last
noun of a name, as in `eth0 latency (avg)`. Others, such as `users` and `power`, count only where
the names beside them are those of measurements, such as `in` and `out`, and not those of links.
"""

import re
from collections.abc import Iterable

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
    "error err discard crc fcs loss lost latency delay rtt jitter cpu sessions connections conns?"
    " flows requests req [cqr]ps samples? status availability downtime voltage watts mtu seconds"
    " duration ratio n?ucast mcst rssi snr humidity retrans overruns paketverlust"
)
_AMBIGUOUS_IF_LAST = _any_of(
    "packet drop ping temp users clients subscribers coverage power time size depth unicast"
    " broadcasts? signal rpm mem disk"
)
# These may well be in bytes.
_OTHER_IN_ANY_UNIT = _any_of("dropped discarded memory")
_BOOKKEEPING = re.compile(r"interval|step|period|num|ns")
_NEVER_TRAFFIC = re.compile(
    r"\bif ?(high ?)?speed\b|\b(bytes (per )?packet|packet size|load (average|avg)|temp [cf])\b"
    r"|\b(cpu|mem|disk) (bytes|read|write|written|used|usage|util\w*|free|available|total)\b"
)
_LIMIT = re.compile(r"speed|capacity|bandwidth|bw|limit|cir|commit(ted)?|threshold|percentile")
_LINK = re.compile(r"wan|lan|(up|down)?link|internet|transit|peering|throughput|volume|data")
_UTILISATION = _any_of("util(i[sz]ation)? auslastung")
_STATISTICS = {
    **dict.fromkeys(("average", "averages", "avg", "mean", "median"), AVERAGE),
    **dict.fromkeys(("mittelwert", "durchschnitt", "ø", "moyenne", "promedio"), AVERAGE),
    **dict.fromkeys(("maximum", "max", "peak"), MAXIMUM),
    **dict.fromkeys(("minimum", "min"), MINIMUM),
    "percentile": "percentile",
}
_DIRECTION = re.compile(
    r"(in|out)(bound|put|coming|going)?|[ie]n?gress|rx|tx|recv|received?|sent|transmit(ted)?"
    r"|traffic|(up|down)(load|stream)?"
)
_QUALIFIER = re.compile(
    rf"{_DIRECTION.pattern}|{'|'.join(_STATISTICS)}|total|sum|count|rate|delta|value|raw|used|load"
    r"|per|sec|second|ms|msec|on|of|net|network|if|hc|[a-z]|\d+"
)
_ADJECTIVES = ("low", "high", "no", "zero", "real")
_LABELS_AND_PORTS = re.compile(
    r"\{.*\}|\[\d+\w\]|\b(eth|en[ops]|bond|[gx]e-|et-|gi|te|ae)\d[\w/.:]*", re.IGNORECASE
)
_PERCENTILE = re.compile(r"(?<![a-z\d])(p9[059]|9[059]th)(?![a-z\d])", re.IGNORECASE)
_PERCENT_SIGN = re.compile(r"(?<!\d)(?<!\d )%(?!\d)")
_PLAIN_WORD = re.compile(r"[^\W\d_]+|\d+")


def is_other_quantity(name: str, *, has_unit: bool = False, among_metrics: bool = False) -> bool:
    """`has_unit` says that the file gives these very numbers a unit of traffic."""
    words = _words(name)
    if _NEVER_TRAFFIC.search(" ".join(words)):
        return True
    if has_unit or any(map(_is_unit, words)):
        return any(map(_OTHER_IN_ANY_UNIT.fullmatch, words))
    noun = _last_noun(words)
    if _OTHER_IF_LAST.fullmatch(noun) or _OTHER_IN_ANY_UNIT.fullmatch(noun):
        return not any(word in _ADJECTIVES for word in words)
    if _PERCENT_SIGN.search(name):
        return True
    if _BOOKKEEPING.fullmatch(" ".join(words)) or (among_metrics and is_ambiguous(name)):
        return True
    return any(map(_OTHER_ANYWHERE.fullmatch, [noun] if _is_host_name(name) else words))


def is_ambiguous(name: str) -> bool:
    """Whether it could name a link as well as another quantity, as `guest users` does."""
    words = _words(name)
    if _is_host_name(name) or any(word in _ADJECTIVES or _is_unit(word) for word in words):
        return False
    return name.endswith(("_ms", " ms")) or bool(_AMBIGUOUS_IF_LAST.fullmatch(_last_noun(words)))


def are_metrics(names: Iterable[str]) -> bool:
    """Whether they say what was measured, and not where. One such as `bytes in` shows it,
    unless names of links, which may be any, far outnumber those."""
    metrics = unfamiliar = 0
    for name in names:
        metrics += speaks_of_traffic(name) and not _subject(name)
        unfamiliar += is_unfamiliar(name) and not is_ambiguous(name) and not is_other_quantity(name)
    return 2 * metrics > unfamiliar


def is_unfamiliar(name: str) -> bool:
    """Whether nothing in it is a word for traffic."""
    is_familiar = speaks_of_traffic(name) or may_be_a_limit(name) or is_usage(name)
    subject = _subject(name)
    return bool(subject) and not is_familiar and not _LINK.fullmatch(subject)


def may_be_a_limit(name: str) -> bool:
    """Speed and bandwidth are a port's capacity if they never change, and else its traffic."""
    return _LIMIT.fullmatch(_subject(name)) is not None


def may_be_a_percentage(name: str) -> bool:
    words = _words(name)
    return bool(_UTILISATION.fullmatch(_last_noun(words))) and not any(map(_is_unit, words))


def is_usage(name: str) -> bool:
    """Usage is traffic as often as it is a percentage."""
    return _last_noun(_words(name)) == "usage"


def speaks_of_traffic(name: str) -> bool:
    return any(_is_unit(word) or _DIRECTION.fullmatch(word) for word in _words(name))


def statistic_in(name: str) -> str | None:
    """The statistic, if a name says that its numbers are not sums."""
    words = _words(_PERCENTILE.sub(" percentile ", name))
    for index, word in enumerate(words):
        before, after = words[max(index - 1, 0)], words[index + 1 :]
        if word not in _STATISTICS or (word == "min" and _is_a_count(before)):
            continue
        is_plain = word not in ("max", "min", "peak") or f"{word}(" in name.lower()
        if is_plain or not _last_noun(after) or speaks_of_traffic(" ".join(after)):
            return _STATISTICS[word]
    return None


def statistic_of_series(name: str) -> str | None:
    """Likewise for a name that is more often a place's, such as `Pikes Peak`."""
    statistic = statistic_in(name)
    ends_in_average = statistic == AVERAGE and _words(name)[-1] in _STATISTICS
    return statistic if ends_in_average or speaks_of_traffic(name) or not _subject(name) else None


def _subject(name: str) -> str:
    return _last_noun([word for word in _words(name) if not _is_unit(word)])


def _is_host_name(name: str) -> bool:
    return "-" in name and " " not in name and "_" not in name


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
