"""Running totals, such as SNMP's `ifInOctets`: how to recognise them, and their rates.

A counter falls when it wraps and when it is reset. Across a wrap the traffic is known, and it is
the busiest polls that wrap most, so they must count. Across a reset it is not known.
"""

import math
import re
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sfcplan.common.arrays import Floats, Ints, Mask
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.forecast.series import show_rate, show_span

# Totals are in bits, and counters count bytes.
_RANGE_32, _RANGE_64 = 8 * 2.0**32, 8 * 2.0**64
_FAST_ETHERNET_BPS = 1e8
_NEIGHBOURS = 3
_FEWEST_SAMPLES = 20
_COUNTER_NAME = re.compile(r"if(hc)?(in|out)octets|counter|cumulative|bytes_total", re.IGNORECASE)
_ONLY_GROWS = "its values only grow, like a counter's"
_USE_64_BITS = "Export a 64-bit counter, such as ifHCInOctets, or poll more often"


@dataclass(frozen=True, eq=False)
class CounterRates:
    """The rate since the poll before, for each poll where it is known."""

    seconds: Ints
    rates: Floats
    wraps: int = 0
    resets: int = 0
    uncountable: int = 0
    """Gaps so long that the counter may have wrapped unseen."""
    doubts: list[str] = field(default_factory=list)


def counter_rates(label: str, seconds: Ints, totals: Floats) -> CounterRates:
    seconds, totals = _without_failed_polls(seconds, totals)
    growth, elapsed = np.diff(totals), np.diff(seconds)
    # Of two totals at one time, as when clocks go back, nothing shows which came first.
    is_timed = elapsed > 0
    is_timed[1:] &= elapsed[:-1] > 0
    is_timed[:-1] &= elapsed[1:] > 0
    seconds, totals = seconds[1:][is_timed], totals[1:][is_timed]
    growth, elapsed = growth[is_timed], elapsed[is_timed]
    is_fall = growth < 0
    if is_fall.all():
        return CounterRates(seconds[:0], growth[:0], resets=len(growth))

    step = float(np.median(elapsed))
    size = _RANGE_32 if max(totals.max(), (totals - growth).max()) < _RANGE_32 else _RANGE_64
    doubts = _check_rounding(label, totals[~is_fall], growth[~is_fall], step)
    rates = (growth + size * is_fall) / elapsed
    is_wrap = _wraps(rates, is_fall, totals / elapsed, bool(np.ptp(totals) > size / 2))
    is_reset = is_fall & ~is_wrap
    keep = ~is_reset
    if size == _RANGE_32 and is_wrap.any():
        is_gap = elapsed > 1.5 * step
        keep &= ~is_gap | (_highest_nearby(rates, keep & ~is_gap) * elapsed < size)
        doubts += _check_polling(label, rates[keep], step)
    if is_reset.sum() > max(3, 0.1 * len(rates)):
        doubts.append("it falls at over 10% of the polls, which are left out. Is it a counter?")
    wraps, resets = int((is_wrap & keep).sum()), int(is_reset.sum())
    return CounterRates(
        seconds[keep], rates[keep], wraps, resets, int((~keep).sum()) - resets, doubts
    )


def why_a_counter(label: str, numbers: Floats, *, are_volumes: bool) -> str | None:
    """What gives a counter away, in the numbers as the file has them."""
    if len(numbers) < _FEWEST_SAMPLES:
        only_grows = len(numbers) > 3 and (np.diff(numbers) > 0).all()
        return _ONLY_GROWS if only_grows and _COUNTER_NAME.search(label) else None
    is_fall = numbers[1:] < numbers[:-1]
    rises, falls = int((numbers[1:] > numbers[:-1]).sum()), int(is_fall.sum())
    if rises >= (5 if are_volumes else 20) and falls * 100 <= rises:
        return _ONLY_GROWS
    if _goes_round_32_bits(numbers, rises, falls):
        return "its values go round from 0 to 4,294,967,295, like a 32-bit counter's"
    if are_volumes and rises >= max(20, 10 * falls):
        most_growth = np.diff(numbers).max()
        if (numbers[1:][is_fall] <= 2 * most_growth).all():
            return "its values grow and start again from nothing, like a counter's"
    return None


