"""Short histories for the small plans of tests/report/plans.py, whose firewall takes a core per
100 Mbit/s."""

from datetime import UTC, datetime

import numpy as np

from sfcplan.analysis.replay.measurements import measure
from sfcplan.analysis.replay.simulation import replay
from sfcplan.forecast.series import Series
from sfcplan.model.settings import Bursting

MONDAY = int(datetime(2026, 2, 2, tzinfo=UTC).timestamp())
HOUR = 3600


def series(name, mbps, step=6 * HOUR, start=MONDAY):
    """None is a gap."""
    rates = np.array(mbps, float) * 1e6
    return Series(name, start + step * np.arange(len(rates)), rates).where(~np.isnan(rates))


def replayed(problem, plan, *history, since=None, target=100, window=0, most=None):
    bursting = Bursting(target, window, most or {})
    return replay(problem, plan, measure(problem, list(history), since), bursting)
