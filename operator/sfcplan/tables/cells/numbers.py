"""Cells to numbers: decimal commas, thousands separators, units, and the spellings of a gap."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sfcplan.common.arrays import Floats, Ints, Mask
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.tables.cells.shapes import CellError, ShapeGroup, by_shape, shape_of
from sfcplan.tables.cells.units import parse_unit

_NUMBER = re.compile(
    r"(?:< ?)?(?P<sign>[-+]?)"  # PRTG writes a tiny rate as "< 0.01 Mbit/s"
    r"(?P<whole>0{1,3}(?P<separator>[,. '\u2019])(?:00(?P=separator))*000(?:(?P=separator)000)*|0*)"
    r"(?:(?P<mark>[.,])(?P<fraction>0*))?"
    r"(?:[eE](?P<exponent_sign>[-+]?)(?P<exponent>0{1,3}))?"
    r" ?(?P<unit>(?:[^-+0.,: ][^0]*)?)"
)
_GAP = re.compile(
    r"|[-+]?(nan|inf|infinity|∞)|-+|[\u2013\u2014?u]|n/?a|null|none|nil|undefined|unknown|no data"
    r"|\\n|#[a-z/0]+[!?]?",  # the last is a spreadsheet's #N/A or #DIV/0!
    re.IGNORECASE,
)
# Grafana's "short" format scales a number but names no unit.
_MULTIPLIERS = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "Mil": 1e6, "G": 1e9, "Bil": 1e9, "T": 1e12}

CellKind = Literal["gap", "number", "other quantity", "text"]


class Measure(IntEnum):
    """What a cell says that its number is."""

    UNSTATED = 0
    RATE = 1
    BYTES = 2
    BITS = 3


@dataclass(frozen=True, eq=False)
class Numbers:
    """The numbers in some cells, each with what it measures."""

    values: Floats
    """NaN for a gap. In bits, or bit/s, where the cell has a unit."""
    measures: NDArray[np.uint8]

    @classmethod
    def plain(cls, values: Floats) -> "Numbers":
        return cls(values, np.zeros(len(values), np.uint8))

    def __getitem__(self, index: Ints | Mask | slice) -> "Numbers":
        return Numbers(self.values[index], self.measures[index])


def cell_kind(cell: str) -> CellKind:
    return _shape_kind(shape_of(cell))


@lru_cache(maxsize=4096)
def _shape_kind(shape: str) -> CellKind:
    if _GAP.fullmatch(shape):
        return "gap"
    match = _NUMBER.fullmatch(shape)
    if match is None or not (match["whole"] or match["fraction"]):
        return "text"
    if match["mark"] and match["mark"] == match["separator"]:
        return "text"
    is_traffic = match["unit"] in _MULTIPLIERS or parse_unit(match["unit"])
    return "number" if is_traffic else "other quantity"


class NumberReader:
    """Reads a file's numbers batch by batch.

    "1,234" is a little over one in Berlin and a little over a thousand in London. Such a cell is
    put aside until the whole file has had its chance to show which mark it uses for decimals.
    """

    def __init__(self) -> None:
        self._values: list[Floats] = []
        self._measures: list[NDArray[np.uint8]] = []
        self._doubtful_marks: list[NDArray[np.uint8]] = []
        self._doubtful_examples: dict[str, str] = {}
        self.decimal_marks: set[str] = set()

    def read(self, cells: Sequence[str]) -> None:
        values = np.full(len(cells), np.nan)
        measures, doubtful_marks = np.zeros((2, len(cells)), np.uint8)
        for group in by_shape(cells):
            kind = _shape_kind(group.shape)
            if kind == "gap":
                continue
            match = _NUMBER.fullmatch(group.shape)
            if match is None or kind != "number":
                cause = "is not a number" if kind == "text" else "has no known unit of traffic"
                raise CellError(group.indices[0], cause)
            mark = self._doubtful_mark(group, match)
            if mark:
                doubtful_marks[group.indices] = ord(mark)
                self._doubtful_examples.setdefault(mark, cells[group.indices[0]])
            values[group.indices], measures[group.indices] = _evaluate(group, match)
        self._values.append(values)
        self._measures.append(measures)
        self._doubtful_marks.append(doubtful_marks)

    def finish(self, decimal_mark: str | None, *, commas_separate_cells: bool) -> Numbers:
        """Every cell that was read, in order."""
        values = np.concatenate(self._values)
        self._values.clear()
        if self._doubtful_examples:
            decimal_mark = decimal_mark or self._settle(commas_separate_cells)
            self.decimal_marks.add(decimal_mark)
            separator = "," if decimal_mark == "." else "."
            values[np.concatenate(self._doubtful_marks) == ord(separator)] *= 1000
        return Numbers(values, np.concatenate(self._measures))

    def _doubtful_mark(self, group: ShapeGroup, match: re.Match[str]) -> str | None:
        """The shape's mark if it could be either kind. Otherwise notes what the shape shows."""
        separator = match["separator"] or ""
        if _has_one_mark_before_three_digits(match):
            if not group.digits[0].all() or match["exponent"]:  # as in 0,125
                self.decimal_marks.add(separator)
                return None
            return separator
        if match["mark"]:
            self.decimal_marks.add(match["mark"])
        elif separator in (",", "."):
            self.decimal_marks.add("," if separator == "." else ".")
        return None

    def _settle(self, commas_separate_cells: bool) -> str:
        if len(self.decimal_marks) == 1:
            return next(iter(self.decimal_marks))
        if commas_separate_cells and not self.decimal_marks and "," not in self._doubtful_examples:
            return "."
        mark, example = next(iter(self._doubtful_examples.items()))
        own, other = ("comma", "point") if mark == "," else ("point", "comma")
        raise InputError(
            f"in {quoted(example.strip())} the {own} may mark decimals or thousands, and no other "
            f"cell settles it. Pass --decimal {own} if decimals, or --decimal {other} if thousands"
        )


def _has_one_mark_before_three_digits(match: re.Match[str]) -> bool:
    separator = match["separator"]
    return separator in (",", ".") and match["whole"].count(separator) == 1 and not match["mark"]


def _evaluate(group: ShapeGroup, match: re.Match[str]) -> tuple[Floats, Measure]:
    decimals = 3 if _has_one_mark_before_three_digits(match) else len(match["fraction"] or "")
    exponent = group.number(match, "exponent") * (-1 if match["exponent_sign"] == "-" else 1)
    shift = np.clip(exponent - decimals, -200, 200)
    # Powers of ten up to 1e22 are exact, and their inverses are not: so divide.
    values = group.number(match, "whole", "fraction") * 10 ** np.maximum(shift, 0)
    values /= 10 ** np.maximum(-shift, 0) * (-1 if match["sign"] == "-" else 1)
    unit = parse_unit(match["unit"])
    if unit is None:
        return values * _MULTIPLIERS[match["unit"]], Measure.UNSTATED
    volume = Measure.BYTES if unit.of_bytes else Measure.BITS
    return values * unit.bits, Measure.RATE if unit.is_rate else volume
