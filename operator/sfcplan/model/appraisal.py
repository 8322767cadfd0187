"""Checks and prices any layout. Every solver's result passes through here before it is seen."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sfcplan.common.arrays import Floats, Ints, sum_by, table
from sfcplan.model.billing import hourly_rent
from sfcplan.model.plan import Cost, IntervalCost, Layout, LinkUsage, SiteUsage, Usage
from sfcplan.model.problem import Problem
from sfcplan.model.structure import structural_faults
from sfcplan.model.traffic import Traffic


class InvalidPlanError(ValueError):
    def __init__(self, faults: Sequence[str]) -> None:
        super().__init__(faults)
        self.faults = tuple(faults)

    def __str__(self) -> str:
        more = len(self.faults) - 3
        return "; ".join(self.faults[:3]) + (f"; and {more} more" if more > 0 else "")


@dataclass(frozen=True, slots=True)
class Appraisal:
    cost: Cost
    usage: Usage


def appraise(problem: Problem, layout: Layout) -> Appraisal:
    """What the layout costs and uses. Raises InvalidPlanError with every rule that it breaks."""
    if faults := list(structural_faults(problem, layout)):
        raise InvalidPlanError(faults)
    traffic = Traffic(problem, layout)
    cores = table([instance.cores for instance in layout.instances], problem.cycle.intervals)
    used = sum_by(traffic.instance_site, cores, len(problem.sites))
    links = tuple(
        LinkUsage(*arc, problem.arcs[arc].capacity_kbps, tuple(load.tolist()))
        for arc, load in traffic.arc_loads().items()
    )
    faults = [
        *_size_faults(problem, layout, traffic),
        *_site_faults(problem, layout, used),
        *_link_faults(links),
        *_chain_faults(problem, layout, traffic),
    ]
    if faults:
        raise InvalidPlanError(list(dict.fromkeys(faults)))

    rent = _rent(problem, layout, used)
    bandwidth = traffic.bandwidth_cost()
    per_move = [problem.functions[each.function].deployment_cost for each in layout.instances]
    moved = traffic.instance_site != np.roll(traffic.instance_site, 1, axis=1)
    deployment = moved * np.array(per_move)[:, None]
    per_core = np.take_along_axis(rent / np.maximum(used, 1), traffic.instance_site, axis=0)

    parts = np.array([part.sum(axis=0) for part in (rent, bandwidth, deployment)])
    usage = Usage(
        intervals=tuple(IntervalCost(*column) for column in parts.T.tolist()),
        sites={
            name: SiteUsage(site.provider, site.node, site.cores, tuple(held), tuple(paid))
            for (name, site), held, paid in zip(
                problem.sites.items(), used.tolist(), rent.tolist(), strict=True
            )
        },
        links=links,
        chains=_chain_shares(layout, traffic, per_core * cores + deployment, bandwidth),
    )
    return Appraisal(Cost(float(parts.sum()), *parts.sum(axis=1).tolist()), usage)


def _size_faults(problem: Problem, layout: Layout, traffic: Traffic) -> Iterator[str]:
    for instance, loads in zip(layout.instances, traffic.load.tolist(), strict=True):
        function = problem.functions[instance.function]
        for interval, (cores, load) in enumerate(zip(instance.cores, loads, strict=True)):
            if not (needed := function.cores_needed(load)) <= cores <= function.cores:
                yield (
                    f"instance {instance.name} has {cores} cores in interval {interval}; "
                    f"it needs {needed} and may have {function.cores}"
                )
                break


def _site_faults(problem: Problem, layout: Layout, used: Ints) -> Iterator[str]:
    for site, peak in zip(problem.sites.values(), used.max(axis=1).tolist(), strict=True):
        commitment = layout.commitments.get(site.name, 0)
        if peak > site.usable_cores:
            limit = "is cordoned" if site.cordoned else f"has {site.cores}"
            yield f"site {site.name} holds {peak} cores and {limit}"
        if site.committed and commitment < site.committed_cores:
            yield f"site {site.name} commits {commitment} cores; {site.committed_cores} are bought"
        if site.committed and site.on_demand_price is None and commitment < peak:
            yield f"site {site.name} commits {commitment} of {peak} cores and sells none on demand"


def _link_faults(links: Sequence[LinkUsage]) -> Iterator[str]:
    for link in links:
        if link.capacity_kbps is not None and max(link.load_kbps) > link.capacity_kbps:
            yield (
                f"link {link.source} to {link.target} carries {max(link.load_kbps)} kbit/s "
                f"and takes {link.capacity_kbps}"
            )


def _chain_faults(problem: Problem, layout: Layout, traffic: Traffic) -> Iterator[str]:
    for number in traffic.astray():
        yield f"chain {layout.flows[number].chain} has a path that does not join its hop's ends"
    visits = {instance.name: set(instance.sites) for instance in layout.instances}
    for flow, latency in zip(layout.flows, traffic.latency_ns().max(axis=1).tolist(), strict=True):
        chain = problem.chains[flow.chain]
        if chain.max_latency_ns is not None and latency > chain.max_latency_ns:
            limit = chain.max_latency_ns / 1e6
            yield f"chain {chain.name} takes {latency / 1e6:g} ms and may take {limit:g} ms"
        if chain.allowed_sites is not None:
            for name in flow.instances:
                for site in sorted(visits[name].difference(chain.allowed_sites)):
                    yield f"chain {chain.name} may not use site {site}"


def _rent(problem: Problem, layout: Layout, used: Ints) -> Floats:
    hourly = [
        [hourly_rent(site, cores, layout.commitments.get(site.name, 0)) for cores in row]
        for site, row in zip(problem.sites.values(), used.tolist(), strict=True)
    ]
    rent: Floats = np.array(hourly).reshape(used.shape) * problem.cycle.interval_hours
    return rent


def _chain_shares(
    layout: Layout, traffic: Traffic, instance_cost: Floats, bandwidth: Floats
) -> dict[str, float]:
    # One kbit/s is added to each rate, so that idle flows share an idle instance's cost too.
    weight = traffic.rate[traffic.stop_flow] + 1
    whole = sum_by(traffic.stop_instance, weight, len(layout.instances))
    per_stop = (instance_cost / np.maximum(whole, 1))[traffic.stop_instance] * weight
    per_flow = bandwidth.sum(axis=1)
    np.add.at(per_flow, traffic.stop_flow, per_stop.sum(axis=1))
    shares: defaultdict[str, float] = defaultdict(float)
    for flow, cost in zip(layout.flows, per_flow.tolist(), strict=True):
        shares[flow.chain] += cost
    return dict(shares)
