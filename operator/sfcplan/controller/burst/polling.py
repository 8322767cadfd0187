"""Asks Prometheus for each forecast's present rate, with the queries spread over the interval."""

import asyncio
import math
from collections.abc import Callable, Mapping
from datetime import UTC, datetime

import numpy as np

from sfcplan.analysis.replay.present import Recent
from sfcplan.common.arrays import ints
from sfcplan.controller.burst.rates import Grid, LiveQuery, RecentRate
from sfcplan.controller.state.clock import Clock
from sfcplan.forecast.prometheus.client import Prometheus, QueryError
from sfcplan.model.cycle import Cycle

QUERIES_PER_SECOND = 20
QUERIES_AT_ONCE = 4
MOST_SAMPLES = 720
"""In a window. Each is a column of the instances' loads."""


def grid_for(poll_seconds: int, window_seconds: int, forecasts: int) -> Grid:
    """The poll interval, unless that would take too many queries or samples."""
    step = max(poll_seconds, forecasts / QUERIES_PER_SECOND, window_seconds / MOST_SAMPLES)
    return Grid(math.ceil(step), window_seconds)


class Poller:
    """Keeps the recent rates of the forecasts that it is told to follow.

    Its first query for each reads the whole window, so a restart forgets no surge.
    """

    def __init__(
        self, prometheus: Prometheus | None, clock: Clock, changed: Callable[[], None]
    ) -> None:
        self._prometheus, self._clock, self._changed = prometheus, clock, changed
        self.grid = Grid(1, 0)
        self.rates: dict[str, RecentRate] = {}
        self._due: dict[str, float] = {}
        """For those that are not being asked for just now."""
        self._phases: dict[str, float] = {}
        self._wake = asyncio.Event()

    def follow(self, queries: Mapping[str, LiveQuery], grid: Grid) -> None:
        now = self._clock.now().timestamp()
        known = self.rates if grid == self.grid else {}
        self.grid, self.rates = grid, {}
        self._due = {name: due for name, due in self._due.items() if name in queries}
        self._phases = {name: n * grid.step / len(queries) for n, name in enumerate(queries)}
        for number, (name, query) in enumerate(queries.items()):
            # The ceiling follows the peaks, and a new one is no reason to forget the samples.
            if (rate := known.get(name)) and rate.query[:2] == query[:2]:
                rate.query, self.rates[name] = query, rate
            else:
                self.rates[name] = RecentRate(query, int(now))
                self._due[name] = now + number / QUERIES_PER_SECOND
        self._wake.set()

    def recent(self, now: datetime, cycle: Cycle) -> Recent:
        """The window's samples, with NaN for a forecast that has none."""
        second = int(now.timestamp())
        times = self.grid.times(second) if self.rates else [second]
        rates = np.full((len(self.rates), len(times)), np.nan)
        for row, rate in zip(rates, self.rates.values(), strict=True):
            if (samples := rate.on(self.grid, second)) is not None:
                row[:] = samples
        intervals = ints(cycle.interval_at(datetime.fromtimestamp(each, UTC)) for each in times)
        return Recent(ints(times), self.grid.step, intervals, rates)

    def unknown(self, now: datetime) -> set[str]:
        second = int(now.timestamp())
        return {name for name, rate in self.rates.items() if rate.is_unknown(self.grid, second)}

    async def run(self) -> None:
        turns = asyncio.Semaphore(QUERIES_AT_ONCE)
        async with asyncio.TaskGroup() as polls:
            while True:
                self._wake.clear()
                name = min(self._due, key=self._due.__getitem__, default=None)
                due = None if name is None else datetime.fromtimestamp(self._due[name], UTC)
                if name is None or due is None or due > self._clock.now():
                    await self._clock.sleep_until(due, self._wake)
                    continue
                del self._due[name]
                await turns.acquire()
                polls.create_task(self._poll(name)).add_done_callback(lambda _: turns.release())

    async def _poll(self, name: str) -> None:
        if (rate := self.rates.get(name)) is None:
            return
        grid = self.grid
        asked = rate.wanted(grid, int(self._clock.now().timestamp()))
        try:
            if self._prometheus is None:
                raise QueryError("NoServer", "the operator was started without --prometheus-url")
            rate.add(asked, *await self._prometheus.samples(rate.query.text, asked), grid)
        except QueryError as error:
            rate.fault = str(error)
        if self.rates.get(name) is rate:
            self._due[name] = asked[-1] + grid.step + self._phases[name]
            self._wake.set()
            self._changed()
