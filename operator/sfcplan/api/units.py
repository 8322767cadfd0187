"""Rates and durations as people write them, read exactly."""

import re
from datetime import timedelta
from fractions import Fraction
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from sfcplan.api.base import cel
from sfcplan.model.cycle import WEEK_SECONDS

_NUMBER = r"[0-9]{1,15}(\.[0-9]{1,15})?"
_RATE_UNIT = r"[kKMGT]?(bps|bit/s|b/s)"
# The API server applies these same patterns, so they keep to what Go and Python read alike.
RATE_UNIT_PATTERN = rf"^{_RATE_UNIT}$"
RATE_PATTERN = rf"^{_NUMBER} ?{_RATE_UNIT}$"
DURATION_PATTERN = r"^([0-9]{1,6}(\.[0-9]{1,9})? ?(us|ms|s|m|h)){1,3}$"

_DIVIDES_WEEK = "must be whole seconds that divide 168h, such as 24h, 168h or 80s"
_PERIOD_RULE = (
    "[duration(self.replace(' ', ''))].all(d, d >= duration('1s')"
    " && timestamp(0) + d == timestamp(d.getSeconds()) && 604800 % d.getSeconds() == 0)"
)
_SECOND_TO_YEARS = "must be from 1s to 20000h"
_SPAN_RULE = (
    "[duration(self.replace(' ', ''))].all(d, d >= duration('1s') && d <= duration('20000h'))"
)

_KBPS: dict[str, Fraction | int] = {
    "b": Fraction(1, 1000),
    "k": 1,
    "K": 1,
    "M": 10**3,
    "G": 10**6,
    "T": 10**9,
}
_SECONDS: dict[str, Fraction | int] = {
    "us": Fraction(1, 10**6),
    "ms": Fraction(1, 1000),
    "s": 1,
    "m": 60,
    "h": 3600,
}


def exact(number: float) -> Fraction:
    """The decimal that was written, not the float nearest to it."""
    return Fraction(repr(number))


def unit_kbps(unit: str) -> Fraction:
    return Fraction(_KBPS[unit[0]])


def kbps(rate: str) -> Fraction:
    unit = rate.lstrip("0123456789. ")
    return Fraction(rate.removesuffix(unit).strip()) * unit_kbps(unit)


def seconds(duration: str) -> Fraction:
    parts = re.findall(r"([0-9.]+) ?([a-z]+)", duration)
    return sum((Fraction(number) * _SECONDS[unit] for number, unit in parts), Fraction(0))


def spell_duration(whole_seconds: int) -> str:
    return f"{whole_seconds // 3600}h" if whole_seconds % 3600 == 0 else f"{whole_seconds}s"


def check_rate(value: object) -> object:
    if isinstance(value, str) and re.fullmatch(RATE_PATTERN, value):
        return value
    parts = re.fullmatch(rf"(?P<number>{_NUMBER}) ?(?P<unit>[A-Za-z/]*)", str(value))
    if parts is None:
        raise ValueError(f'"{value}" is not a rate. Write a number and a unit, as in "900Mbps"')
    raise ValueError(_unit_advice(parts["number"], parts["unit"]))


def check_rate_unit(value: object) -> object:
    if isinstance(value, str) and re.fullmatch(RATE_UNIT_PATTERN, value):
        return value
    raise ValueError(_unit_advice("", str(value)))


def check_duration(value: object) -> object:
    if isinstance(value, str) and re.fullmatch(DURATION_PATTERN, value):
        return value
    if days := re.fullmatch(r"([0-9]{1,4}) ?([dw])", str(value)):
        hours = int(days[1]) * (24 if days[2] == "d" else 168)
        raise ValueError(f'"{value}" has no known unit: the largest is h. Did you mean "{hours}h"?')
    raise ValueError(
        f'"{value}" is not a duration. Write a number and one of us, ms, s, m or h, as in "1h30m"'
    )


def check_period(period: str) -> str:
    length = seconds(period)
    if length < 1 or length.denominator != 1 or WEEK_SECONDS % length:
        raise ValueError(_DIVIDES_WEEK)
    return period


def check_span(span: str) -> str:
    if not 1 <= seconds(span) <= 20_000 * 3600:
        raise ValueError(_SECOND_TO_YEARS)
    return span


def _unit_advice(number: str, unit: str) -> str:
    prefix = unit[:1].upper().replace("K", "k")
    if prefix not in ("k", "M", "G", "T"):
        return f'"{number}{unit}" needs one of the units bps, kbps, Mbps, Gbps or Tbps'
    means_bytes = re.match(r".i?(B(?![iI])|byte)", unit)
    cause = "counts bytes, and rates are in bits" if means_bytes else "has no known unit"
    return f'"{number}{unit}" {cause}. Did you mean "{number}{prefix}bps"?'


Rate = Annotated[str, Field(pattern=RATE_PATTERN, max_length=40), BeforeValidator(check_rate)]
RateUnit = Annotated[str, Field(pattern=RATE_UNIT_PATTERN), BeforeValidator(check_rate_unit)]
Duration = Annotated[
    str, Field(pattern=DURATION_PATTERN, max_length=60), BeforeValidator(check_duration)
]
Period = Annotated[
    Duration,
    Field(json_schema_extra=cel(_PERIOD_RULE, _DIVIDES_WEEK)),
    AfterValidator(check_period),
]
Span = Annotated[
    Duration, Field(json_schema_extra=cel(_SPAN_RULE, _SECOND_TO_YEARS)), AfterValidator(check_span)
]


def to_timedelta(text: str) -> timedelta:
    return timedelta(seconds=float(seconds(text)))
