"""Search: simulated annealing over the instance graph, each instance's sites and commitments."""

from dataclasses import replace

from sfcplan.model.plan import Plan, SolverNotes
from sfcplan.solvers.context import SolveContext
from sfcplan.solvers.paper.heuristic import lcbc_dca
from sfcplan.solvers.search.replanning import replan
from sfcplan.solvers.search.runs import FEW_FLOWS, from_scratch


def search(context: SolveContext) -> Plan:
    if not len(context.data.tables.flows):
        return context.plan(context.check(lcbc_dca(context.data, context.deadline)))
    if context.earlier:
        plan = replan(context)
    else:
        fresh = from_scratch(context)
        plan = context.plan(fresh, SolverNotes(fresh_gap=context.gap(fresh)))
    if len(context.data.tables.flows) < FEW_FLOWS:
        return plan
    return replace(plan, solver=replace(plan.solver, dual_prices=context.hourly_dual_prices()))
