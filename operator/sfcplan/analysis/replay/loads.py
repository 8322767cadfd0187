"""The load that measured traffic puts on a plan's instances, a block of samples at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sfcplan.analysis.replay.measurements import Measurements
from sfcplan.common.arrays import Floats, Ints, ints, numbered, sum_by, table
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.model.bursting import Samples
from sfcplan.model.plan import Layout
from sfcplan.model.problem import Problem
from sfcplan.model.traffic import Traffic

# Arrays of this many entries stay in the processor's cache, and bound the memory in use.
_BLOCK_ENTRIES = 100_000
_LEAST_BLOCK = 64
# The largest capacity that a function can have. Sums of such rates fit 64 bits.
_MOST_KBPS = 1e12
# Rounding up must not take a float's last digit for traffic.
_JUST_UNDER_ONE = 1 - 1e-14


class Block(NamedTuple):
    """Successive counted samples. Arrays have a column for each."""

    columns: slice
    """Their place in the measurements."""
    out_kbps: Ints
    """Of one working flow of each chain, as is `back_kbps`."""
    back_kbps: Ints
    load_kbps: Ints
    """Of each instance."""
    seen: Samples
    """That load, with the samples before it that a window may reach."""


class Loads:
    """Splits each series over the working flows of its chains. A standby carries nothing."""

    def __init__(
        self, problem: Problem, layout: Layout, traffic: Traffic, forecasts: Sequence[str]
    ) -> None:
        """`forecasts` are the measured ones, in the order of the rows of their rates."""
        self._instances = len(layout.instances)
        self.chains = list(dict.fromkeys(flow.chain for flow in layout.flows))
        number = numbered(self.chains)
        self.flow_chain = ints(number[flow.chain] for flow in layout.flows)
        self.is_working = np.array([not flow.standby for flow in layout.flows], np.bool_)
        working_stops = self.is_working[traffic.stop_flow]
        self.stop_chain = self.flow_chain[traffic.stop_flow[working_stops]]
        self.stop_instance = traffic.stop_instance[working_stops]
        self._out, self._back = (
            _Direction(problem, self.chains, forecasts, back) for back in (False, True)
        )

    def at(self, rates_bps: Floats, intervals: Ints) -> tuple[Ints, Ints, Ints]:
        """For each column: one flow of each chain out, and back, and each instance's load."""
        out, back = (each.rates(rates_bps, intervals) for each in (self._out, self._back))
        return out, back, sum_by(self.stop_instance, (out + back)[self.stop_chain], self._instances)

    def blocks(self, measured: Measurements, window_seconds: int) -> Iterator[Block]:
        highest = np.fmax.reduce(measured.rates_bps, axis=1)
        for direction in (self._out, self._back):
            direction.refuse_the_absurd(highest)
        reach = max(1, window_seconds // measured.step_seconds)
        rows = max(1, len(self.stop_chain), self._instances)
        width = max(_BLOCK_ENTRIES // rows, _LEAST_BLOCK, reach)
        for start in range(measured.first_counted, len(measured.times), width):
            seen = slice(max(0, start - reach), start + width)
            out, back, load = self.at(measured.rates_bps[:, seen], measured.intervals[seen])
            own = np.s_[:, start - seen.start :]
            samples = Samples(measured.times[seen], load)
            yield Block(slice(start, seen.stop), out[own], back[own], load[own], samples)


class _Direction:
    """The rate of one flow of each chain, one way. Where nothing was measured, its mean."""

    def __init__(
        self, problem: Problem, names: Sequence[str], forecasts: Sequence[str], back: bool
    ) -> None:
        self._names, self._forecasts, row_of = names, forecasts, numbered(forecasts)
        means, measured, rows, factors = [], [], [], []
        for number, name in enumerate(names):
            chain, demand = problem.chains[name], problem.demands[name]
            means.append(demand.return_means_kbps if back else demand.means_kbps)
            forecast = chain.return_forecast if back else chain.forecast
            if forecast in row_of:
                scale = chain.return_scale if back else chain.scale
                measured.append(number)
                rows.append(row_of[forecast])
                factors.append(float(scale / (1000 * demand.flows)) * _JUST_UNDER_ONE)
        self._means = table(means, problem.cycle.intervals)
        self._measured, self._rows, self._factors = ints(measured), ints(rows), np.array(factors)

    def refuse_the_absurd(self, highest_bps: Floats) -> None:
        for n in np.flatnonzero(highest_bps[self._rows] * self._factors > _MOST_KBPS):
            forecast, chain = self._forecasts[self._rows[n]], self._names[self._measured[n]]
            raise InputError(
                f"{quoted(forecast)} gives a flow of chain {chain} more than 1000 Tbps. "
                "Check --unit and the chain's scale"
            )

    def rates(self, rates_bps: Floats, intervals: Ints) -> Ints:
        rates = self._means.take(intervals, axis=1)
        kbps = np.minimum(np.ceil(rates_bps[self._rows] * self._factors[:, None]), _MOST_KBPS)
        rates[self._measured] = np.where(np.isnan(kbps), rates[self._measured], kbps)
        return rates
