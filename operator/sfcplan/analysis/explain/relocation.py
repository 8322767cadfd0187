"""Builds the plan in which a chain has gone to one site, and has the checker price it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from sfcplan.analysis.explain.detours import Detour
from sfcplan.common.arrays import Ints
from sfcplan.model.appraisal import Appraisal, appraise
from sfcplan.model.billing import best_commitments
from sfcplan.model.plan import Flow, Instance, Layout, Plan, Unplaced, Usage
from sfcplan.model.problem import Chain, Problem, Site
from sfcplan.model.traffic import Traffic
from sfcplan.model.units import to_cores
from sfcplan.solvers.core.data import function_record
from sfcplan.solvers.core.rules import size

Nodes = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Destination:
    """Where a chain's working flows are to run, or its standbys."""

    site: Site
    detours: list[list[Detour]]
    """Per flow and interval."""
    standby: bool = False


@dataclass(frozen=True, slots=True)
class Relocated:
    """What comes of the change, if the sites have the room."""

    instances: list[list[str]]
    """Per flow and function, in the order of the destinations."""
    extra_cost: float
    without: Usage
    """What the destinations hold without the chain. It is not whole for other sites."""
    after: Usage


class Relocator:
    """Moves a chain's working flows. All other flows keep their instances and their paths."""

    def __init__(self, problem: Problem, plan: Plan, chain: Chain) -> None:
        self._problem, self._plan, self._chain = problem, plan, chain
        self._flows: list[Flow] = []
        staying: list[Flow] = []
        for flow in plan.flows:
            (self._flows if flow.chain == chain.name and not flow.standby else staying).append(flow)
        rest = Traffic(problem, replace(plan, flows=tuple(staying)))
        self.carried = rest.arc_loads()
        """What the links carry of the flows that stay."""
        self._tenant = {n: problem.chains[f.chain].tenant for f in staying for n in f.instances}
        loads = zip(plan.instances, rest.load, strict=True)
        self._load = {each.name: load for each, load in loads if each.name in self._tenant}
        names = {name for flow in self._flows for name in flow.instances}
        self._own = {each.name: each for each in plan.instances if each.name in names}

    @property
    def immovable(self) -> list[Instance]:
        """The instances of the working flows that cannot move."""
        functions = self._problem.functions
        return [each for each in self._own.values() if not functions[each.function].movable]

    def meets_other_tenants(self, site: Site) -> bool:
        return any(
            self._tenant.get(each.name, self._chain.tenant) != self._chain.tenant
            for each in self._plan.instances
            if each.function in self._chain.functions and set(each.sites) == {site.name}
        )

    def to(self, destinations: Sequence[Destination], *, any_tenant: bool = False) -> Relocated:
        """With `any_tenant`, as if the chain could share an instance with every other."""
        touched = {site for each in self._own.values() for site in each.sites}
        touched.update(each.site.name for each in destinations)
        before = [each for each in self._plan.instances if not touched.isdisjoint(each.sites)]
        others = [
            self._sized(each, self._load[each.name]) if each.name in self._own else each
            for each in before
            if each.name in self._load
        ]
        stops, after = self._assign(destinations, others, any_tenant)
        paths = {path: number for number, path in enumerate(self._plan.paths)}
        flows = list(self._flows_to(destinations, iter(stops), paths))
        was = self._appraise(before, self._flows, paths)
        without, now = self._appraise(others, [], ()), self._appraise(after, flows, paths)
        # An equal cost should read as equal.
        return Relocated(stops, round(now.cost.total - was.cost.total, 8), without.usage, now.usage)

    def _assign(
        self, destinations: Sequence[Destination], others: list[Instance], any_tenant: bool
    ) -> tuple[list[list[str]], list[Instance]]:
        """A stop keeps an instance there that cannot move; else it joins one, or gets a new one."""
        chain, intervals = self._chain, self._problem.cycle.intervals
        rate = np.array(self._problem.demands[chain.name].loads_kbps)
        instances, load, serials = {each.name: each for each in others}, dict(self._load), count()

        def join(instance: Instance) -> str:
            load[instance.name] = load.get(instance.name, 0) + rate
            instances[instance.name] = self._sized(instance, load[instance.name])
            return instance.name

        def growth(instance: Instance) -> float:
            grown = self._sized(instance, load[instance.name] + rate)
            return round(sum(grown.cores) - sum(instance.cores), 3)

        def choose(function: str, site: Site) -> Instance:
            capacity, sites = (
                self._problem.functions[function].capacity_kbps,
                (site.name,) * intervals,
            )
            with_room = [
                each
                for name, each in instances.items()
                if (each.function, each.sites) == (function, sites)
                and (any_tenant or self._tenant.get(name, chain.tenant) == chain.tenant)
                and (load[name] + rate).max() <= capacity
            ]
            if with_room:
                return min(with_room, key=growth)
            return Instance(f"{function}/new-{next(serials)}", function, sites, ())

        stays = {e.name for e in self.immovable if e.sites[0] == destinations[0].site.name}
        kept = {
            (number, position): join(self._own[name])
            for number, flow in enumerate(self._flows)
            for position, name in enumerate(flow.instances)
            if name in stays
        }
        sites = (each.site for each in destinations for _ in each.detours)
        stops = [
            [
                kept.get((number, position)) or join(choose(function, site))
                for position, function in enumerate(chain.functions)
            ]
            for number, site in enumerate(sites)
        ]
        return stops, list(instances.values())

    def _flows_to(
        self,
        destinations: Sequence[Destination],
        stops: Iterator[list[str]],
        paths: dict[Nodes, int],
    ) -> Iterator[Flow]:
        """Their paths are added to `paths`."""
        for each in destinations:
            within = [(each.site.node,)] * (len(self._chain.functions) - 1)
            for detours in each.detours:
                hops = ((way.there.nodes, *within, way.onward.nodes) for way in detours)
                routes = (tuple(paths.setdefault(p, len(paths)) for p in route) for route in hops)
                yield Flow(self._chain.name, tuple(next(stops)), tuple(routes), each.standby)

    def _sized(self, instance: Instance, load: Ints) -> Instance:
        function = function_record(self._problem.functions[instance.function], 1.0)
        sizes = (size(function, kbps) - int(function.overhead) for kbps in load)
        return replace(instance, cores=tuple(map(to_cores, sizes)))

    def _appraise(
        self, instances: list[Instance], flows: list[Flow], paths: Iterable[Nodes]
    ) -> Appraisal:
        """Of these instances and flows alone, as if the sites had no end of room."""
        chain = replace(self._chain, standby=any(flow.standby for flow in flows))
        sites = {name: _boundless(site) for name, site in self._problem.sites.items()}
        problem = replace(self._problem, sites=sites, chains={chain.name: chain})
        layout = Layout(
            commitments=best_commitments(problem, instances),
            instances=tuple(instances),
            flows=tuple(flows),
            paths=tuple(paths),
            unplaced=() if flows else (Unplaced(chain.name, ""),),
        )
        return appraise(problem, layout)


def _boundless(site: Site) -> Site:
    """Its resources stay listed, so that the checker still counts them."""
    return replace(site, cores=2**40, resources=tuple((name, 2**200) for name, _ in site.resources))
