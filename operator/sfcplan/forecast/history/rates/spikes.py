"""Finds the samples that stand far above all others, as when a poller misreads a reboot."""

import numpy as np

from sfcplan.common.arrays import Floats, Ints

# More than the fastest Ethernet port carries.
BEYOND_ANY_PORT_BPS = 2e12
FACTOR = 100
# On a link that is nearly idle, any download is a hundred times the rest.
_SMALLEST_BPS = 1e8
_FEWEST_SAMPLES = 10


def find_spikes(rates: Floats) -> Ints:
    """The places of the few rates that are `FACTOR` times as high as any other, highest first."""
    if len(rates) < _FEWEST_SAMPLES or rates.max() < _SMALLEST_BPS:
        return np.zeros(0, np.int64)
    count = 1 + max(3, len(rates) // 100)
    highest = np.sort(np.partition(rates, -count)[-count:])
    below, above = highest[:-1], highest[1:]
    # Among zeros, the only traffic has nothing to be measured against.
    is_leap = (above >= FACTOR * below) & np.where(
        below > 0, above >= _SMALLEST_BPS, above > BEYOND_ANY_PORT_BPS
    )
    places = np.flatnonzero(rates >= above[is_leap].min(initial=np.inf))
    return places[np.argsort(-rates[places], kind="stable")]
