"""Which revision becomes active: the latest, or the one that the policy approves."""

import asyncio

from sfcplan.api.policy import PolicySpec
from sfcplan.controller.planning.readiness import Readiness
from sfcplan.controller.planning.snapshot import Snapshot
from sfcplan.controller.revisions.history import History
from sfcplan.controller.revisions.names import names_input
from sfcplan.controller.revisions.revision import Revision, UnreadableRevisionError
from sfcplan.model.appraisal import InvalidPlanError, appraise
from sfcplan.model.disturbance import uprooted
from sfcplan.model.problem import Problem


async def activate(spec: PolicySpec, snapshot: Snapshot, history: History) -> Readiness | None:
    """Set the history's active revision. Where an approval is refused, say why."""
    if spec.approval == "Automatic":
        history.active = history.latest or history.active
        return None
    if spec.approved_revision is None:
        return None
    kept = history.resolve(spec.approved_revision)
    name = kept or spec.approved_revision
    if history.active and history.active.name == name:
        return None
    # A repair depends on the plans before it, which Git does not hold. Git does hold the input.
    is_fresh_start = history.active is None and history.planned == snapshot.digest
    if kept is None and is_fresh_start and names_input(name, snapshot.declared):
        await history.rebuild(name)
        return None
    try:
        revision = await history.load(name)
    except UnreadableRevisionError as error:
        return Readiness.stalled("RevisionNotFound", f'spec.approvedRevision: "{name}": {error}')
    assert snapshot.problem
    fits = revision is history.latest and history.planned == snapshot.digest
    if not fits and (mismatch := await asyncio.to_thread(_mismatch, revision, snapshot.problem)):
        message = f'spec.approvedRevision: "{name}" does not fit the present input: {mismatch}'
        return Readiness.stalled("RevisionInvalid", message)
    history.active = revision
    # The one that still waits was made from another plan, and may not keep what cannot move.
    if (pending := history.pending) and uprooted(revision.plan, pending.plan, snapshot.problem):
        history.withdraw_latest()
    return None


def _mismatch(revision: Revision, problem: Problem) -> str | None:
    if revision.plan.cycle != problem.cycle:
        return "it was made for another cycle"
    try:
        appraise(problem, revision.plan)
    except InvalidPlanError as error:
        return str(error)
    return None
