from dataclasses import replace

import pytest

from sfcplan.model.settings import Algorithm, Effort, Settings
from sfcplan.solvers import solve
from tests.problems import chain, problem, tiny, with_real_rules
from tests.solvers.exhaustive import cheapest


def tiny_with_real_rules(seed):
    """Twins count among the four stops that can be tried in full."""
    case = with_real_rules(tiny(seed), seed)
    while sum(len(c.functions) * (1 + c.standby) for c in case.chains.values()) > 4:
        case = replace(case, chains=dict(list(case.chains.items())[1:]))
    return case


@pytest.mark.parametrize("draw", [tiny, tiny_with_real_rules])
@pytest.mark.parametrize("seed", range(30))
def test_search_finds_the_optimum_and_the_bound_stays_below_it(seed, draw):
    case = draw(seed)
    optimum, plan = cheapest(case), solve(case, Settings(effort=Effort.QUICK))
    if optimum is None:
        assert plan.unplaced
    else:
        assert not plan.unplaced
        assert plan.cost.total == pytest.approx(optimum, rel=1e-9)
        assert 0 < plan.cost.lower_bound <= optimum


def test_the_bound_counts_the_cores_lost_to_rounding():
    # Three flows that cannot share an instance need 3 cores each, though 6.7 would carry them.
    plan = solve(problem([chain(name, [500]) for name in "xyz"]), Settings(Algorithm.LCBC_DCA))
    assert plan.cost.cores == 9
    assert plan.cost.lower_bound == pytest.approx(plan.cost.total)
