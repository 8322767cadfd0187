"""Tells from the times of a table's rows whether a column divides them into series.

A poller visits each port once in a round, at one time or some seconds apart. Taken together the
rows are then crowded, and taken port by port they come at an even step.
"""

from typing import Literal

import numpy as np

from sfcplan.common.arrays import Array, Ints

# Ten rounds of as many series as a file may hold.
_SAMPLED_ROWS = 200_000
_LONGEST_ROUND_SECONDS = 3600


class Rounds:
    """The earliest rows of a table, in order of time. Codes give each of them its series."""

    def __init__(self, seconds: Ints) -> None:
        rows = np.arange(min(len(seconds), _SAMPLED_ROWS))
        if len(rows) < len(seconds):
            last = np.partition(seconds, len(rows))[len(rows)]
            rows = np.flatnonzero(seconds <= last)[: 2 * _SAMPLED_ROWS]
        self.rows = rows[np.argsort(seconds[rows], kind="stable")]
        self._seconds = seconds[self.rows]

    def are_even(self, codes: Array) -> bool:
        steps = self._steps(codes)
        return len(steps) == 0 or _even_share(steps) >= 0.9

    def division(self, codes: Array, finer: Array) -> Literal["sure", "possible"] | None:
        """Whether the finer series are polled at a step that the coarser ones mix up."""
        before, after = self._steps(codes), self._steps(finer)
        if not len(before) / 2 <= len(after) < len(before) or _even_share(after) < 0.6:
            return None
        step = np.median(after)
        if (before < 0.75 * step).mean() < 0.25 or (after < 0.75 * step).mean() > 0.1:
            return None
        series, coarser = (len(self.rows) - len(steps) for steps in (after, before))
        if np.quantile(before, 0.25) * series / coarser < step / 2:
            return "sure"
        # Polls that are spread over the round look like one series with a pattern in its values.
        rounds = np.ptp(self._seconds) / step
        is_always_polled = _even_share(after) >= 0.9 and len(after) >= 0.8 * series * (rounds - 1)
        if step > _LONGEST_ROUND_SECONDS or rounds < 10 or not is_always_polled:
            return None
        return "possible" if _even_share(before) >= 0.9 and np.median(before) % 60 == 0 else "sure"

    def run_side_by_side(self, codes: Array, finer: Array) -> bool:
        """Whether the finer series last through the same time, and do not follow each other."""
        return bool(self._steps(finer).sum() > 1.2 * self._steps(codes).sum())

    def _steps(self, codes: Array) -> Ints:
        order = np.argsort(codes, kind="stable")
        return np.asarray(np.diff(self._seconds[order])[np.diff(codes[order]) == 0])


def _even_share(steps: Ints) -> float:
    usual = np.median(steps) if len(steps) else 0
    return float((np.abs(steps - usual) <= 0.2 * usual).mean()) if usual else 0.0
