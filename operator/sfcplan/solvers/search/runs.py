"""The runs of the search: several from nothing, or one that repairs the earlier plan."""

from collections import Counter
from functools import partial

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.model.settings import Effort
from sfcplan.solvers.context import Candidate, SolveContext
from sfcplan.solvers.paper.heuristic import lcbc_dca
from sfcplan.solvers.search.admission import admit, keep_whole_chains
from sfcplan.solvers.search.annealing import anneal, threads
from sfcplan.solvers.search.machines import choose_machines
from sfcplan.solvers.search.warm_start import adopt
from sfcplan.solvers.search.workspace import Workspace

_WORK = {Effort.QUICK: 400_000, Effort.NORMAL: 2_700_000, Effort.THOROUGH: 30_000_000}
"""For a single stop. A larger problem gets more in all, but less for each stop."""
_WORK_EXPONENT = 0.7
_RUNS = {Effort.QUICK: 1, Effort.NORMAL: 4, Effort.THOROUGH: 16}
"""Independent runs of a problem with few flows, where luck counts for more than length."""
FEW_FLOWS = 100


def from_scratch(context: SolveContext) -> Candidate:
    """Of an earlier plan, only the instances that cannot move are kept."""
    data = context.data
    # The paper's plan is a candidate, so that Search is never the dearer of the two.
    papers = context.check(lcbc_dca(data, context.deadline, context.earlier), rename=True)
    runs = _RUNS[context.settings.effort] if len(data.tables.flows) < FEW_FLOWS else 1
    context.dual_prices()
    with threads() as pool:
        try:
            spaces = list(pool.map(partial(_run, context), range(runs)))
        except BaseException:
            context.deadline.stop()  # or Ctrl-C would wait for the runs to end
            raise
    ours = (context.check(space.embedding, rename=True) for space in spaces)
    return min(
        papers, *ours, key=lambda each: (shortfall(context, each), each.appraisal.cost.total)
    )


def repair(context: SolveContext) -> Candidate | None:
    """Places the flows that the earlier plan no longer serves. None where that is all of them."""
    assert context.earlier
    context.deadline.report("Repairing the earlier plan")
    space = Workspace(context.data, context.dual_prices(), context.settings.seed, 0)
    adopt(space, context.earlier)
    if not space.placed.any():
        return None
    _improve(context, space, ~space.placed, "Repairing the earlier plan")
    return context.check(space.embedding, rename=True)


def shortfall(context: SolveContext, candidate: Candidate) -> list[int]:
    """What no saving makes up for. Lower is better, and the first entry counts most.

    It is the unplaced chains of each priority, and the disturbed instances that cannot move. To
    keep those outweighs a chain of their own priority, but not one of a higher priority.
    """
    chains = context.data.problem.chains
    missing = Counter(chains[entry.chain].priority for entry in candidate.layout.unplaced)
    uprooted = Counter(chains[name].priority for name in candidate.uprooted)
    priorities = sorted({chain.priority for chain in chains.values()}, reverse=True)
    return [count for level in priorities for count in (uprooted[level], missing[level])]


def _run(context: SolveContext, number: int) -> Workspace:
    space = Workspace(context.data, context.dual_prices(), context.settings.seed, number)
    if context.earlier and context.earlier.has_pins:
        adopt(space, context.earlier)
    _improve(context, space, np.ones_like(space.placed), "Searching")
    return space


def _improve(context: SolveContext, space: Workspace, loose: Array, activity: str) -> None:
    """Places the loose flows as well as it can. The others stay as they are."""
    data, deadline = context.data, context.deadline
    stops = loose[data.tables.stops["flow"][space.served]].sum()
    work = int(
        _WORK[context.settings.effort] * stops**_WORK_EXPONENT * (data.intervals / 8) ** 0.25
    )
    if len(data.tables.egress) and space.tariffs.is_rounded.any():
        work = work * 2 // 3  # each step then takes that much longer
    admit(space, np.flatnonzero(loose), work, deadline)
    flows = np.flatnonzero(loose & space.placed)
    anneal(space, flows, work, deadline, activity)
    choose_machines(space, flows, work, deadline)
    # Annealing packs the instances tighter, which may have made room.
    keep_whole_chains(space, np.arange(len(loose)), deadline)
