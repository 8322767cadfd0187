"""All that there is to say of one chain in a plan."""

import math
from dataclasses import dataclass

from sfcplan.analysis.explain.alternatives import Alternative, Alternatives
from sfcplan.analysis.explain.itinerary import Route, Stage, itinerary
from sfcplan.analysis.placements import Placements
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Chain, Problem


@dataclass(frozen=True, slots=True)
class Explanation:
    """Where a chain runs in each interval, at what cost, and why not elsewhere."""

    plan: Plan
    chain: Chain
    flows: int
    unplaced: str | None
    """The reason, where the plan has no place for the chain."""
    stages: list[Stage]
    alternatives: list[Alternative]
    """The open sites first, from the cheapest. A site that runs all of it always is left out."""

    @property
    def cost(self) -> float:
        return sum(stage.cost.total for stage in self.stages)

    @property
    def fees(self) -> float:
        return sum(stage.cost.fees for stage in self.stages)

    @property
    def routes(self) -> list[Route]:
        return list(dict.fromkeys(route for stage in self.stages for route in stage.flows_by_route))


def explain(problem: Problem, plan: Plan, name: str, candidate_paths: int = 3) -> Explanation:
    """The plan must be valid for the problem."""
    chain, used = problem.chains[name], Placements(plan).sites(name)
    others = Alternatives(problem, plan, chain, candidate_paths)
    alternatives = [others.at(site) for site in problem.sites.values() if used != [site.name]]
    return Explanation(
        plan=plan,
        chain=chain,
        flows=problem.demands[name].flows,
        unplaced=next((entry.reason for entry in plan.unplaced if entry.chain == name), None),
        stages=itinerary(problem, plan, name),
        alternatives=sorted(alternatives, key=_nearest_first),
    )


def _nearest_first(each: Alternative) -> tuple[bool, float, str]:
    extra = math.inf if each.extra_cost is None else each.extra_cost
    return each.rule is not None, extra, each.rule or ""
