"""A typed cell as text, in a spelling that leaves no doubt about decimals or the day."""

import re
from datetime import date, datetime, time, timedelta

# Keeps a row on one line, and is white space to every reader of a cell.
_LINE_BREAK = "\u2028"
# As in `0.0 "Mbit/s"` and `0\ \k\m`. Each comma after the digits divides what is shown by 1,000.
_FORMAT_WITH_UNIT = re.compile(
    r'(?:[#,0.]*[#0]|General)(?P<thousands>,*) *(?P<unit>(?:"[^"]*"|\\.)+)'
)


def cell_text(value: object, number_format: str) -> str:
    match value:
        case str():
            return re.sub(r"(?:_x000D_|\r)?\n|\r|\0", _LINE_BREAK, value)
        case bool():
            return str(value).upper()
        case int() | float():
            return _number(value, number_format)
        case datetime() if value.time() != time() or "h" in number_format.lower():
            return f"{value + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
        case date():
            return f"{value:%Y-%m-%d}"
        case time():
            return f"{datetime.combine(date.min, value) + timedelta(seconds=0.5):%H:%M:%S}"
    return str(value)


def _number(value: float, number_format: str) -> str:
    unit = ""
    number_format = number_format.partition(";")[0]  # the rest is for negative numbers and 0
    if number_format.endswith("%") and not number_format.endswith("\\%"):
        value, unit = value * 100, "%"
    elif shown := _FORMAT_WITH_UNIT.fullmatch(number_format):
        value /= 1000 ** len(shown["thousands"])
        unit = " " + re.sub(r'["\\]', "", shown["unit"]).strip()
    text = str(int(value)) if value % 1 == 0 and abs(value) < 1e20 else f"{value:.15g}"
    # 1.2340 cannot be mistaken for a thousand and more.
    return text + ("0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else "") + unit
