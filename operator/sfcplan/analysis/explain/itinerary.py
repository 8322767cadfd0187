"""A chain through the cycle: the routes that its flows take, and what each interval costs."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sfcplan.model.plan import Flow, Instance, Plan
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


@dataclass(frozen=True, slots=True)
class Stage:
    """One interval. Rent and moves are the chain's share, by load, of its instances'."""

    rate_kbps: int
    flows_by_route: Counter[Route]
    cores: float
    bandwidth: float
    deployment: float
    fees: float

    @property
    def cost(self) -> float:
        return self.cores + self.bandwidth + self.deployment + self.fees


def itinerary(problem: Problem, plan: Plan, traffic: Traffic, chain: str) -> list[Stage]:
    """Empty for an unplaced chain."""
    own = np.array([flow.chain == chain for flow in plan.flows], np.bool_)
    if not own.any():
        return []
    flows = [flow for flow in plan.flows if flow.chain == chain]
    instances = {instance.name: instance for instance in plan.instances}
    costs = Bill(problem, plan, traffic).by_flow()[:, own].sum(axis=1).T.tolist()
    demand = problem.demands[chain]
    return [
        Stage(
            demand.flows * rate,
            Counter(_route(problem, plan, instances, flow, t) for flow in flows),
            *costs[t],
        )
        for t, rate in enumerate(demand.rates_kbps)
    ]


def _route(
    problem: Problem, plan: Plan, instances: dict[str, Instance], flow: Flow, interval: int
) -> Route:
    paths = tuple(plan.paths[path] for path in flow.routes[interval])
    return Route(
        sites=tuple(instances[name].sites[interval] for name in flow.instances),
        paths=paths,
        latency_ns=sum(problem.arcs[arc].latency_ns for path in paths for arc in pairwise(path)),
    )
