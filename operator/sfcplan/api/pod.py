"""Kubernetes' conventions for Pods, which `validate` and Enact must read alike."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any

DEFAULT_CONTAINER = "kubectl.kubernetes.io/default-container"
"""The annotation that names the function's own container. Without it that is the first."""

_LARGEST_QUANTITY = Decimal(2**63 - 1)

_Json = Mapping[str, Any]


def pod_requests(spec: _Json) -> dict[str, int]:
    """What the scheduler reserves for a Pod, in thousandths."""
    own = spec.get("resources") or {}
    # The Pod's own request replaces its containers', and its limit counts where none has one.
    asked = _amounts(own.get("limits")) | container_requests(spec) | _amounts(own.get("requests"))
    return total([asked, _amounts(spec.get("overhead"))])


def container_requests(spec: _Json) -> dict[str, int]:
    """The most that a Pod's containers ask for at any one time."""
    sidecars: list[dict[str, int]] = []
    stages = [total(map(requests_of, running_containers(spec)))]
    for container in spec.get("initContainers") or ():
        if container.get("restartPolicy") == "Always":
            sidecars.append(requests_of(container))
        else:  # it runs alone, but for the sidecars that started before it
            stages.append(total([requests_of(container), *sidecars]))
    return {name: max(each.get(name, 0) for each in stages) for stage in stages for name in stage}


def running_containers(spec: _Json) -> list[_Json]:
    inits = spec.get("initContainers") or ()
    return [*spec["containers"], *(c for c in inits if c.get("restartPolicy") == "Always")]


def requests_of(holder: _Json) -> dict[str, int]:
    """Of a container, or of a Pod itself. A limit with no request is also the request."""
    resources = holder.get("resources") or {}
    return _amounts(resources.get("limits")) | _amounts(resources.get("requests"))


def total(parts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    sums: Counter[str] = Counter()
    for part in parts:
        sums.update(part)
    return dict(sums)


def _amounts(quantities: _Json | None) -> dict[str, int]:
    return {name: read_quantity(value) for name, value in (quantities or {}).items()}


def read_quantity(value: object) -> int:
    """In thousandths, from any spelling: the API server stores 2000m as 2, and 0.1 as 100m."""
    return _thousandths(str(value))


@lru_cache(maxsize=256)
def _thousandths(text: str) -> int:
    # The client takes long to import, and few manifests need it.
    from kubernetes.utils.quantity import parse_quantity

    try:
        amount: Decimal = parse_quantity(text)  # type: ignore[no-untyped-call]
        # Capped rather than refused, as the API server lets a Pod ask for more.
        if (thousandths := amount * 1000) >= 0:
            return math.ceil(min(thousandths, _LARGEST_QUANTITY * 1000))
    except (ArithmeticError, ValueError):
        pass
    raise ValueError(f'"{text}" is not a quantity')
