"""Splits a long table, whose rows belong to several series, by its columns of names."""

import itertools
import re
import unicodedata
from collections import defaultdict
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from sfcplan.common.arrays import Ints, indices_by_code
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.forecast.history.raw import MAX_SERIES, check_series_count
from sfcplan.forecast.history.tables.polling import Rounds

Codes = NDArray[np.int32]

_SERIES_HEADING = re.compile(
    r"(.*[ _])?(series|metric|name|label|interface|ifname|ifdescr|link|circuit|port|host|device)",
    re.IGNORECASE,
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_MOST_COLUMNS_PAIRED = 5


@lru_cache(maxsize=MAX_SERIES)
def one_spelling(name: str) -> str:
    """A Mac writes an accent after its letter, and Windows writes both as one character."""
    return " ".join(unicodedata.normalize("NFKC", name.translate(_INVISIBLE)).split())


class NameColumn:
    """A column of text or ids, kept as one small number per row."""

    def __init__(self, heading: str, *, holds_ids: bool = False) -> None:
        self.heading = heading
        self.holds_ids = holds_ids
        self._numbers: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        self._batches: list[Codes] = []

    @property
    def is_free_text(self) -> bool:
        return len(self._numbers) > MAX_SERIES

    @property
    def has_repeated_names(self) -> bool:
        return len(self._numbers) <= min(MAX_SERIES, sum(map(len, self._batches)) / 2)

    @property
    def is_called_a_name(self) -> bool:
        return _SERIES_HEADING.fullmatch(self.heading) is not None

    def read(self, cells: list[str]) -> None:
        if not self.is_free_text:
            numbers = map(self._numbers.__getitem__, cells)
            self._batches.append(np.fromiter(numbers, np.int32, len(cells)))

    def finish(self) -> tuple[list[str], Codes]:
        """The names, and each row's index into them."""
        if self.is_free_text:
            raise InputError(
                f"column {quoted(self.heading)} names more than {MAX_SERIES:,} series, the limit"
            )
        names: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        merged = np.array([names[one_spelling(name)] for name in self._numbers], np.int32)
        return list(names), merged[np.concatenate(self._batches)]


class Grouping:
    """The series that a table's rows belong to, made finer by each column that tells some apart."""

    def __init__(self, seconds: Ints) -> None:
        self.keys: list[NameColumn] = []
        """The columns that tell series apart."""
        self.possible_keys: list[NameColumn] = []
        self._seconds = seconds
        self._labels, self._codes = [""], np.zeros(len(seconds), np.int32)
        self._unused: list[NameColumn] = []

    @cached_property
    def _rounds(self) -> Rounds:
        return Rounds(self._seconds)

    def split_by_names(self, columns: list[NameColumn], *, all_are_keys: bool) -> None:
        """A column of remarks also differs from row to row. So unless its heading or the user says
        that a column holds names, it must show it by telling apart rows that share a time."""
        for column in sorted(columns, key=lambda column: not column.is_called_a_name):
            is_key = all_are_keys or column.is_called_a_name
            if column.is_free_text and not is_key:
                continue
            names, name_codes = column.finish()
            if len(names) == 1 and (not is_key or len(columns) > 1):
                continue
            labels, finer = _refined(self._labels, self._codes, names, name_codes)
            if self.keys and len(labels) == len(self._labels):
                continue
            if is_key or self._tells_apart(column, len(names), finer):
                self._split(column, labels, finer)
            else:
                self._unused.append(column)
                if column.holds_ids and column.has_repeated_names and not self.keys:
                    self.possible_keys.append(column)  # a port that was renumbered, or another

    def split_by_rounds(self, numbers: list[NameColumn]) -> None:
        """Splits by the one or two columns, of `numbers` or of text, that a poller went round."""
        columns = [c for c in (*self._unused, *numbers) if c.has_repeated_names]
        if not columns:
            return
        rounds = self._rounds
        codes = self._codes[rounds.rows].astype(np.int64)
        sampled = {column: column.finish()[1][rounds.rows] for column in columns}
        choices: list[tuple[NameColumn, ...]] = [(column,) for column in columns]
        if not rounds.are_even(codes):
            choices += itertools.combinations(columns[:_MOST_COLUMNS_PAIRED], 2)
        for choice in choices:
            finer = codes
            for column in choice:
                finer = finer * MAX_SERIES + sampled[column]
            division = rounds.division(codes, finer)
            if division == "possible":
                self.possible_keys += choice
            elif division:
                for column in choice:
                    self._split(column, *_refined(self._labels, self._codes, *column.finish()))
                return

    def is_fixed(self, column: NameColumn) -> bool:
        """Whether a column never changes within a series, though each has many rows."""
        if not column.has_repeated_names or len(self._codes) < 10 * len(self._labels):
            return False
        _, codes = column.finish()
        last = np.zeros(len(self._labels), np.int32)
        last[self._codes] = codes
        return bool((last[self._codes] == codes).all())

    def rows_by_label(self) -> dict[str, Ints | slice]:
        check_series_count(len(self._labels))
        if len(self._labels) == 1:
            return {self._labels[0]: slice(None)}
        return dict(zip(self._labels, indices_by_code(self._codes), strict=True))

    def _split(self, column: NameColumn, labels: list[str], codes: Codes) -> None:
        self.keys.append(column)
        self.possible_keys.clear()
        self._labels, self._codes = labels, codes

    def _tells_apart(self, column: NameColumn, names: int, finer: Codes) -> bool:
        if column.holds_ids:
            if names == len(finer) > 2:
                return False  # it numbers the rows
            rows = self._rounds.rows
            if self._rounds.run_side_by_side(self._codes[rows], finer[rows]):
                return True
        return _distinct(self._seconds, finer) > 1.1 * _distinct(self._seconds, self._codes)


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
