"""Builds the plan in which one chain has gone to one site, and has the checker price it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count, product

import numpy as np

from sfcplan.common.arrays import Ints, sum_by
from sfcplan.model.appraisal import Appraisal, appraise
from sfcplan.model.billing import best_commitments
from sfcplan.model.plan import Flow, Instance, Layout, Plan, Unplaced
from sfcplan.model.problem import Chain, Problem, Site
from sfcplan.model.traffic import Traffic
from sfcplan.model.units import to_cores
from sfcplan.solvers.core.data import function_record
from sfcplan.solvers.core.rules import size

Nodes = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Relocated:
    """What comes of the change, if the site has the room."""

    instances: list[list[str]]
    """Per flow and function."""
    extra_cost: float
    others: Ints
    """Per interval: the cores that the site holds without the chain."""
    needed: Ints
    """And those that the chain adds."""


class Relocator:
    """Other chains keep their paths, so only their load on the instances is carried along."""

    def __init__(self, problem: Problem, plan: Plan, traffic: Traffic, chain: Chain) -> None:
        self._problem, self._plan, self._chain = problem, plan, chain
        self._flows = [flow for flow in plan.flows if flow.chain == chain.name]
        is_other = np.array([flow.chain != chain.name for flow in plan.flows], np.bool_)
        stops = np.flatnonzero(is_other[traffic.stop_flow])
        visited, rates = traffic.stop_instance[stops], traffic.rate[traffic.stop_flow[stops]]
        loads = sum_by(visited, rates, len(plan.instances))
        self._load = {
            plan.instances[number].name: loads[number] for number in set(visited.tolist())
        }
        self._own = {name for flow in self._flows for name in flow.instances}
        self._left = {s for each in plan.instances if each.name in self._own for s in each.sites}

    def to(self, site: Site, routes: Sequence[Sequence[Sequence[Nodes]]]) -> Relocated:
        """`routes` has a path for each flow, interval and hop."""
        touched = self._left | {site.name}
        before = [each for each in self._plan.instances if not touched.isdisjoint(each.sites)]
        others = [
            self._sized(each, self._load[each.name]) if each.name in self._own else each
            for each in before
            if each.name in self._load
        ]
        stops, after = self._lodge(site, others)
        paths = {path: number for number, path in enumerate(self._plan.paths)}
        numbers = [[[paths.setdefault(p, len(paths)) for p in t] for t in flow] for flow in routes]
        flows = [
            Flow(self._chain.name, tuple(names), tuple(map(tuple, route)))
            for names, route in zip(stops, numbers, strict=True)
        ]
        was = self._appraise(site, before, self._flows, paths)
        without, now = (
            self._appraise(site, others, [], ()),
            self._appraise(site, after, flows, paths),
        )
        held, grown = (np.array(each.usage.sites[site.name].cores) for each in (without, now))
        # An equal cost should read as equal.
        return Relocated(stops, round(now.cost.total - was.cost.total, 8), held, grown - held)

    def _lodge(self, site: Site, others: list[Instance]) -> tuple[list[list[str]], list[Instance]]:
        """Each stop joins the instance there that grows least, or else a new one."""
        demand, intervals = self._problem.demands[self._chain.name], self._problem.cycle.intervals
        rate, always_there = np.array(demand.rates_kbps), (site.name,) * intervals
        instances, load, serials = {each.name: each for each in others}, dict(self._load), count()
        stops: list[list[str]] = [[] for _ in range(demand.flows)]
        for names, function in product(stops, self._chain.functions):
            capacity = self._problem.functions[function].capacity_kbps
            grown = [
                self._sized(each, load[name] + rate)
                for name, each in instances.items()
                if (each.function, each.sites) == (function, always_there)
                and (load[name] + rate).max() <= capacity
            ]
            if grown:
                best = min(
                    grown, key=lambda each: sum(each.cores) - sum(instances[each.name].cores)
                )
            else:
                new = Instance(f"{function}/new-{next(serials)}", function, always_there, ())
                best = self._sized(new, rate)
            instances[best.name], load[best.name] = best, load.get(best.name, 0) + rate
            names.append(best.name)
        return stops, list(instances.values())

    def _sized(self, instance: Instance, load: Ints) -> Instance:
        function = function_record(self._problem.functions[instance.function], 1.0)
        sizes = (size(function, kbps) - int(function.overhead) for kbps in load)
        return replace(instance, cores=tuple(map(to_cores, sizes)))

    def _appraise(
        self, site: Site, instances: list[Instance], flows: list[Flow], paths: Iterable[Nodes]
    ) -> Appraisal:
        """Of these instances and the chain alone, as if the site had no end of room."""
        sites = {**self._problem.sites, site.name: replace(site, cores=2**40)}
        problem = replace(self._problem, sites=sites, chains={self._chain.name: self._chain})
        layout = Layout(
            commitments=best_commitments(problem, instances),
            instances=tuple(instances),
            flows=tuple(flows),
            paths=tuple(paths),
            unplaced=() if flows else (Unplaced(self._chain.name, ""),),
        )
        return appraise(problem, layout)
