"""Finds the problem that the active plan was made for, so that traffic can be set against it."""

import asyncio

from sfcplan.controller.planning.snapshot import Snapshot, problem_of
from sfcplan.controller.revisions.history import History
from sfcplan.controller.state.bursts import PlanInput
from sfcplan.controller.state.domain import Domain
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem


async def share_plan_input(domain: Domain, snapshot: Snapshot, history: History | None) -> None:
    """Under manual approval, or in a failover, that is not the present input."""
    view, before = domain.view, domain.plan_input
    followed = history.followed if history else None
    problem = None
    if history and followed and view.policy and view.policy.spec.mode == "Enact":
        if followed is history.latest and history.planned == snapshot.digest:
            problem = snapshot.problem
        elif before and before.plan is followed.plan:
            problem = before.problem
        else:
            problem = await asyncio.to_thread(problem_of, followed, view.objects)
    if followed and problem and _covers(problem, followed.plan):
        bursting = before.bursting if before and snapshot.blockers else snapshot.bursting
        same = before and before.plan is followed.plan and before.problem is problem
        if not (before and same and before.bursting == bursting):
            domain.plan_input = PlanInput(followed.plan, problem, bursting)
    else:
        domain.plan_input = None
    domain.notify()


def _covers(problem: Problem, plan: Plan) -> bool:
    """A revision of the first release stored no sites or links, and today's may lack some."""
    return (
        plan.usage.chains.keys() <= problem.chains.keys()
        and plan.usage.sites.keys() <= problem.sites.keys()
        and all((link.source, link.target) in problem.arcs for link in plan.usage.links)
    )
