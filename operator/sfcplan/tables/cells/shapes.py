"""Reads millions of cells by parsing only their shapes.

A cell's shape is its text with every digit replaced by 0, so "1,204.5 kbit/s" has the shape
"0,000.0 kbit/s". A column has few shapes however long it is. A regular expression takes each shape
apart once, and numpy then does the arithmetic for all the cells that share it.
"""

import itertools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sfcplan.common.arrays import Floats, Ints, indices_by_code

_ZEROED = bytes.maketrans(b"123456789", b"0" * 9)
_LONGEST_CELL = 100


class CellError(ValueError):
    """A cell cannot be read. The caller knows its line and column."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = int(index)


@dataclass(frozen=True, eq=False)
class ShapeGroup:
    """The cells of one shape."""

    shape: str
    indices: Ints
    digits: NDArray[np.uint8]
    """Per digit of the shape, its value in each cell."""

    def number(self, match: re.Match[str], *groups: str) -> Floats:
        """The digits under some groups of a match of the shape, read as one number per cell."""
        total = np.zeros(len(self.indices))
        for group in groups:
            start, end = match.span(group)
            first = self.shape.count("0", 0, max(start, 0))
            for digit in self.digits[first : first + self.shape.count("0", start, end)]:
                total *= 10
                total += digit
        return total

    def integer(self, match: re.Match[str], group: str) -> Ints:
        return self.number(match, group).astype(np.int64)


def shape_of(cell: str) -> str:
    return _tidied(_encoded(cell).translate(_ZEROED))


def by_shape(cells: Sequence[str]) -> Iterator[ShapeGroup]:
    if not cells:
        return
    text = _encoded("\0".join(cells) + "\0")
    characters = np.frombuffer(text, np.uint8)
    starts = np.concatenate(([0], np.flatnonzero(characters == 0)[:-1] + 1))
    for shape, indices in _indices_by_shape(text.translate(_ZEROED), len(cells)):
        places = np.flatnonzero(np.frombuffer(shape[:_LONGEST_CELL], np.uint8) == ord("0"))
        digits = characters[places[:, None] + starts[indices]] - ord("0")
        yield ShapeGroup(_tidied(shape), indices, digits.astype(np.uint8, copy=False))


def _indices_by_shape(shapes: bytes, count: int) -> Iterator[tuple[bytes, Ints]]:
    first = shapes[: shapes.index(0) + 1]
    if len(first) * count == len(shapes) and first * count == shapes:
        yield first[:-1], np.arange(count)
        return
    numbers: defaultdict[bytes, int] = defaultdict(itertools.count().__next__)
    codes = np.fromiter(map(numbers.__getitem__, shapes[:-1].split(b"\0")), np.int64, count)
    yield from zip(numbers, indices_by_code(codes), strict=True)


def _encoded(text: str) -> bytes:
    """NFKC turns full-width digits and no-break spaces into plain ones."""
    return unicodedata.normalize("NFKC", text).encode(errors="replace")


def _tidied(shape: bytes) -> str:
    if len(shape) > _LONGEST_CELL:
        return "too long to be a number or a time"
    return " ".join(shape.decode().replace("\u2212", "-").split())
