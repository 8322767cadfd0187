"""Loses each site in turn, and repairs the plan as the operator would."""

from sfcplan.analysis.outage.layouts import sites_used
from sfcplan.analysis.outage.repair import plan_around
from sfcplan.analysis.outage.results import SiteLoss
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Settings
from sfcplan.solvers.core.deadline import COMPILING, Progress


def lose_each_site(
    problem: Problem, settings: Settings, plan: Plan, progress: Progress | None = None
) -> list[SiteLoss]:
    """For each site that the plan uses, the worst loss first."""
    sites = sorted(sites_used(plan))
    losses: list[SiteLoss] = []

    def report(doing: str, _share: float | None) -> None:
        if progress:
            progress(doing if doing == COMPILING else "Losing each site", len(losses) / len(sites))

    for site in sites:
        stand_in = plan_around(problem, settings, plan, [site], progress=report)
        losses.append(SiteLoss.of(site, problem, plan, stand_in))
    return sorted(losses, key=lambda e: (-len(e.left_out), -len(e.repaired), -e.extra_cost))
