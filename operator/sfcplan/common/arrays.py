"""Shorthand for NumPy arrays."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
_Matrix = TypeVar("_Matrix", bound=Array)
_Key = TypeVar("_Key")


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def table(rows: Sequence[Sequence[int]], columns: int) -> Ints:
    """A matrix that keeps its width when it has no rows."""
    return np.array(rows, np.int64).reshape(len(rows), columns)


def numbered(names: Iterable[_Key]) -> dict[_Key, int]:
    return {name: number for number, name in enumerate(names)}


def indices_by_code(codes: Array) -> list[Ints]:
    """For each code from 0 to the highest, the places that hold it, in order."""
    small = codes.astype(np.min_scalar_type(int(codes.max(initial=0))))  # these sort by radix
    return np.split(np.argsort(small, kind="stable"), np.cumsum(np.bincount(codes))[:-1])


def sum_by(groups: Ints, rows: _Matrix, count: int) -> _Matrix:
    """Adds each entry of `rows` to its group. `groups` has one entry per row, or per entry."""
    width = rows.shape[1]
    places = (groups[:, None] if groups.ndim == 1 else groups).astype(np.int64) * width
    sums = np.zeros(count * width, rows.dtype)
    np.add.at(sums, (places + np.arange(width)).ravel(), rows.ravel())
    return cast(_Matrix, sums.reshape(count, width))
