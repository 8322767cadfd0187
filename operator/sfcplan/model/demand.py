"""From forecasts to the rates of a chain's flows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from operator import add
from typing import NamedTuple

from sfcplan.model.digest import added
from sfcplan.model.units import ceil_div


class Profile(NamedTuple):
    """Traffic in one direction, over the successive parts of the cycle."""

    peaks: Sequence[Fraction]
    means: Sequence[Fraction]

    def scaled(self, scale: Fraction) -> tuple[list[int], list[int]]:
        """In whole kbit/s."""
        peaks = _times(self.peaks, scale)
        return peaks, peaks if self.means is self.peaks else _times(self.means, scale)


def _times(rates: Sequence[Fraction], scale: Fraction) -> list[int]:
    """Rounded up. Multiplying the fractions themselves takes several times as long."""
    top, bottom = scale.as_integer_ratio()
    return [ceil_div(rate.numerator * top, rate.denominator * bottom) for rate in rates]


@dataclass(frozen=True, slots=True)
class Forecast:
    """Peaks that, repeated `repeats` times, cover the cycle evenly."""

    peaks_kbps: tuple[Fraction, ...]
    repeats: int = 1
    means_kbps: tuple[Fraction, ...] | None = added(None)
    """One for each peak. Without them, traffic is taken to stay at its peaks."""

    def per_interval(self, intervals: int) -> list[Fraction]:
        """The largest peak that overlaps each interval."""
        return list(self.between(equal_parts(intervals)).peaks)

    def between(self, edges: Sequence[Fraction]) -> Profile:
        """For each stretch between two edges, which are shares of the cycle."""
        count = len(self.peaks_kbps)
        slots = count * self.repeats
        places = [edge * slots for edge in edges]
        spans = (range(math.floor(start), math.ceil(end)) for start, end in pairwise(places))
        peaks = [max(self.peaks_kbps[slot % count] for slot in span[:count]) for span in spans]
        if self.means_kbps is None:
            return Profile(peaks, peaks)
        stretches = zip(
            pairwise(places), pairwise(self._volumes(self.means_kbps, places)), strict=True
        )
        return Profile(peaks, [(later - sooner) / (b - a) for (a, b), (sooner, later) in stretches])

    @staticmethod
    def _volumes(means: Sequence[Fraction], places: Sequence[Fraction]) -> Iterator[Fraction]:
        """The traffic from the cycle's start up to each place, which is counted in slots."""
        sums = [Fraction(0)]
        for mean in means:
            sums.append(sums[-1] + mean)
        for place in places:
            rounds, slot = divmod(math.floor(place), len(means))
            yield rounds * sums[-1] + sums[slot] + place % 1 * means[slot]


@dataclass(frozen=True, slots=True)
class Demand:
    """A chain's traffic, split into equal flows that each fit one instance of every function.

    Each tuple is of one flow, per interval. A standby has as many flows again, at the same rates.
    """

    flows: int
    rates_kbps: tuple[int, ...]
    """From the ingress to the egress."""
    return_kbps: tuple[int, ...]
    means_kbps: tuple[int, ...]
    return_means_kbps: tuple[int, ...]
    loads_kbps: tuple[int, ...]
    """Both directions together: what an instance carries for it."""

    @staticmethod
    def split(
        flows: int, out: tuple[list[int], list[int]], back: tuple[list[int], list[int]]
    ) -> "Demand":
        """Each direction is its peaks and its means."""
        rates, means, returns, return_means = (
            tuple(each if flows == 1 else (ceil_div(rate, flows) for rate in each))
            for each in (*out, *back)
        )
        return Demand(flows, rates, returns, means, return_means, tuple(map(add, rates, returns)))


def fewest_flows(out: Sequence[int], back: Sequence[int], capacity_kbps: int) -> int:
    """Into which these peaks must be split. Each direction's share is rounded up on its own."""
    least = max(1, ceil_div(max(map(add, out, back)), capacity_kbps))
    if not any(back):
        return least
    # Rounding adds less than 2 kbit/s, which bounds the search. With less capacity, none will do.
    most = max(least, ceil_div(max(map(add, out, back)), max(1, capacity_kbps - 1)))
    while least < most:
        flows = (least + most) // 2
        pairs = zip(out, back, strict=True)
        if all(ceil_div(a, flows) + ceil_div(b, flows) <= capacity_kbps for a, b in pairs):
            most = flows
        else:
            least = flows + 1
    return least


def equal_parts(count: int) -> list[Fraction]:
    """The edges of so many equal parts of the cycle."""
    return [Fraction(part, count) for part in range(count + 1)]
