"""A replay of one moment: the sizes that the latest samples call for, and what an hour costs."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sfcplan.analysis.replay.loads import Loads
from sfcplan.common.arrays import Floats, Ints, ints
from sfcplan.model.bursting import Limits, Samples, burst_sizes
from sfcplan.model.plan import Cost, Layout
from sfcplan.model.pricing import Bill, Consumption, hourly_rents
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Bursting
from sfcplan.model.traffic import Traffic


class Recent(NamedTuple):
    """The samples of a window, a column for each. The rates have a row for each forecast."""

    times: Ints
    step_seconds: int
    intervals: Ints
    rates_bps: Floats


class Present:
    """A layout under live measurements of some of its forecasts. Sizes are in millicores."""

    def __init__(
        self, problem: Problem, layout: Layout, bursting: Bursting, forecasts: Sequence[str]
    ) -> None:
        self._problem, self._layout, self._bursting = problem, layout, bursting
        self._traffic = Traffic(problem, layout)
        self._loads = Loads(problem, layout, self._traffic, forecasts)
        self._limits = Limits.of(problem, layout, bursting)
        self._forecasts = forecasts
        self._names = [instance.name for instance in layout.instances]

    def instances_of(self, forecasts: Collection[str]) -> frozenset[str]:
        return frozenset(self._names[n] for n in self._carrying(forecasts))

    def forecasts_of(self, instances: Collection[str]) -> set[str]:
        flows = (f for f in self._layout.flows if any(name in instances for name in f.instances))
        return {name for flow in flows for name in self._problem.chains[flow.chain].forecasts}

    def sizes(self, recent: Recent, intervals: Sequence[int]) -> dict[int, dict[str, int]]:
        """For each interval, those above the plan, with the highest priority first."""
        samples = Samples(recent.times, self._load(recent))
        moments = ints(recent.times[-1] + recent.step_seconds for _ in intervals)
        site, planned = self._traffic.instance_site[:, intervals], self._traffic.size[:, intervals]
        sizes = burst_sizes(self._bursting, self._limits, samples, moments, site, planned).granted
        order = np.argsort(-self._limits.priority, kind="stable")
        return {
            interval: {
                self._names[n]: int(sizes[n, column])
                for n in order[sizes[order, column] > planned[order, column]]
            }
            for column, interval in enumerate(intervals)
        }

    def saturated(self, recent: Recent, sizes: Mapping[str, int]) -> set[str]:
        """The instances whose latest load is more than these sizes carry."""
        size = ints(sizes.get(name, 0) for name in self._names)
        carried = size * (self._limits.capacity_kbps / self._limits.full_size)[:, 0]
        return {
            self._names[n]
            for n in np.flatnonzero((self._load(recent)[:, -1] > carried) & (size > 0))
        }

    def hourly_cost(
        self, recent: Recent, interval: int, sizes: Mapping[str, int], held: Mapping[str, int]
    ) -> Cost:
        """At the latest rates. An instance or a site that is not listed counts as planned."""
        problem, traffic, loads = self._problem, self._traffic, self._loads
        hours, width, now = (
            problem.cycle.interval_hours,
            problem.cycle.intervals,
            np.s_[:, interval],
        )
        size = ints(map(sizes.get, self._names, traffic.size[now].tolist()))
        used = ints(map(held.get, problem.sites, traffic.used[now].tolist()))
        rent = hourly_rents(problem, self._layout.commitments, used[:, None]) * hours
        out, back, _ = loads.at(recent.rates_bps[:, -1:], ints([interval]))
        working = loads.is_working[:, None]
        means = (each[loads.flow_chain] * working for each in (out, back))
        rest = (each.repeat(width, axis=1) for each in (size[:, None], *means))
        consumption = Consumption(rent.repeat(width, axis=1), *rest)
        parts = Bill(problem, self._layout, traffic, consumption).by_interval()
        return Cost.of(*(parts[now] / hours).tolist())

    def _load(self, recent: Recent) -> Ints:
        """An instance none of whose traffic is measured has none, and so keeps to the plan."""
        _, _, load = self._loads.at(recent.rates_bps, recent.intervals)
        latest = zip(self._forecasts, recent.rates_bps[:, -1], strict=True)
        measured = self._carrying({name for name, rate in latest if not np.isnan(rate)})
        return np.asarray(load * np.isin(np.arange(len(load)), measured)[:, None])

    def _carrying(self, forecasts: Collection[str]) -> Ints:
        chains = (self._problem.chains[name] for name in self._loads.chains)
        uses = np.array(
            [any(f in forecasts for f in chain.forecasts) for chain in chains], np.bool_
        )
        return np.unique(self._loads.stop_instance[uses[self._loads.stop_chain]])
