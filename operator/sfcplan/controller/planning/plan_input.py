"""Hands the burst loop the followed plan and its problem, to set traffic against."""

from sfcplan.controller.planning.revision_inputs import RevisionInputs
from sfcplan.controller.planning.snapshot import Snapshot
from sfcplan.controller.revisions.history import History
from sfcplan.controller.state.bursts import PlanInput
from sfcplan.controller.state.domain import Domain


async def share_plan_input(
    domain: Domain, snapshot: Snapshot, history: History | None, inputs: RevisionInputs
) -> None:
    policy, before = domain.view.policy, domain.plan_input
    followed, shared = history.followed if history else None, None
    if history and followed and policy and policy.spec.mode == "Enact":
        found = await inputs.of(followed, snapshot, history)
        if found.problem and found.complete:
            bursting = before.bursting if before and snapshot.blockers else snapshot.bursting
            shared = PlanInput(followed.plan, found.problem, bursting)
    if not (before and shared and _are_same(before, shared)):
        domain.plan_input = shared
    domain.notify()


def _are_same(old: PlanInput, new: PlanInput) -> bool:
    return old.plan is new.plan and old.problem is new.problem and old.bursting == new.bursting
