"""A namespace's attempts at a plan: when one starts, is abandoned, or is tried again."""

import asyncio
import time
from collections.abc import Callable

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram

from sfcplan.common.backoff import Backoff
from sfcplan.controller.planning.failover import plan_to_start_from
from sfcplan.controller.planning.readiness import Readiness
from sfcplan.controller.planning.snapshot import Snapshot
from sfcplan.controller.planning.solver_pool import SolverError, SolverPool, UnsolvableError
from sfcplan.controller.planning.solver_process import SolveTask
from sfcplan.controller.revisions.history import History
from sfcplan.controller.revisions.revision import Revision

# New input makes a running solve pointless, but input that keeps changing must still get plans.
MAX_ABANDONED_IN_A_ROW = 2
BACKOFF = Backoff(first=1, longest=300)
_BUCKETS = (1, 2.5, 5, 10, 30, 60, 120, 300, 600)
_RESULTS = ("planned", "abandoned", "refused", "failed")


class Attempts:
    """Runs a namespace's solves, one at a time."""

    def __init__(
        self, solvers: SolverPool, registry: CollectorRegistry, on_end: Callable[[], None]
    ) -> None:
        self._solvers, self._on_end = solvers, on_end
        self._running: asyncio.Task[Revision] | None = None
        self._digest = ""
        self._started_from: Revision | None = None
        self._abandoned = self._failures = 0
        self._last_error: Readiness | None = None
        self.retry_at: float | None = None
        """On the monotonic clock."""

        self._results = Counter(
            "sfcplan_solves", "Solves, by how they ended.", ["result"], registry=registry
        )
        for result in _RESULTS:
            self._results.labels(result)
        self._duration = Histogram(
            "sfcplan_solve_duration_seconds",
            "Time from asking for a plan to having it.",
            buckets=_BUCKETS,
            registry=registry,
        )
        self._solver_seconds = Counter(
            "sfcplan_solver_seconds", "Time spent in the algorithm itself.", registry=registry
        )
        Gauge("sfcplan_solving", "1 while a plan is being made.", registry=registry).set_function(
            lambda: self._running is not None
        )

    async def collect(self, snapshot: Snapshot, history: History) -> None:
        """Make a plan that is finished, or was stored for this input, the history's latest."""
        if self._digest != snapshot.digest and self._abandoned < MAX_ABANDONED_IN_A_ROW:
            self.abandon()
        if self._running and self._running.done():
            await self._collect(self._running, history)
        await history.find(snapshot.digest)

    def advance(self, snapshot: Snapshot, history: History) -> Readiness | None:
        """Work towards a plan of this input. None means that it is the history's latest."""
        if history.planned == snapshot.digest:
            self.abandon()
            self._abandoned = 0
            return None
        if self._running and self._started_from is not history.active:
            self.abandon()
        if self._digest != snapshot.digest:
            self._last_error, self._failures = None, 0
        due = self.retry_at is not None and self.retry_at <= time.monotonic()
        if not self._running and (self._last_error is None or due):
            self._start(snapshot, history)
        return self._last_error or Readiness.progressing("A plan is being made.")

    def abandon(self) -> None:
        """Stop the running solve, or the wait for the next try."""
        if self.retry_at is not None:
            self.retry_at = self._last_error = None
        if self._running:
            if not self._running.cancel() and not self._running.cancelled():
                self._running.exception()  # or asyncio reports it as overlooked
            self._running = None
            self._abandoned += 1
            self._results.labels("abandoned").inc()

    def _start(self, snapshot: Snapshot, history: History) -> None:
        assert snapshot.problem
        task = SolveTask(
            policy=history.policy["metadata"]["name"],
            declared=snapshot.declared,
            problem=snapshot.problem,
            settings=snapshot.settings,
            specs=snapshot.specs,
            active=plan_to_start_from(history, snapshot),
        )
        self._digest, self.retry_at = snapshot.digest, None
        self._started_from = history.active
        self._running = asyncio.create_task(self._solve(task))
        self._running.add_done_callback(lambda _: self._on_end())

    async def _solve(self, task: SolveTask) -> Revision:
        started = time.monotonic()
        solved = await self._solvers.solve(task)
        self._duration.observe(time.monotonic() - started)
        self._solver_seconds.inc(solved.seconds)
        return solved.revision

    async def _collect(self, finished: asyncio.Task[Revision], history: History) -> None:
        """If storing fails, the attempt stays as it is, and the plan need not be made again."""
        error = finished.exception()
        if error is None:
            await history.record(finished.result(), self._digest)
            self._last_error, self._failures, self._abandoned, result = None, 0, 0, "planned"
        elif isinstance(error, UnsolvableError):
            self._last_error, result = Readiness.stalled("Unsolvable", str(error)), "refused"
        else:
            self._failures += 1
            self.retry_at = time.monotonic() + BACKOFF.delay(self._failures)
            cause = str(error) if isinstance(error, SolverError) else repr(error)
            self._last_error = Readiness(False, "SolverFailed", f"Retrying: {cause}.")
            result = "failed"
        self._running = None
        self._results.labels(result).inc()
