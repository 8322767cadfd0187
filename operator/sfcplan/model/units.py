"""The model's units. Whatever is compared or rounded is counted in integers."""

MILLICORES = 1000
KBPS_PER_GBPS = 1_000_000
GB_PER_GBPS_HOUR = 450

Cores = int | float
"""As people read them: at most three decimals, and an int where there are none."""
Amounts = tuple[tuple[str, int], ...]
"""Named resources such as memory, in name order, each in thousandths of its unit."""


def ceil_div(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


def to_millicores(cores: Cores) -> int:
    return round(cores * MILLICORES)


def to_cores(millicores: int) -> Cores:
    return millicores / MILLICORES if millicores % MILLICORES else millicores // MILLICORES
