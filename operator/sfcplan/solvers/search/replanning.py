"""Chooses between a repair of the earlier plan and a plan from scratch."""

from sfcplan.model.plan import Plan, SolverNotes
from sfcplan.model.settings import Algorithm
from sfcplan.solvers.context import Candidate, SolveContext
from sfcplan.solvers.search.runs import FEW_FLOWS, from_scratch, repair, shortfall


def replan(context: SolveContext) -> Plan:
    """A fresh plan must save `replaceAbovePercent` in one cycle, and pay for what it disturbs."""
    repaired, notes = repair(context), _last_fresh_plan(context)
    if repaired and notes and not _may_be_beaten(context, repaired, notes):
        return context.plan(repaired, notes)
    fresh = from_scratch(context)
    rival = shortfall(context, fresh), fresh.appraisal.cost.total + fresh.disturbance_cost
    if repaired is None or rival < (shortfall(context, repaired), _to_beat(context, repaired)):
        return context.plan(fresh, SolverNotes(fresh_gap=context.gap(fresh)))
    gap, dearer = context.gap(fresh), fresh.disturbance_cost - repaired.disturbance_cost
    notes = SolverNotes(repaired=True, fresh_gap=gap, fresh_disturbance_cost=max(0.0, dearer))
    return context.plan(repaired, notes)


def _to_beat(context: SolveContext, repaired: Candidate) -> float:
    share = 1 - context.settings.replace_above_percent / 100
    return repaired.appraisal.cost.total * share + repaired.disturbance_cost


def _may_be_beaten(context: SolveContext, repaired: Candidate, notes: SolverNotes) -> bool:
    """A fresh plan is taken to come as near the bound as the last did, and to disturb as much."""
    if any(shortfall(context, repaired)[::2]) or not repaired.placed.all():
        return True
    bound = context.bound(repaired.placed).cost
    expected = bound * (1 + (notes.fresh_gap or 0)) + (notes.fresh_disturbance_cost or 0)
    return not bound or expected < _to_beat(context, repaired) - repaired.disturbance_cost


def _last_fresh_plan(context: SolveContext) -> SolverNotes | None:
    """The notes to hand on, if they still tell what a fresh plan would cost today.

    With few flows one takes only a moment, so it is always made.
    """
    data, settings, earlier = context.data, context.settings, context.earlier
    if not (earlier and isinstance(plan := earlier.layout, Plan)):
        return None
    notes = plan.solver
    then = plan.algorithm, notes.effort, notes.seed, plan.cycle.intervals
    is_alike = then == (Algorithm.SEARCH, settings.effort, settings.seed, data.intervals)
    if (
        not is_alike
        or notes.cut_short
        or notes.fresh_gap is None
        or len(data.tables.flows) < FEW_FLOWS
    ):
        return None
    cost = notes.fresh_disturbance_cost
    return SolverNotes(repaired=True, fresh_gap=notes.fresh_gap, fresh_disturbance_cost=cost)
