"""Splits a long table, whose rows belong to several series, by its columns of names."""

import itertools
import re
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from sfcplan.common.arrays import Ints
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.forecast.history.raw import MAX_SERIES

Codes = NDArray[np.int32]

_SERIES_HEADING = re.compile(
    r"(.*[ _])?(series|metric|name|label|interface|ifname|ifdescr|link|circuit|port|host|device)",
    re.IGNORECASE,
)


class NameColumn:
    """A column of text, kept as one small number per row."""

    def __init__(self, heading: str) -> None:
        self.heading = heading
        self._numbers: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        self._batches: list[Codes] = []

    @property
    def is_free_text(self) -> bool:
        return len(self._numbers) > MAX_SERIES

    @property
    def is_called_a_name(self) -> bool:
        return _SERIES_HEADING.fullmatch(self.heading) is not None

    def read(self, cells: list[str]) -> None:
        if not self.is_free_text:
            numbers = map(self._numbers.__getitem__, cells)
            self._batches.append(np.fromiter(numbers, np.int32, len(cells)))

    def finish(self) -> tuple[list[str], Codes]:
        """The names, and each row's index into them. Spaces around a name do not count."""
        if self.is_free_text:
            raise InputError(
                f"column {quoted(self.heading)} names more than {MAX_SERIES:,} series, the limit"
            )
        names: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        merged = np.array([names[name.strip()] for name in self._numbers], np.int32)
        return list(names), merged[np.concatenate(self._batches)]


def split_series(
    seconds: Ints, columns: list[NameColumn], *, all_are_keys: bool
) -> tuple[list[str], dict[str, Ints | slice]]:
    """The headings of the columns that tell series apart, and the rows of each series.

    A column of remarks also differs from row to row. So unless its heading or the user says that a
    column holds names, it must show it by telling apart rows that share a time.
    """
    headings: list[str] = []
    labels, codes = [""], np.zeros(len(seconds), np.int32)
    for column in sorted(columns, key=lambda column: not column.is_called_a_name):
        is_key = all_are_keys or column.is_called_a_name
        if column.is_free_text and not is_key:
            continue
        names, name_codes = column.finish()
        if len(names) == 1 and (not is_key or len(columns) > 1):
            continue
        finer_labels, finer = _refined(labels, codes, names, name_codes)
        if headings and len(finer_labels) == len(labels):
            continue
        if is_key or _distinct(seconds, finer) > 1.1 * _distinct(seconds, codes):
            headings.append(column.heading)
            labels, codes = finer_labels, finer
    if len(labels) > MAX_SERIES:
        raise InputError(f"the table holds more than {MAX_SERIES:,} series, the limit")
    if len(labels) == 1:
        return headings, {labels[0]: slice(None)}
    order = np.argsort(codes.astype(np.uint16), kind="stable")  # 16 bits sort by radix
    groups = np.split(order, np.cumsum(np.bincount(codes))[:-1])
    return headings, dict(zip(labels, groups, strict=True))


def _refined(
    labels: list[str], codes: Codes, names: list[str], name_codes: Codes
) -> tuple[list[str], Codes]:
    if labels == [""]:
        return names, name_codes
    pairs = codes.astype(np.int64) * len(names) + name_codes
    present = np.unique(pairs)
    finer = [f"{labels[pair // len(names)]} / {names[pair % len(names)]}" for pair in present]
    return finer, np.searchsorted(present, pairs).astype(np.int32)


def _distinct(seconds: Ints, codes: Codes) -> int:
    keys = seconds * (int(codes.max()) + 1) + codes
    keys.sort()
    return int(np.count_nonzero(keys[1:] != keys[:-1])) + 1