def _goes_round_32_bits(numbers: Floats, rises: int, falls: int) -> bool:
    size = 2.0**32
    if not 0.75 * size < numbers.max() < size or numbers.min() > 0.25 * size:
        return False
    changes = np.diff(numbers) / size
    if falls and (changes < -0.5).sum() >= 0.8 * falls and rises >= 1.5 * falls:
        return True
    if np.ptp(numbers) < size * (1 - max(0.01, 8 / len(numbers))):
        return False
    # One that wraps often is found all over its range, and leaps from end to end or at random.
    rarest_quarter = np.histogram(numbers, 4, (0, size))[0].min() / len(numbers)
    leaps = np.abs(changes)
    return bool(
        (rarest_quarter > 0.04 and (leaps > 0.8).sum() >= 2)
        or (rarest_quarter > 0.12 and np.median(leaps) > 0.15)
    )


def _without_failed_polls(seconds: Ints, totals: Floats) -> tuple[Ints, Floats]:
    """Some pollers write 0 for no answer. The next total would count as one step's traffic."""
    answered = np.flatnonzero(totals)
    has_failed = np.zeros(len(totals), bool)
    for index in np.flatnonzero(np.diff(answered) > 1):
        before, after = answered[index : index + 2]
        has_failed[before + 1 : after] = totals[after] >= totals[before]
    return seconds[~has_failed], totals[~has_failed]


def _wraps(rates: Floats, is_fall: Mask, rates_if_reset: Floats, spans_range: bool) -> Mask:
    """Which falls are wraps. `rates` takes all of them for wraps.

    After a reset, a counter holds no more than one step's traffic. If it holds more it has
    wrapped, unless it only slipped back a little. Any other fall is a wrap if that gives a rate
    like those that are certain.
    """
    if not is_fall.any():
        return is_fall
    nearby, busiest = _highest_nearby(rates, ~is_fall), rates[~is_fall].max()
    is_certain = is_fall & (rates_if_reset > 1.5 * nearby)
    if is_certain.sum() < 3 or not spans_range:
        is_certain &= rates <= 4 * busiest
    busiest = max(busiest, rates[is_certain].max(initial=0))
    return np.asarray(is_fall & (rates <= np.maximum(1.25 * busiest, 2 * nearby)))


def _highest_nearby(rates: Floats, is_known: Mask) -> Floats:
    """For each poll, the highest of the known rates just before and after it."""
    padded = np.pad(rates[is_known], _NEIGHBOURS)
    highest = sliding_window_view(padded, 2 * _NEIGHBOURS).max(axis=1)
    return np.asarray(highest[np.cumsum(is_known)])


def _check_polling(label: str, rates: Floats, step: float) -> list[str]:
    """Two wraps between polls look like one, so traffic past the limit starts again from zero."""
    limit = _RANGE_32 / step
    shares = rates / limit
    cause = f"a 32-bit counter polled every {show_span(step)} shows {show_rate(limit)} at most"
    leaps = np.count_nonzero(np.abs(np.diff(shares)) > 0.8)
    # A link that is either idle or full leaps too, but is never found in between.
    if leaps >= 2 and ((shares > 0.4) & (shares < 0.8)).mean() > 0.05:
        raise InputError(
            f"{quoted(label)} is polled too slowly to count its wraps: {cause}, and this traffic "
            f"goes past that. {_USE_64_BITS}"
        )
    if shares.max(initial=0) > 0.5:
        return [f"{cause}, and this one comes close. More would read too low. {_USE_64_BITS}"]
    if limit < _FAST_ETHERNET_BPS:
        return [f"{cause}, and any more would read too low. {_USE_64_BITS}"]
    return []


def _check_rounding(label: str, totals: Floats, growth: Floats, step: float) -> list[str]:
    """A total shown as "2.01 TB" stands still for some polls, and then leaps by its last digit."""
    growth = growth[totals >= np.quantile(totals, 0.75)]  # the highest are rounded most
    changes = np.abs(np.diff(growth))
    changes = changes[changes > 1e-12 * totals.max()]
    digit = float(changes.min(initial=np.inf))
    is_rounded = (
        len(changes) > 0
        and _is_a_digit(digit)
        and (changes < 1.5 * digit).mean() > 0.3
        and np.allclose(growth / digit, np.rint(growth / digit), atol=0.01)
    )
    if not is_rounded or np.quantile(growth, 0.95) > 20 * digit or digit / step < 1e3:
        return []
    cause = (
        f"its totals are rounded too coarsely for a step of {show_span(step)}, as their last "
        f"digit stands for {show_rate(digit / step)}. Export them unformatted, with every digit"
    )
    if digit / step > 1e5:
        raise InputError(f"{quoted(label)}: {cause}")
    return [cause]


def _is_a_digit(bits: float) -> bool:
    """Whether it is a power of ten in some unit, from bits to pebibytes."""
    units = (1, *(8 * 1024**power for power in range(6)))
    return any(abs(math.remainder(math.log10(bits / unit), 1)) < 1e-4 for unit in units)
