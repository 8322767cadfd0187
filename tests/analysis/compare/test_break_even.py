"""The price ratio from which planning ahead pays."""

from functools import partial

import pytest

from benchmarks.paper.scenarios import Nsfnet
from sfcplan.analysis.compare.breakeven import at_ratio, break_even
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.solvers import solve
from tests.analysis.compare.examples import one_site, react

HEURISTIC = Settings(Algorithm.LCBC_DCA)


def ratio_of(problem, hours):
    react_at = partial(react, problem, hours)
    return break_even(problem, solve(problem, HEURISTIC), react_at(2), react_at)


def test_on_a_schedule_it_is_the_cores_reserved_over_the_cores_needed():
    assert ratio_of(one_site([8, 2, 4, 1]), 6) == pytest.approx(2 * (8 + 4) / (8 + 2 + 4 + 1))


def test_a_commitment_with_nothing_on_demand_covers_the_peak_all_day():
    assert ratio_of(one_site([8, 2, 4, 1], committed=True), 6) == pytest.approx(4 * 8 / 15)


@pytest.mark.parametrize("stated", [1.1, 5])
def test_commitments_follow_the_ratio_whatever_price_is_stated(stated):
    problem = one_site([8, 6, 4, 3], committed=True, on_demand_price=stated)
    # Below a ratio of 2 the plan commits 4: 4 × 4 + 2 × 4 × ratio = (8 + 6 + 4 + 3) × ratio.
    assert ratio_of(problem, 6) == pytest.approx(16 / 13)


def test_a_plan_that_wins_at_equal_prices_breaks_even_at_one():
    assert ratio_of(one_site([8, 2, 4, 1], intervals=4), 24) == 1


def test_there_is_none_where_reacting_needs_no_core_on_demand():
    assert ratio_of(one_site([8, 2], committed=True, committed_cores=8), 6) is None


def test_run_again_at_that_ratio_both_cost_the_same():
    problem = Nsfnet(chains=80, alpha=2, bandwidth_price=0.01).problem()
    ratio = ratio_of(problem, 1)
    planned = solve(at_ratio(problem, ratio), HEURISTIC).cost.total
    assert ratio > 1.05
    assert react(problem, 1, ratio).cost.total == pytest.approx(planned, rel=1e-3)
