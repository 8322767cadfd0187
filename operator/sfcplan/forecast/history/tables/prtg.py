"""PRTG gives each channel as a volume and as a speed, each rounded for display and then raw.

Its headings are in the user's language, so the cells decide which column is which.
"""

import math
import re

import numpy as np

from sfcplan.forecast.history.raw import TrafficColumn
from sfcplan.forecast.history.tables.layout import TableLayout
from sfcplan.tables.cells.numbers import Measure, NumberReader, Numbers, cell_kind
from sfcplan.tables.cells.units import BYTES_PER_SECOND

_RAW = "(RAW)"


def is_prtg(layout: TableLayout) -> bool:
    return any(name.upper().endswith((_RAW, "(SPEED)")) for name in layout.header)


def speeds(columns: list[TrafficColumn], layout: TableLayout) -> list[TrafficColumn]:
    """One column per channel of traffic: the raw speed where there is one, as it is exact."""
    by_label = {column.label.upper(): column for column in columns}
    found = []
    for shown in columns:
        if Measure.RATE not in _sample(layout, shown.index).measures:
            continue
        label = re.sub(r" ?\([^()]*\)$", "", shown.label)
        raw = by_label.get(shown.label.upper() + _RAW)
        if raw and _is_same_in_bytes(layout, raw.index, shown.index):
            found.append(TrafficColumn(raw.index, label, BYTES_PER_SECOND))
        else:
            found.append(TrafficColumn(shown.index, label, shown.unit))
    return found


def _sample(layout: TableLayout, index: int) -> Numbers:
    reader = NumberReader()
    reader.read([row[index] if cell_kind(row[index]) == "number" else "" for row in layout.sample])
    return reader.finish(".", commas_separate_cells=True)


def _is_same_in_bytes(layout: TableLayout, raw: int, shown: int) -> bool:
    raw_values, shown_values = _sample(layout, raw).values, _sample(layout, shown).values
    both = (raw_values > 0) & (shown_values > 0)
    if not both.any():
        return False
    ratio = float(np.median(8 * raw_values[both] / shown_values[both]))
    # The separators are still unsettled, so either side may be out by a factor of 1000.
    return any(math.isclose(ratio, factor, rel_tol=0.2) for factor in (0.001, 1, 1000))
