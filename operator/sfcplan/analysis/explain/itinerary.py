"""A chain through the cycle: the routes that its flows take, and what each interval costs."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sfcplan.model.plan import Cost, Flow, Instance, Plan
from sfcplan.model.pricing import Bill
from sfcplan.model.problem import Problem
from sfcplan.model.traffic import Traffic


@dataclass(frozen=True, slots=True)
class Route:
    """The way of one flow in one interval."""

    sites: tuple[str, ...]
    """One for each function."""
    paths: tuple[tuple[str, ...], ...]
    """One for each hop, from the ingress to the egress."""
    latency_ns: int
    """Over its links and in its functions."""
    standby: bool


@dataclass(frozen=True, slots=True)
class Stage:
    """One interval. The chain shares its instances' costs by load, and its standby's count too."""

    rate_kbps: int
    return_kbps: int
    flows_by_route: Counter[Route]
    cost: Cost


def itinerary(problem: Problem, plan: Plan, chain: str) -> list[Stage]:
    """Empty for an unplaced chain."""
    own = np.array([flow.chain == chain for flow in plan.flows], np.bool_)
    if not own.any():
        return []
    flows = [flow for flow in plan.flows if flow.chain == chain]
    instances = {instance.name: instance for instance in plan.instances}
    costs = Bill(problem, plan, Traffic(problem, plan)).by_flow()[:, own].sum(axis=1).T.tolist()
    demand = problem.demands[chain]
    return [
        Stage(
            demand.flows * rate,
            demand.flows * demand.return_kbps[t],
            Counter(_route(problem, plan, instances, flow, t) for flow in flows),
            Cost.of(*costs[t]),
        )
        for t, rate in enumerate(demand.rates_kbps)
    ]


def _route(
    problem: Problem, plan: Plan, instances: dict[str, Instance], flow: Flow, interval: int
) -> Route:
    paths = tuple(plan.paths[path] for path in flow.routes[interval])
    on_links = sum(problem.arcs[arc].latency_ns for path in paths for arc in pairwise(path))
    return Route(
        sites=tuple(instances[name].sites[interval] for name in flow.instances),
        paths=paths,
        latency_ns=on_links + problem.processing_ns(problem.chains[flow.chain]),
        standby=flow.standby,
    )
