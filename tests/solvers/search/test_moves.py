"""The search keeps a running cost, move by move. The checker prices the plan from scratch."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from sfcplan.model.appraisal import appraise
from sfcplan.solvers.bound.lagrangian import lower_bound
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.core.embedding import to_layout
from sfcplan.solvers.search import loops
from sfcplan.solvers.search.admission import admit
from sfcplan.solvers.search.annealing import temperature_unit
from sfcplan.solvers.search.workspace import Workspace
from tests.problems import crowded, mixed

ONLY = {
    "exchange": loops.Mix(rebuilds=0.0, merges=0.0, reschedules=0.0),
    "rebuild": loops.Mix(rebuilds=1.0, merges=0.0, reschedules=0.0),
    "merge": loops.Mix(rebuilds=0.0, merges=1.0, reschedules=0.0),
    "reschedule": loops.Mix(rebuilds=0.0, merges=0.0, reschedules=1.0),
}


@cache
def priced(draw, seed):
    """A problem's data and dual prices, which take far longer than any move's trial."""
    problem = draw(seed, cores=(40, 120))

    def fixed_commitment(site):
        """Where it is cheaper to commit one more core than to buy it once, the search would."""
        once = site.on_demand_price or np.inf
        is_open = site.committed and once > site.reserved_price * problem.cycle.intervals
        return replace(site, committed_cores=site.cores) if is_open else site

    sites = {name: fixed_commitment(site) for name, site in problem.sites.items()}
    data = prepare(replace(problem, sites=sites), 3)
    bound = lower_bound(data, np.ones(len(data.tables.flows), np.bool_), Deadline(300))
    return data, bound.core_price


def filled(data, core_price):
    space = Workspace(data, core_price, seed=0, run=0)
    admit(space, np.arange(len(data.tables.flows)), 0, Deadline(300))
    return space


@pytest.mark.parametrize("draw", [crowded, mixed])
@pytest.mark.parametrize("move", ONLY)
def test_the_changes_that_a_move_books_add_up_to_the_checkers_difference(move, draw):
    changed = 0
    for seed in range(12):
        space = filled(*priced(draw, seed))
        problem, before = space.data.problem, to_layout(space.data, space.embedding)
        tariff = space.tariffs.as_billed(space.used, 0)
        worker = space.sole_worker(np.flatnonzero(space.placed), tariff)

        # So hot that most valid moves are kept, and the rest undone.
        loops.run(worker, space.running, 100_000, 5 * temperature_unit(space), ONLY[move])

        after = replace(to_layout(space.data, space.embedding), commitments=before.commitments)
        difference = appraise(problem, after).cost.total - appraise(problem, before).cost.total
        assert worker.counters["kept"][0] == pytest.approx(difference, abs=1e-6), seed
        changed += abs(difference) > 1e-6
    assert changed >= 6
