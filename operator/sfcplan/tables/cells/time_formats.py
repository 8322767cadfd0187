"""The formats of timestamps, as patterns over shapes (see `shapes`)."""

import re
import unicodedata
from functools import lru_cache

_CLOCK = (
    r"(?:(?P<hour>00?)[:.](?P<minute>00)(?:[:.](?P<second>00)(?:[.,]0+)?)?"
    r"(?: ?(?P<half>[ap])\.? ?m\.?)?)"
)
_ZONE = (
    r"(?: ?(?P<zone>z|[a-z]{3,4}))?"
    r"(?: ?(?P<sign>[-+])(?P<offset_hours>00?):?(?P<offset_minutes>00)?(?: [a-z]{3,4}| \(.*\))?)?"
)
# A sample that covers a range, as in PRTG's "10:00:00 - 10:05:00", counts at its start.
_RANGE_END = r"(?:(?: - | ?[\u2013~] ?| to |/(?=0000-)|-(?=00?:00:00)).*0.*)?"
_WEEKDAY = r"(?:[^\W\d]{2,10}\.?,? )??"
_MONTH_NAME = r"(?P<month_name>[^\W\d]{3,10})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th)?"
_DATES = (
    r"(?P<year>0000)[-/.年] ?(?P<month>00?)[-/.月] ?(?P<day>00?)[.日]?",
    r"(?P<first>00?)(?P<divider>[-/.]) ?(?P<middle>00?)(?P=divider) ?(?P<year>0000|00)\.?",
    rf"{_DAY}\.?[-/ ]{_MONTH_NAME}[-/, ] ?(?P<year>0000|00)",
    rf"{_MONTH_NAME} {_DAY},? (?P<year>0000)",
    rf"(?P<year>0000)[-/ ]{_MONTH_NAME}[-/ ]{_DAY}",
)
_AFTER_DATE = rf"(?:(?:t|,? | ?[@_:] ?| - | at ){_CLOCK}{_ZONE})?{_RANGE_END}"
_FORMATS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        *(_WEEKDAY + date + _AFTER_DATE for date in _DATES),
        rf"{_WEEKDAY}{_MONTH_NAME} {_DAY} {_CLOCK}{_ZONE} (?P<year>0000)",  # as `date` prints it
        r"(?P<year>0000)(?P<month>00)(?P<day>00)[t ]?(?P<hour>00)(?P<minute>00)(?P<second>00)?"
        + _ZONE,
        r"(?P<epoch>0{10})(?:000|0{6}|0{9})?(?:[.,]0+)?",  # seconds down to nanoseconds
        r"(?P<serial>0{5})(?:[.,](?P<fraction>0+))?",  # a spreadsheet's days since 1900
    )
]
CLOCK_ALONE = re.compile(_CLOCK + _ZONE + _RANGE_END, re.IGNORECASE)

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTH_STARTS = (
    "jan ene gen",
    "feb fev",
    "mar mrz maa mrt",
    "apr avr abr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez dic",
)
# Only those with one common meaning: CST, IST and BST each have several.
ZONE_HOURS = {
    name: hours
    for hours, names in {
        0: "Z UTC GMT WET",
        1: "WEST CET MEZ",
        2: "CEST MESZ EET",
        3: "EEST MSK",
        8: "SGT HKT",
        9: "JST KST",
        10: "AEST",
        11: "AEDT",
        -4: "EDT",
        -5: "EST CDT",
        -6: "MDT",
        -7: "MST PDT",
        -8: "PST",
    }.items()
    for name in names.split()
}


@lru_cache(maxsize=4096)
def match_timestamp(shape: str) -> re.Match[str] | None:
    for time_format in _FORMATS:
        match = time_format.fullmatch(shape)
        if match and month_number(match.groupdict().get("month_name") or "jan"):
            return match
    return None


def is_numeric(shape: str) -> bool:
    """Whether a cell of this shape could as well be a rate."""
    return re.fullmatch(r"0+([.,]0+)?", shape) is not None


def month_number(name: str) -> int | None:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    for number, starts in enumerate(_MONTH_STARTS, start=1):
        if plain.startswith(tuple(starts.split())):
            return number
    return None
