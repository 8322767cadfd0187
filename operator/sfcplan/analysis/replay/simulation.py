"""Sizes a plan's instances by a strategy, sample by sample, and keeps its losses and its bill."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from sfcplan.analysis.replay.loads import Block, Loads
from sfcplan.analysis.replay.measurements import Measurements
from sfcplan.analysis.replay.results import (
    HeldBack,
    Loss,
    Losses,
    Outcome,
    Replay,
    Scope,
    Strategy,
)
from sfcplan.common.arrays import Array, Floats, Ints, sum_by
from sfcplan.model.bursting import Limits, Sizes, burst_sizes
from sfcplan.model.plan import Cost, Layout, Plan
from sfcplan.model.pricing import Consumption, Tariff, hourly_rents
from sfcplan.model.problem import Problem, Site
from sfcplan.model.settings import Bursting
from sfcplan.model.traffic import Traffic
from sfcplan.model.units import GB_PER_GBPS_HOUR, KBPS_PER_GBPS, MILLICORES

Trial = tuple[Strategy, Bursting | None]


def replay(problem: Problem, plan: Plan, measurements: Measurements, bursting: Bursting) -> Replay:
    """The plan must be valid for the problem. May raise InputError."""
    trials = [(each, None if each is Strategy.PLAN else bursting) for each in Strategy]
    outcomes = simulate(problem, plan, measurements, trials)
    in_use = sorted({site for instance in plan.instances for site in instance.sites})
    unpriced = [name for name in in_use if problem.sites[name].on_demand_price is None]
    return Replay(plan, measurements, bursting, outcomes, unpriced)


def simulate(
    problem: Problem, layout: Layout, measurements: Measurements, trials: Iterable[Trial]
) -> list[Outcome]:
    """All trials share one pass over the samples."""
    offered = _Offered(problem, layout, measurements)
    runs = [_Run(problem, layout, offered, *trial) for trial in trials]
    window = max((run.bursting.window_seconds for run in runs if run.bursting), default=0)
    for block in offered.loads.blocks(measurements, window):
        offered.add(block)
        for run in runs:
            run.add(block)
    return [run.outcome() for run in runs]


class _Offered:
    """The traffic, which is the same under every strategy. Sums are of kbit/s, over samples."""

    def __init__(self, problem: Problem, layout: Layout, measurements: Measurements) -> None:
        self.measurements, self.traffic = measurements, Traffic(problem, layout)
        self.loads = Loads(problem, layout, self.traffic, list(measurements.series))
        self.width = problem.cycle.intervals
        limits = Limits.of(problem, layout, Bursting())
        self.kbps_per_core = limits.capacity_kbps * MILLICORES / limits.full_size
        self.out, self.back = np.zeros((2, len(self.loads.chains), self.width))
        self.by_instance = np.zeros(len(layout.instances))
        self.by_sample, self.cores = np.zeros((2, len(measurements.times)))

        counted = measurements.counted
        self.samples = np.bincount(measurements.intervals[counted], minlength=self.width)
        starts = measurements.times[counted] - measurements.local_times[counted] % 3600
        hours, self._hour = np.unique(starts, return_inverse=True)
        self.names = {
            Scope.CHAIN: self.loads.chains,
            Scope.INSTANCE: [instance.name for instance in layout.instances],
            Scope.HOUR: list(map(measurements.stamp, hours.tolist())),
        }

    def add(self, block: Block) -> None:
        self.out += self.by_interval(block, block.out_kbps)
        self.back += self.by_interval(block, block.back_kbps)
        self.by_instance += block.load_kbps.sum(axis=1, dtype=float)
        self.by_sample[block.columns] = block.load_kbps.sum(axis=0, dtype=float)
        self.cores[block.columns] = (block.load_kbps / self.kbps_per_core).sum(axis=0)

    def by_interval(self, block: Block, values: Array) -> Floats:
        """Sums the columns of each interval."""
        intervals = self.measurements.intervals[block.columns]
        return sum_by(intervals, values.T.astype(np.float64), self.width).T

    def mean(self, by_interval: Floats) -> Floats:
        return by_interval / np.maximum(self.samples, 1)

    def of_flows(self, by_chain: Floats) -> Floats:
        return self.mean(by_chain)[self.loads.flow_chain] * self.loads.is_working[:, None]

    def by_chain(self) -> Floats:
        stops = np.bincount(self.loads.stop_chain, minlength=len(self.out))
        return np.asarray((self.out + self.back).sum(axis=1) * stops)

    def gigabytes(self, by_chain: Floats, by_instance: Floats, by_sample: Floats) -> list[Array]:
        """For each scope."""
        by_hour = np.bincount(self._hour, by_sample[self.measurements.counted])
        factor = self.measurements.step_seconds / 3600 * GB_PER_GBPS_HOUR / KBPS_PER_GBPS
        return [sums * factor for sums in (by_chain, by_instance, by_hour)]


class _Run:
    """One strategy's way through the samples."""

    def __init__(
        self,
        problem: Problem,
        layout: Layout,
        offered: _Offered,
        strategy: Strategy,
        bursting: Bursting | None,
    ) -> None:
        if strategy is Strategy.AUTOSCALE:
            sites = {name: _on_demand(site) for name, site in problem.sites.items()}
            self._terms = replace(problem, sites=sites)
        else:
            self._terms = problem
        self._problem, self._layout, self._offered = problem, layout, offered
        self._strategy, self.bursting = strategy, bursting
        self._limits = Limits.of(self._terms, layout, bursting or Bursting())
        instances, sites_count = len(layout.instances), len(problem.sites)
        self._rent = np.zeros((sites_count, offered.width))
        self._size = np.zeros((instances, offered.width))
        self._cores, self._lost_by_sample = np.zeros((2, len(offered.by_sample)))
        self._lost_by_chain = np.zeros(len(offered.loads.chains))
        self._lost_by_instance, self._lost_to_max_cores = np.zeros((2, instances))
        self._lost_to_room = np.zeros(sites_count)

    def add(self, block: Block) -> None:
        offered, intervals = self._offered, self._offered.measurements.intervals[block.columns]
        site = offered.traffic.instance_site.take(intervals, axis=1)
        sizes = self._sizes(block, site, offered.traffic.size.take(intervals, axis=1))
        held = sum_by(site, sizes.granted + self._limits.overhead, len(self._rent))
        rents = hourly_rents(self._terms, self._layout.commitments, held)
        self._rent += offered.by_interval(block, rents)
        self._size += offered.by_interval(block, sizes.granted)
        self._cores[block.columns] = sizes.granted.sum(axis=0) / MILLICORES
        self._add_losses(block, site, sizes)

    def outcome(self) -> Outcome:
        offered, counted = self._offered, self._offered.measurements.counted
        loads = offered.gigabytes(offered.by_chain(), offered.by_instance, offered.by_sample)
        lost = offered.gigabytes(self._lost_by_chain, self._lost_by_instance, self._lost_by_sample)
        losses = {
            scope: Losses(offered.names[scope], *sums)
            for scope, *sums in zip(Scope, loads, lost, strict=True)
        }
        functions = list(self._problem.functions)
        by_function = np.bincount(
            offered.traffic.instance_function, self._lost_to_max_cores, len(functions)
        )
        return Outcome(
            strategy=self._strategy,
            bursting=self.bursting,
            cost=self._cost(),
            total=Loss("", float(loads[-1].sum()), float(lost[-1].sum())),
            losses=losses,
            held_back=HeldBack(
                self._percents(functions, by_function),
                self._percents(self._problem.sites, self._lost_to_room),
            ),
            load_cores=offered.cores[counted],
            cores=self._cores[counted],
            unserved_kbps=self._lost_by_sample[counted],
        )

    def _sizes(self, block: Block, site: Ints, planned: Ints) -> Sizes:
        if self.bursting is None:
            return Sizes(planned, planned, planned)
        times = self._offered.measurements.times
        moments = times[block.columns]
        if self._strategy is Strategy.AUTOSCALE:
            # With no sample yet to go by, it would lose the first through no fault of its own.
            planned = np.where(moments == times[0], planned, self._limits.least)
        return burst_sizes(self.bursting, self._limits, block.seen, moments, site, planned)

    def _add_losses(self, block: Block, site: Ints, sizes: Sizes) -> None:
        loads, load = self._offered.loads, block.load_kbps
        capacity, full = self._limits.capacity_kbps.astype(np.float64), self._limits.full_size
        lost: Floats = np.maximum(load - sizes.granted * capacity / full, 0)
        self._lost_by_instance += lost.sum(axis=1)
        self._lost_by_sample[block.columns] = lost.sum(axis=0)

        # An instance's loss falls on its flows by their rates.
        stops = np.flatnonzero(lost.max(axis=1)[loads.stop_instance])
        chains, instances = loads.stop_chain[stops], loads.stop_instance[stops]
        rates = block.out_kbps[chains] + block.back_kbps[chains]
        shares = lost[instances] / np.maximum(load[instances], 1)
        np.add.at(self._lost_by_chain, chains, (rates * shares).sum(axis=1))

        # A limit is blamed only for what the size that it forbade would have carried.
        rows, _ = cells = np.nonzero((lost > 0) & (sizes.wanted > sizes.granted))
        carried = np.array([size[cells] for size in sizes]) * capacity[rows, 0] / full[rows, 0]
        unlimited, capped, granted = np.maximum(load[cells] - carried, 0)
        np.add.at(self._lost_to_max_cores, rows, capped - unlimited)
        np.add.at(self._lost_to_room, site[cells], granted - capped)

    def _cost(self) -> Cost:
        """Each interval counts once, however many times the history passes through it."""
        offered = self._offered
        consumption = Consumption(
            rent=offered.mean(self._rent) * self._problem.cycle.interval_hours,
            size=offered.mean(self._size),
            mean_out=offered.of_flows(offered.out),
            mean_back=offered.of_flows(offered.back),
        )
        parts = Tariff(self._problem, offered.traffic).charge(consumption).by_interval()
        return Cost.of(*(parts[:, offered.samples > 0].mean(axis=1) * offered.width).tolist())

    def _percents(self, names: Iterable[str], lost: Array) -> dict[str, float]:
        load = float(self._offered.by_instance.sum())
        ranked = sorted(zip(names, lost.tolist(), strict=True), key=lambda pair: -pair[1])
        return {name: 100 * amount / load for name, amount in ranked if amount}


def _on_demand(site: Site) -> Site:
    """The site as it bills a user who reserves nothing."""
    price = site.reserved_price if site.on_demand_price is None else site.on_demand_price
    return replace(site, committed=False, reserved_price=price)
