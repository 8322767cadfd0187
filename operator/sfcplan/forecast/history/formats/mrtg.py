"""Reads MRTG's log: a line of counters, then ever coarser averages and maxima, newest first."""

import re

import numpy as np

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted, quoted
from sfcplan.forecast.history.raw import RawSeries
from sfcplan.tables.cells.numbers import Numbers
from sfcplan.tables.cells.timestamps import EARLIEST, LATEST, Timestamps
from sfcplan.tables.cells.units import BYTES_PER_SECOND

_START = re.compile(r"\s*\d{9,10}( +-?\d+){2}\s*\n\d{9,10}( +\d+){4}\s", re.ASCII)
# A spreadsheet saves it with a separator of its own.
_AS_SPACES = str.maketrans("\t,;", "   ")
_ROW = re.compile(r"\d{9,10}( +\d{1,18}){4}", re.ASCII)
_CHANNELS = ("in", "out", "in-max", "out-max")
# After two days of 5-minute rows and twelve of 30-minute rows, averages hide the peaks.
_COARSEST_STEP_SECONDS = 1800


def is_mrtg_log(start: str) -> bool:
    return _START.match(start[:1000].translate(_AS_SPACES)) is not None


def read_mrtg(text: str, name: str, notes: Notes) -> list[RawSeries]:
    text = text.translate(_AS_SPACES)
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()][1:]
    for number, line in lines:
        if not _ROW.fullmatch(line) or not EARLIEST <= int(line.split()[0]) < LATEST:
            raise InputError(f"{quoted(line)} is not a time and four rates, as in MRTG", number)
    table = np.loadtxt((line for _, line in lines), dtype=np.int64, ndmin=2)
    steps = -np.diff(table[:, 0])
    finest = np.median(steps[:10]) if len(steps) else 0
    fine_rows = np.flatnonzero(steps <= max(_COARSEST_STEP_SECONDS, finest))
    # A new log is filled with zeros back to two years ago.
    measured_rows = np.flatnonzero(table[:, 1:].any(axis=1))
    kept = table[: min(fine_rows.max(initial=-1) + 2, measured_rows.max(initial=-1) + 1)]
    notes.understood.append("MRTG log: average and maximum rates, in and out")
    if len(kept) < len(table):
        notes.understood.append(
            f"Skipped: the oldest {counted(len(table) - len(kept), 'row')}, "
            "which average more than 30 minutes or come before the first measurement"
        )
    times = Timestamps(kept[:, 0], are_instants=True)
    return [
        RawSeries(f"{name} {channel}", times, Numbers.plain(rates.astype(float)), BYTES_PER_SECOND)
        for channel, rates in zip(_CHANNELS, kept[:, 1:].T, strict=True)
    ]
