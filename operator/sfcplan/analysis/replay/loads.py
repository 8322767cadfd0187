"""The load that measured traffic puts on a plan's instances, a block of samples at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sfcplan.analysis.replay.measurements import Measurements
from sfcplan.common.arrays import Ints, ints, numbered, sum_by, table
from sfcplan.forecast.series import HistoryError, quoted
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
        self, problem: Problem, layout: Layout, traffic: Traffic, measurements: Measurements
    ) -> None:
        self._measurements, self._instances = measurements, len(layout.instances)
        self.chains = list(dict.fromkeys(flow.chain for flow in layout.flows))
        number = numbered(self.chains)
        self.flow_chain = ints(number[flow.chain] for flow in layout.flows)
        self.is_working = np.array([not flow.standby for flow in layout.flows], np.bool_)
        working_stops = self.is_working[traffic.stop_flow]
        self.stop_chain = self.flow_chain[traffic.stop_flow[working_stops]]
        self.stop_instance = traffic.stop_instance[working_stops]
        self._out, self._back = (
            _Direction(problem, self.chains, measurements, back) for back in (False, True)
        )

    def blocks(self, window_seconds: int) -> Iterator[Block]:
        measured = self._measurements
        reach = max(1, window_seconds // measured.step_seconds)
        rows = max(1, len(self.stop_chain), self._instances)
        width = max(_BLOCK_ENTRIES // rows, _LEAST_BLOCK, reach)
        for start in range(measured.first_counted, len(measured.times), width):
            seen = slice(max(0, start - reach), start + width)
            out, back = self._out.rates(seen), self._back.rates(seen)
            load = sum_by(self.stop_instance, (out + back)[self.stop_chain], self._instances)
            own = np.s_[:, start - seen.start :]
            samples = Samples(measured.times[seen], load)
            yield Block(slice(start, seen.stop), out[own], back[own], load[own], samples)


class _Direction:
    """The rate of one flow of each chain, one way. Where nothing was measured, its mean."""

    def __init__(
        self, problem: Problem, names: Sequence[str], measurements: Measurements, back: bool
    ) -> None:
        self._measurements, row_of = measurements, numbered(measurements.series)
        highest = np.fmax.reduce(measurements.rates_bps, axis=1)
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
                if highest[rows[-1]] * factors[-1] > _MOST_KBPS:
                    raise HistoryError(
                        f"{quoted(forecast)} gives a flow of chain {name} more than 1000 Tbps. "
                        "Check --unit and the chain's scale"
                    )
        self._means = table(means, problem.cycle.intervals)
        self._measured, self._rows, self._factors = ints(measured), ints(rows), np.array(factors)

    def rates(self, columns: slice) -> Ints:
        rates = self._means.take(self._measurements.intervals[columns], axis=1)
        kbps = np.ceil(self._measurements.rates_bps[self._rows, columns] * self._factors[:, None])
        rates[self._measured] = np.where(np.isnan(kbps), rates[self._measured], kbps)
        return rates
