"""Exact: the paper's integer program on SRCBA's instance graph, warm-started by LCBC and DCA."""

from collections.abc import Callable

from sfcplan.model.plan import Plan, SolverNotes
from sfcplan.solvers.context import SolveContext
from sfcplan.solvers.exact.graph import instance_graph
from sfcplan.solvers.exact.refusals import refuse_too_large, refuse_what_it_cannot_take
from sfcplan.solvers.paper.heuristic import lcbc_dca

Observer = Callable[[float, float], None]
"""Is told of each better plan, the warm start first: the seconds since the call, and its cost."""


def exact(context: SolveContext, observe: Observer | None = None) -> Plan:
    """The best plan found within the time limit. Raises RefusedError where it cannot."""
    granted = context.deadline.seconds_left
    refuse_what_it_cannot_take(context.data.problem)
    start = lcbc_dca(context.data, context.deadline)
    graph = instance_graph(context.data, start)
    refuse_too_large(context.data, graph, context.settings.candidate_paths)

    # OR-Tools is slow to load, and a refusal should not wait for it.
    from sfcplan.solvers.exact.stages import Stages

    def improved(cost: float) -> None:
        if observe:
            observe(granted - context.deadline.seconds_left, cost)

    stages = Stages(context, graph, start, improved)
    stages.run()
    context.deadline.cut_short = not stages.proven
    notes = SolverNotes(proven=stages.proven, graph_bound=min(stages.bound, stages.cost))
    return context.plan(context.check(stages.best), notes)
