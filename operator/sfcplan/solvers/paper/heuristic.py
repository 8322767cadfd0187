"""The paper's heuristic as a whole: SRCBA, then LCBC in each interval, then DCA."""

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.core.earlier import EarlierPlan
from sfcplan.solvers.core.embedding import Embedding, Sizing, size_instances
from sfcplan.solvers.core.evaluation import evaluate
from sfcplan.solvers.core.tables import NONE
from sfcplan.solvers.paper.dca import dca
from sfcplan.solvers.paper.lcbc import Lcbc
from sfcplan.solvers.paper.srcba import srcba


def lcbc_dca(
    data: ProblemData, deadline: Deadline, earlier: EarlierPlan | None = None
) -> Embedding:
    """Like the paper, it decides as if every core cost its site's reserved price."""
    deadline.report("Building the instance graph (SRCBA)")
    maximum = srcba(data, earlier)
    lcbc = Lcbc(data, maximum, data.core_price)
    candidates = [maximum]
    for interval in range(data.intervals):
        if deadline.expired():
            break
        deadline.report("Embedding each interval (LCBC)", interval / data.intervals)
        candidates.append(lcbc.embed(data.tables.rates.columns([interval])))
    deadline.report("Choosing the sequence (DCA)")
    return cheapest_sequence(data, candidates)


def cheapest_sequence(data: ProblemData, candidates: list[Embedding]) -> Embedding:
    """Strings embeddings of one column, and of one instance graph, together into a cycle."""
    sizing = size_instances(data, candidates[0], data.tables.rates)
    uses = [evaluate(data, each, data.tables.rates, sizing) for each in candidates]
    running = [
        np.where(use.fits, data.core_price @ use.cores + use.bandwidth, np.inf) for use in uses
    ]
    sequence, _ = dca(np.array(running), switching_costs(data, candidates, sizing))
    return Embedding(
        instance=candidates[0].instance,
        site=np.hstack([candidates[number].site for number in sequence]),
        choice=np.hstack([candidates[number].choice for number in sequence]),
        carried=np.column_stack([uses[number].carried[:, t] for t, number in enumerate(sequence)]),
    )


def switching_costs(data: ProblemData, candidates: list[Embedding], sizing: Sizing) -> Array:
    """[from, to]: the deployment cost between embeddings of one column."""
    used = sizing.function != NONE
    move_cost = data.tables.functions["move_cost"][sizing.function[used]]
    sites = np.array([candidate.site[used, 0] for candidate in candidates])
    return np.array([((sites != row) * move_cost).sum(axis=1) for row in sites])
