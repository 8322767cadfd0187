"""Shorthand for NumPy arrays."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def table(rows: Sequence[Sequence[int]], columns: int) -> Ints:
    """A matrix that keeps its width when it has no rows."""
    return np.array(rows, np.int64).reshape(len(rows), columns)


def numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(names)}


def sum_by(groups: Ints, rows: Ints, count: int) -> Ints:
    """Adds each entry of `rows` to its group. `groups` has one entry per row, or per entry."""
    sums = np.zeros((count, rows.shape[1]), np.int64)
    for column in range(rows.shape[1]):
        np.add.at(
            sums[:, column], groups if groups.ndim == 1 else groups[:, column], rows[:, column]
        )
    return sums
