"""Kubernetes' conventions for Pods, which `validate` and Enact must read alike."""

import math
from decimal import Decimal
from functools import lru_cache

DEFAULT_CONTAINER = "kubectl.kubernetes.io/default-container"
"""The annotation that names the function's own container. Without it that is the first."""

_LARGEST_QUANTITY = Decimal(2**63 - 1)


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
