"""Gathers samples one by one, for the text formats in which each line is taken apart singly."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import TypeVar

import numpy as np

from sfcplan.common.arrays import Ints, indices_by_code
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.forecast.history.raw import MAX_SAMPLES, ReadOptions, check_series_count
from sfcplan.tables.cells.numbers import NumberReader, Numbers
from sfcplan.tables.cells.shapes import CellError
from sfcplan.tables.cells.timestamps import TimestampReader, Timestamps
from sfcplan.tables.rows import numbered_rows, whole_rows

_Key = TypeVar("_Key", bound=Hashable)
_BATCH = 50_000


def gathered(
    samples: Iterable[tuple[int, _Key, str, str]], options: ReadOptions
) -> dict[_Key, tuple[Timestamps, Numbers]]:
    """A sample is a line's number, the key of its series, and the cells of its time and value."""
    time_reader = TimestampReader(options.date_order, options.file_time_zone)
    number_reader = NumberReader()
    keys: defaultdict[_Key, int] = defaultdict(itertools.count().__next__)
    batches: list[Ints] = []
    samples = iter(samples)
    while batch := list(itertools.islice(samples, _BATCH)):
        lines, series, stamps, values = zip(*batch, strict=True)
        batches.append(np.fromiter(map(keys.__getitem__, series), np.int64))
        check_series_count(len(keys))
        if len(batches) * _BATCH > MAX_SAMPLES:
            raise InputError(f"the file holds more than {MAX_SAMPLES:,} samples, the limit")
        cells = stamps
        try:
            if not (is_time := time_reader.read(stamps)).all():
                raise CellError(int(is_time.argmin()), "is not a time stamp")
            cells = values
            number_reader.read(values)
        except CellError as error:
            raise InputError(f"{quoted(cells[error.index])} {error}", lines[error.index]) from None
    if not keys:
        return {}
    times = time_reader.finish(options.time_zone)
    numbers = number_reader.finish(options.table.decimal_mark, commas_separate_cells=True)
    groups = indices_by_code(np.concatenate(batches))
    return {key: (times[rows], numbers[rows]) for key, rows in zip(keys, groups, strict=True)}


def numbered_lines(blocks: Iterable[str]) -> Iterator[tuple[int, str]]:
    return enumerate((line for text in whole_rows(blocks) for line in text.split("\n")[:-1]), 1)


def filled_rows(blocks: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with its line."""
    first_line = 1
    for text in whole_rows(blocks):
        for line, row in numbered_rows(text, delimiter, first_line, strict=True):
            if any(row):
                yield line, row
        first_line += text.count("\n")
