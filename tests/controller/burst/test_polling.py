"""How often forecasts are asked for, and what is kept of the answers."""

import asyncio
from datetime import timedelta

import numpy as np
import pytest

from sfcplan.controller.burst.polling import QUERIES_PER_SECOND, Poller, grid_for
from sfcplan.controller.burst.rates import Grid, LiveQuery, RecentRate
from tests.controller.enact.plans import MONDAY

QUERY = LiveQuery("rate", unit_bps=1, ceiling_bps=1e9)


@pytest.mark.parametrize(
    ("window", "forecasts", "step"), [(1800, 600, 30), (1800, 1200, 60), (86400, 1, 120)]
)
def test_the_interval_stretches_where_it_would_take_too_many_queries_or_samples(
    window, forecasts, step
):
    assert grid_for(30, window, forecasts) == Grid(step, window)


def test_a_sample_that_reaches_prometheus_late_is_asked_for_again_and_a_gap_repeats():
    grid, rate = Grid(30, 120), RecentRate(QUERY, followed_since=3000)
    rate.add(rate.wanted(grid, 3000), np.array([2880, 2940]), np.array([5.0, 7.0]), grid)

    assert rate.on(grid, 3000).tolist() == [5, 7, 7, 7]
    assert list(rate.wanted(grid, 3030)) == [2970, 3000, 3030]
    assert rate.on(grid, 3060) is not None
    assert rate.on(grid, 3090) is None


def test_a_forecast_that_cannot_be_read_after_a_start_is_unknown_for_one_window():
    grid, rate = Grid(30, 120), RecentRate(QUERY, followed_since=3000)
    assert [rate.is_unknown(grid, now) for now in (3119, 3120)] == [True, False]


class JumpingClock:
    """Goes straight to the moment that is waited for, once the polls under way have ended."""

    time = MONDAY

    def now(self):
        return self.time

    async def sleep_until(self, moment, wake):
        await asyncio.sleep(0)
        if moment and not wake.is_set():
            self.time = moment


async def test_queries_are_spread_evenly_and_each_forecast_is_asked_once_in_an_interval():
    clock, asked, enough = JumpingClock(), [], asyncio.Event()

    class Recorder:
        async def samples(self, query, times):
            asked.append((clock.time, query))
            if clock.time > MONDAY + timedelta(seconds=91):
                enough.set()
            return np.array(times), np.ones(len(times))

    poller = Poller(Recorder(), clock, lambda: None)
    poller.follow({f"{n}": QUERY._replace(text=f"{n}") for n in range(600)}, grid_for(30, 60, 600))
    polling = asyncio.create_task(poller.run())
    await enough.wait()
    polling.cancel()

    seconds = [int((when - MONDAY).total_seconds()) for when, _ in asked]
    assert np.bincount(seconds).max() <= QUERIES_PER_SECOND + 1
    third = [query for (_, query), second in zip(asked, seconds, strict=True) if 60 <= second < 90]
    assert sorted(map(int, third)) == list(range(600))
