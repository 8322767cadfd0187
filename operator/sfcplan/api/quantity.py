"""Amounts of memory, huge pages and devices, written as Kubernetes quantities."""

import math
import re
from fractions import Fraction
from typing import Annotated

from pydantic import BeforeValidator, Field, WithJsonSchema

from sfcplan.model.units import Amounts

_SUFFIXES: dict[str, Fraction | int] = {"": 1, "m": Fraction(1, 1000)}
_SUFFIXES |= {letter: 1000**power for power, letter in enumerate("kMGTP", start=1)}
_SUFFIXES |= {f"{letter}i": 1024**power for power, letter in enumerate("KMGTP", start=1)}
QUANTITY_PATTERN = r"^([0-9]{1,18}(\.[0-9]{1,9})?)([KMGTP]i|[mkMGTP])?$"


def thousandths(quantity: int | str) -> int:
    """Rounded up, as Kubernetes does."""
    parts = re.fullmatch(QUANTITY_PATTERN, str(quantity))
    assert parts
    return math.ceil(Fraction(parts[1]) * _SUFFIXES[parts[3] or ""] * 1000)


def amounts(resources: dict[str, int | str]) -> Amounts:
    return tuple(sorted((name, thousandths(each)) for name, each in resources.items()))


def _check(value: object) -> object:
    value = int(value) if isinstance(value, float) and value.is_integer() else value
    if type(value) in (int, str) and re.fullmatch(QUANTITY_PATTERN, str(value)):
        return value
    raise ValueError(f'"{value}" is not a quantity. Write it as in a Pod: 2, "512Mi" or "1.5Gi"')


Quantity = Annotated[
    int | str,
    BeforeValidator(_check),
    WithJsonSchema({"x-kubernetes-int-or-string": True, "pattern": QUANTITY_PATTERN}),
]
Quantities = Annotated[dict[str, Quantity], Field(max_length=16)]
