"""Peaks and means to a TrafficForecast manifest that reads well in a review."""

import numpy as np

from sfcplan.forecast.peaks import Peaks
from sfcplan.manifests import writing

_UNITS = (("Mbps", 1e6), ("kbps", 1e3), ("bps", 1.0))
_PEAKS_PER_LINE = 8


class PeakFormat:
    """One unit and one precision for a whole file, so that its series compare by eye."""

    def __init__(self, largest_bps: float) -> None:
        fitting = (unit for unit in _UNITS if largest_bps >= unit[1])
        self.unit, self._bps = next(fitting, _UNITS[-1] if largest_bps else _UNITS[0])
        self._tenths_suffice = largest_bps >= 100e6

    def number(self, bps: float) -> str:
        """Never in exponent notation, which YAML parsers disagree on.

        The rounding keeps the order of any two rates, so it lifts no mean above its peak.
        """
        value = float(bps) / self._bps
        if self._tenths_suffice:
            rounded = round(value, 1) or float(f"{value:.2g}")  # a little traffic is not none
        else:
            rounded = float(f"{value:.4g}")
        return np.format_float_positional(rounded, trim="0")


def manifest(name: str, bps: Peaks, period: str, form: PeakFormat, comments: list[str]) -> str:
    spec = {
        "unit": form.unit,
        "period": period,
        "peaks": _flow_list([form.number(peak) for peak in bps.peaks]),
        "means": _flow_list([form.number(mean) for mean in bps.means]),
    }
    return writing.manifest("TrafficForecast", name, spec, comments=comments)


def _flow_list(items: list[str]) -> writing.Verbatim:
    rows = [
        ", ".join(items[n : n + _PEAKS_PER_LINE]) for n in range(0, len(items), _PEAKS_PER_LINE)
    ]
    start = "[\n    " if len(rows) > 1 else "["
    return writing.Verbatim(start + ",\n    ".join(rows) + "]")
