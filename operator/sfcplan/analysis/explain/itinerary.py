"""A chain through the cycle: the routes that its flows take, and what each interval costs."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sfcplan.common.arrays import Floats, sum_by
from sfcplan.model.plan import Flow, Instance, Plan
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

    @property
    def cost(self) -> float:
        return self.cores + self.bandwidth + self.deployment


def itinerary(problem: Problem, plan: Plan, traffic: Traffic, chain: str) -> list[Stage]:
    """Empty for an unplaced chain."""
    own = np.array([flow.chain == chain for flow in plan.flows], np.bool_)
    if not own.any():
        return []
    flows = [flow for flow in plan.flows if flow.chain == chain]
    instances = {instance.name: instance for instance in plan.instances}
    rent, deployment = _shares(problem, plan, traffic, own)
    bandwidth = traffic.bandwidth_cost()[own].sum(axis=0)
    return [
        Stage(
            rate_kbps=len(flows) * rate,
            flows_by_route=Counter(_route(problem, plan, instances, flow, t) for flow in flows),
            cores=float(rent[t]),
            bandwidth=float(bandwidth[t]),
            deployment=float(deployment[t]),
        )
        for t, rate in enumerate(problem.demands[chain].rates_kbps)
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


def _shares(
    problem: Problem, plan: Plan, traffic: Traffic, own: NDArray[np.bool_]
) -> tuple[Floats, Floats]:
    """Rent and moves per interval, weighted as they are in the plan's `usage.chains`."""
    weight = traffic.rate[traffic.stop_flow] + 1
    count = len(plan.instances)
    whole = sum_by(traffic.stop_instance, weight, count)
    part = sum_by(traffic.stop_instance, weight * own[traffic.stop_flow, None], count)
    rent, deployment = np.zeros((2, problem.cycle.intervals))
    for number in np.flatnonzero(part[:, 0]).tolist():
        instance, share = plan.instances[number], part[number] / whole[number]
        for t, name in enumerate(instance.sites):
            site = plan.usage.sites[name]
            rent[t] += share[t] * site.rent[t] * instance.cores[t] / site.cores[t]
            if name != instance.sites[t - 1]:
                deployment[t] += share[t] * problem.functions[instance.function].deployment_cost
    return rent, deployment
