"""Amounts of memory, huge pages and devices, written as Kubernetes quantities."""

import math
import re
from fractions import Fraction
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema

from sfcplan.api import limits
from sfcplan.api.base import cel_rules, whole, without_nulls
from sfcplan.model.units import Amounts

_SUFFIXES: dict[str, Fraction | int] = {"": 1, "m": Fraction(1, 1000)}
_SUFFIXES |= {letter: 1000**power for power, letter in enumerate("kMGTP", start=1)}
_SUFFIXES |= {f"{letter}i": 1024**power for power, letter in enumerate("KMGTP", start=1)}
QUANTITY_PATTERN = r"^([0-9]{1,18}(\.[0-9]{1,9})?)([KMGTP]i|[mkMGTP])?$"
_SCHEMA = {
    "x-kubernetes-int-or-string": True,
    "pattern": QUANTITY_PATTERN,
    # The pattern holds only for strings.
    "minimum": 0,
    "exclusiveMaximum": 10**18,
}

# Kubernetes calls this a qualified name. The prefix is a domain of up to 253 characters.
_NAME_PATTERN = (
    "^([a-z0-9]([-a-z0-9]*[a-z0-9])?([.][a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?"
    "[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$"
)
_NAMED_AS_IN_A_POD = "name each resource as in a Pod, such as memory or intel.com/sriov"
_NO_CPU = "cpu does not belong among resources: it is counted in cores"
_NAME_RULES = {
    _NAMED_AS_IN_A_POD: f"self.all(name, name.matches('{_NAME_PATTERN}')"
    " && name.indexOf('/') <= 253)",
    _NO_CPU: "!('cpu' in self)",
}


def thousandths(quantity: int | str) -> int:
    """Rounded up, as Kubernetes does."""
    parts = re.fullmatch(QUANTITY_PATTERN, str(quantity))
    assert parts
    return math.ceil(Fraction(parts[1]) * _SUFFIXES[parts[3] or ""] * 1000)


def amounts(resources: dict[str, int | str]) -> Amounts:
    return tuple(sorted((name, thousandths(each)) for name, each in resources.items()))


def _check(value: object) -> object:
    value = whole(value)
    if type(value) in (int, str) and re.fullmatch(QUANTITY_PATTERN, str(value)):
        return value
    raise ValueError(f'"{value}" is not a quantity. Write it as in a Pod: 2, "512Mi" or "1.5Gi"')


def _check_names(resources: dict[str, int | str]) -> dict[str, int | str]:
    for name in resources:
        if name.find("/") > 253 or not re.fullmatch(_NAME_PATTERN, name):
            raise ValueError(f'{_NAMED_AS_IN_A_POD}, not "{name}"')
    if "cpu" in resources:
        raise ValueError(_NO_CPU)
    return resources


Quantity = Annotated[int | str, BeforeValidator(_check), WithJsonSchema(_SCHEMA)]
Quantities = Annotated[
    dict[str, Quantity],
    Field(max_length=limits.RESOURCES, json_schema_extra=cel_rules(_NAME_RULES)),
    BeforeValidator(without_nulls),
    AfterValidator(_check_names),
]
