"""Finds the samples that stand far above all others, as when a poller misreads a reboot."""

import numpy as np

from sfcplan.common.arrays import Floats, Ints
from sfcplan.common.zones import DAY_SECONDS

# More than the fastest Ethernet port carries.
BEYOND_ANY_PORT_BPS = 2e12
FACTOR = 50
# On a link that is nearly idle, any download is that many times the rest.
_SMALLEST_BPS = 1e8
_FEWEST_SAMPLES = 10


def find_spikes(rates: Floats) -> Ints:
    """The places of the few rates that are `FACTOR` times as high as any other, highest first."""
    if len(rates) < _FEWEST_SAMPLES or rates.max() < _SMALLEST_BPS:
        return np.zeros(0, np.int64)
    # A port that flaps gives many, and those that no port carries cannot be bursts.
    impossible = min(int((rates > BEYOND_ANY_PORT_BPS).sum()), len(rates) // 4)
    count = 1 + max(3, len(rates) // 100, impossible)
    highest = np.sort(np.partition(rates, -count)[-count:])
    below, above = highest[:-1], highest[1:]
    # Among zeros, the only traffic has nothing to be measured against.
    is_leap = (above >= FACTOR * below) & np.where(
        below > 0, above >= _SMALLEST_BPS, above > BEYOND_ANY_PORT_BPS
    )
    places = np.flatnonzero(rates >= above[is_leap].min(initial=np.inf))
    return places[np.argsort(-rates[places], kind="stable")]


def come_daily(seconds: Ints) -> bool:
    """Whether spikes come at one time of day on several days, as those of a backup do."""
    if len(seconds) < 2 or np.ptp(seconds) < DAY_SECONDS / 2:
        return False
    return bool(np.ptp((seconds - seconds[0] + DAY_SECONDS // 2) % DAY_SECONDS) <= DAY_SECONDS / 24)
