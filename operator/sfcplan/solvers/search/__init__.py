"""Search: simulated annealing over the instance graph, each instance's sites and commitments."""

from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from sfcplan.model.plan import Layout, Plan, SolverNotes
from sfcplan.model.settings import Algorithm, Effort
from sfcplan.solvers.context import Candidate, SolveContext
from sfcplan.solvers.paper.heuristic import lcbc_dca
from sfcplan.solvers.search.admission import admit, keep_whole_chains
from sfcplan.solvers.search.annealing import anneal, threads
from sfcplan.solvers.search.renaming import inherit_names
from sfcplan.solvers.search.warm_start import adopt
from sfcplan.solvers.search.workspace import Workspace

_WORK = {Effort.QUICK: 400_000, Effort.NORMAL: 3_000_000, Effort.THOROUGH: 30_000_000}
"""For a single stop. A larger problem gets more in all, but less for each stop."""
_WORK_EXPONENT = 0.7
_RUNS = {Effort.QUICK: 1, Effort.NORMAL: 4, Effort.THOROUGH: 16}
"""Independent runs of a problem with few flows, where luck counts for more than length."""
_FEW_FLOWS = 100
"""Below this a fresh plan takes a moment, so it is always made for comparison."""


def search(context: SolveContext, start_from: Layout | None) -> Plan:
    if not len(context.data.tables.flows):
        return context.plan(context.check(lcbc_dca(context.data, context.deadline)))
    if start_from is None:
        return _as_fresh(context, _from_scratch(context))

    repaired = _repair(context, start_from)
    if repaired is None:
        return _as_fresh(context, _renamed(_from_scratch(context), start_from))
    fresh_gap = _known_fresh_gap(context, start_from)
    margin = context.settings.replace_above_percent / 100
    gap = _gap(context, repaired)
    if (
        gap is None
        or fresh_gap is None
        or not repaired.placed.all()
        or 1 + fresh_gap < (1 + gap) * (1 - margin)
    ):
        fresh = _from_scratch(context)
        missing, cost = _rank(context, repaired)
        if _rank(context, fresh) < (missing, cost * (1 - margin)):
            return _as_fresh(context, _renamed(fresh, start_from))
        fresh_gap = _gap(context, fresh)
    return context.plan(
        _renamed(repaired, start_from), SolverNotes(repaired=True, fresh_gap=fresh_gap)
    )


def _from_scratch(context: SolveContext) -> Candidate:
    # The paper's plan is a candidate, so that Search is never the dearer of the two.
    candidates = [context.check(lcbc_dca(context.data, context.deadline))]
    flows = len(context.data.tables.flows)
    runs = _RUNS[context.settings.effort] if flows < _FEW_FLOWS else 1
    context.bound(np.ones(flows, np.bool_))
    with threads() as pool:
        try:
            spaces = list(pool.map(partial(_run, context), range(runs)))
        except BaseException:
            context.deadline.stop()  # or Ctrl-C would wait for the runs to end
            raise
    candidates += (context.check(space.embedding) for space in spaces)
    return min(candidates, key=partial(_rank, context))


def _run(context: SolveContext, number: int) -> Workspace:
    space = _workspace(context, number)
    _complete(context, space, "Searching")
    return space


def _repair(context: SolveContext, earlier: Layout) -> Candidate | None:
    """None where no flow can stay as it was."""
    context.deadline.report("Repairing the earlier plan")
    space = _workspace(context, 0)
    adopt(space, earlier)
    if not space.placed.any():
        return None
    _complete(context, space, "Repairing the earlier plan")
    return context.check(space.embedding)


def _complete(context: SolveContext, space: Workspace, activity: str) -> None:
    """Places the flows that have no place. The others stay as they are."""
    loose = ~space.placed
    stops = loose[context.data.tables.stops["flow"][space.served]].sum()
    work = int(
        _WORK[context.settings.effort]
        * stops**_WORK_EXPONENT
        * (context.data.intervals / 8) ** 0.25
    )
    admit(space, np.flatnonzero(loose), work, context.deadline)
    anneal(space, np.flatnonzero(loose & space.placed), work, context.deadline, activity)
    # Annealing packs the instances tighter, which may have made room.
    keep_whole_chains(space, np.arange(len(loose)), context.deadline)


def _workspace(context: SolveContext, run: int) -> Workspace:
    dual_price = context.bound(np.ones(len(context.data.tables.flows), np.bool_)).core_price
    return Workspace(context.data, dual_price, context.settings.seed, run)


def _rank(context: SolveContext, candidate: Candidate) -> tuple[list[int], float]:
    """Lower is better: the unplaced chains of each priority from the highest, then the cost."""
    chains = context.data.problem.chains
    missing = Counter(chains[entry.chain].priority for entry in candidate.layout.unplaced)
    priorities = sorted({chain.priority for chain in chains.values()}, reverse=True)
    return [missing[priority] for priority in priorities], candidate.appraisal.cost.total


def _gap(context: SolveContext, candidate: Candidate) -> float | None:
    return replace(candidate.appraisal.cost, lower_bound=context.bound(candidate.placed).cost).gap


def _known_fresh_gap(context: SolveContext, earlier: Layout) -> float | None:
    """How near the bound a fresh plan came, if that still tells what one would cost today."""
    if not isinstance(earlier, Plan) or len(context.data.tables.flows) < _FEW_FLOWS:
        return None
    then = earlier.algorithm, earlier.solver.effort, earlier.solver.seed, earlier.cycle.intervals
    now = Algorithm.SEARCH, context.settings.effort, context.settings.seed, context.data.intervals
    return earlier.solver.fresh_gap if then == now and not earlier.solver.cut_short else None


def _as_fresh(context: SolveContext, candidate: Candidate) -> Plan:
    return context.plan(candidate, SolverNotes(fresh_gap=_gap(context, candidate)))


def _renamed(candidate: Candidate, earlier: Layout) -> Candidate:
    return replace(candidate, layout=inherit_names(candidate.layout, earlier))
