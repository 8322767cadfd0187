"""The cells of a chain's row, as people type them."""

import re
import unicodedata

from sfcplan.api import limits
from sfcplan.imports.units import FASTEST_BPS, MILLISECONDS, as_duration, latency_unit, unit_bps
from sfcplan.tables.cells.numbers import cell_kind
from sfcplan.tables.records import Record

_BETWEEN_FUNCTIONS = re.compile(
    r"<?[-=]{0,9}>|[→⇒➔➜⟶↔»›,;|+\n\u2028]|\s(?:[-\u2013\u2014&]|and|then)\s"  # noqa: RUF001
)
_REMARK = re.compile(r"(?<=\w) ?\([^()]*\)")
_LIST_NUMBER = re.compile(r"^\d{1,2}[.)] ")
# With TRUE and FALSE as spreadsheets translate them.
_YES = re.compile("y|yes|true|on|1|x|✓|✔|ja|wahr|waar|oui|vrai|s[iíì]m?|vero|verdade(i)?ro")
_NO = re.compile("n|no|false|off|0|nein|falsch|nee|onwaar|non|faux|falso|não")
_PRIORITY_WORDS = {"critical": 2, "high": 1, "normal": 0, "medium": 0, "low": -1}
_SCALE_UNITS = {"": 1, "x": 1, "×": 1, "%": 100}
_MOST_SCALE = 1e12
_MOST_MILLISECONDS = 999_999


def weak_separator(records: list[Record]) -> str | None:
    """A slash or a space, which may also be part of a name, if no row shows anything clearer."""
    if len(records[0].texts("functions")) > 1:
        return None
    texts = list(map(_functions_text, records))
    if any(map(_BETWEEN_FUNCTIONS.search, texts)):
        return None
    return "/" if any("/" in text for text in texts) else " "


def _functions_text(record: Record) -> str:
    """Nothing parts the words of a remark, as in `Firewall (large, HA)`."""
    filled = (cell for cell in record.texts("functions") if cell_kind(cell) != "gap")
    text = unicodedata.normalize("NFKC", "\n".join(filled))
    return _REMARK.sub(lambda remark: re.sub(r"\W+", "-", remark[0])[:-1], text)


def functions_in(record: Record, separator: str | None) -> list[str]:
    text = "" if record.is_gap("functions") else _functions_text(record)
    parts = text.split(separator.strip() or None) if separator else _BETWEEN_FUNCTIONS.split(text)
    names = [_LIST_NUMBER.sub("", part.strip(" \t[]\"'")) for part in parts]
    names = [name for name in names if any(map(str.isalnum, name))]
    if not names:
        raise record.fault("functions", "names no function")
    if len(names) > limits.FUNCTIONS_PER_CHAIN:
        most = limits.FUNCTIONS_PER_CHAIN
        raise record.fault("functions", f"names more than {most} functions, the limit")
    return names


def is_yes(record: Record, field: str) -> bool:
    word = unicodedata.normalize("NFC", record.text(field)).casefold()
    if not (_YES.fullmatch(word) or _NO.fullmatch(word) or record.is_gap(field)):
        raise record.fault(field, "is neither yes nor no")
    return _YES.fullmatch(word) is not None


def rate_in(record: Record, field: str) -> float:
    """In bit/s, of a cell that is not empty."""
    amount = record.amount(field)
    if amount is None or (size := unit_bps(amount.unit)) is None:
        raise record.fault(field, "needs a unit such as Mbit/s, in the cell or in the heading")
    if not 0 <= amount.value * size <= FASTEST_BPS:
        raise record.fault(field, "is not a possible rate")
    return amount.value * size


def latency_in(record: Record) -> str | None:
    amount = record.amount("maxLatency")
    if amount is None:
        return None
    unit, is_round_trip = latency_unit(record.heading("maxLatency"), amount.unit)
    if (size := MILLISECONDS.get(unit)) is None:
        cause = "needs one of the units us, ms or s, in the cell or in the heading"
        raise record.fault("maxLatency", cause)
    if not 0 <= amount.value * size <= _MOST_MILLISECONDS:
        raise record.fault("maxLatency", "is not a possible latency")
    return as_duration(amount.value * size / (2 if is_round_trip else 1))


def scale_in(record: Record, field: str) -> float | None:
    """None where it changes nothing."""
    amount = record.amount(field)
    if amount is None:
        return None
    if amount.unit not in _SCALE_UNITS or not 0 <= amount.value <= _MOST_SCALE:
        raise record.fault(field, "is not a factor, such as 0.5 or 50%")
    if not amount.unit and amount.value > 1 and "share" in record.heading(field).casefold():
        raise record.fault(field, "is more than the whole. Write a share as 0.5 or 50%")
    scale = float(f"{amount.value / _SCALE_UNITS[amount.unit]:.15g}")
    return None if scale == 1 else scale


def priority_in(record: Record) -> int:
    if (word := record.text("priority").casefold()) in _PRIORITY_WORDS:
        return _PRIORITY_WORDS[word]
    if record.is_gap("priority"):
        return 0
    amount = record.amounts.get("priority")
    if (
        amount is None
        or not record.text("priority")[-1].isdigit()
        or amount.value % 1
        or not -(2**31) <= amount.value < 2**31
    ):
        raise record.fault("priority", f"is not a whole number, or {', '.join(_PRIORITY_WORDS)}")
    return int(amount.value)
