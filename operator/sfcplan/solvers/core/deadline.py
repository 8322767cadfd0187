"""A solve's time limit, and its reports of progress."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sfcplan.solvers.core.jit import on_compile

Progress = Callable[[str, float | None], None]
"""Is told what the solver is doing and, where that is known, the share of it that is done."""

COMPILING = "Compiling the solver for this machine: once, in about 10 s"


class Deadline:
    """The time that a solve has left."""

    def __init__(self, limit_seconds: float, progress: Progress | None = None) -> None:
        self._deadline = time.monotonic() + limit_seconds
        self._progress = progress or (lambda _activity, _share: None)
        self._compiling_since = 0.0
        self.cut_short = False

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def expired(self) -> bool:
        """Ask only where work remains: a yes marks the plan as cut short."""
        self.cut_short = self.cut_short or not self.seconds_left
        return self.cut_short

    def stop(self) -> None:
        self.cut_short = True

    def report(self, activity: str, share: float | None = None) -> None:
        self._progress(activity, share)

    @contextmanager
    def excusing_compilation(self) -> Iterator[None]:
        """Stops the clock while code is compiled, so a first run gives the same plan as later."""
        with on_compile(self._pause, self._resume):
            yield

    def _pause(self) -> None:
        self._compiling_since = time.monotonic()
        self.report(COMPILING)

    def _resume(self) -> None:
        self._deadline += time.monotonic() - self._compiling_since
