"""A replay of one moment: the sizes that the latest samples call for, and what an hour costs."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sfcplan.analysis.replay.loads import Loads
from sfcplan.common.arrays import Floats, Ints, Mask, ints, numbered, table
from sfcplan.model.bursting import Limits, Samples, burst_sizes
from sfcplan.model.plan import Cost, Layout
from sfcplan.model.pricing import Consumption, Tariff, hourly_rents
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Bursting
from sfcplan.model.traffic import Traffic


class Recent(NamedTuple):
    """The samples of a window, a column for each. The rates have a row for each forecast."""

    times: Ints
    step_seconds: int
    intervals: Ints
    rates_bps: Floats


class Load(NamedTuple):
    """What a window's rates put on a layout."""

    samples: Samples
    """Of each instance. One with no measured traffic has none, and so keeps to the plan."""
    until: int
    """The end of the latest sample, in seconds."""


class Present:
    """A layout under live measurements of some of its forecasts. Sizes are in millicores.

    All that depends only on the plan is worked out once, as its methods run at every poll.
    """

    def __init__(
        self, problem: Problem, layout: Layout, bursting: Bursting, forecasts: Sequence[str]
    ) -> None:
        self._problem, self._layout, self._bursting = problem, layout, bursting
        self._traffic = Traffic(problem, layout)
        self._tariff = Tariff(problem, self._traffic)
        self._loads = Loads(problem, layout, self._traffic, forecasts)
        self._limits = Limits.of(problem, layout, bursting)
        self._by_priority = np.argsort(-self._limits.priority, kind="stable")
        self._forecasts = forecasts
        self._names = [instance.name for instance in layout.instances]
        row = numbered(forecasts)
        uses = [
            (number, row[forecast])
            for number, name in enumerate(self._loads.chains)
            for forecast in problem.chains[name].forecasts
            if forecast in row
        ]
        self._use_chain, self._use_forecast = table(uses, 2).T
        width = problem.cycle.intervals
        self._peaks = {name: problem.forecasts[name].per_interval(width) for name in forecasts}

    def peaks_kbps(self, interval: int) -> dict[str, Fraction]:
        """What each measured forecast was planned for."""
        return {name: peaks[interval] for name, peaks in self._peaks.items()}

    def instances_of(self, forecasts: Collection[str]) -> frozenset[str]:
        chosen = np.array([name in forecasts for name in self._forecasts], np.bool_)
        return frozenset(self._names[n] for n in np.flatnonzero(self._carrying(chosen)))

    def forecasts_of(self, instances: Collection[str]) -> set[str]:
        flows = (f for f in self._layout.flows if any(name in instances for name in f.instances))
        return {name for flow in flows for name in self._problem.chains[flow.chain].forecasts}

    def load(self, recent: Recent) -> Load:
        _, _, kbps = self._loads.at(recent.rates_bps, recent.intervals)
        measured = self._carrying(~np.isnan(recent.rates_bps[:, -1]))
        until = int(recent.times[-1]) + recent.step_seconds
        return Load(Samples(recent.times, kbps * measured[:, None]), until)

    def sizes(self, load: Load, intervals: Sequence[int]) -> dict[int, dict[str, int]]:
        """For each interval, those above the plan, with the highest priority first."""
        samples, moments = load.samples, ints(load.until for _ in intervals)
        site, planned = self._traffic.instance_site[:, intervals], self._traffic.size[:, intervals]
        sizes = burst_sizes(self._bursting, self._limits, samples, moments, site, planned).granted
        order = self._by_priority
        return {
            interval: {
                self._names[n]: int(sizes[n, column])
                for n in order[sizes[order, column] > planned[order, column]]
            }
            for column, interval in enumerate(intervals)
        }

    def saturated(self, load: Load, sizes: Mapping[str, int]) -> set[str]:
        """The instances whose latest load is more than these sizes carry."""
        size = ints(sizes.get(name, 0) for name in self._names)
        carried = size * (self._limits.capacity_kbps / self._limits.full_size)[:, 0]
        over = (load.samples.load_kbps[:, -1] > carried) & (size > 0)
        return {self._names[n] for n in np.flatnonzero(over)}

    def hourly_cost(
        self, recent: Recent, interval: int, sizes: Mapping[str, int], held: Mapping[str, int]
    ) -> Cost:
        """At the latest rates. An instance or a site that is not listed counts as planned."""
        problem, traffic, loads = self._problem, self._traffic, self._loads
        hours, now = problem.cycle.interval_hours, np.s_[:, interval]
        size = ints(map(sizes.get, self._names, traffic.size[now].tolist()))
        used = ints(map(held.get, problem.sites, traffic.used[now].tolist()))
        rent = hourly_rents(problem, self._layout.commitments, used[:, None]) * hours
        out, back, _ = loads.at(recent.rates_bps[:, -1:], ints([interval]))
        working = loads.is_working[:, None]
        means = (each[loads.flow_chain] * working for each in (out, back))
        consumption = Consumption(rent, size[:, None], *means)
        parts = self._tariff.charge(consumption, np.s_[interval : interval + 1]).by_interval()
        return Cost.of(*(parts[:, 0] / hours).tolist())

    def _carrying(self, forecasts: Mask) -> Mask:
        """The instances that work for a chain with one of these forecasts."""
        loads = self._loads
        chains = np.zeros(len(loads.chains), np.bool_)
        chains[self._use_chain[forecasts[self._use_forecast]]] = True
        instances = np.zeros(len(self._names), np.bool_)
        instances[loads.stop_instance[chains[loads.stop_chain]]] = True
        return instances
