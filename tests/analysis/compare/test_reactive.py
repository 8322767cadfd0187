"""The reactive yardstick."""

from dataclasses import astuple, replace
from fractions import Fraction

import numpy as np
import pytest

from sfcplan.model.appraisal import appraise
from sfcplan.model.problem import Site
from sfcplan.solvers import RefusedError
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.embedding import to_layout
from sfcplan.solvers.paper.reactive import steady_choices
from tests.analysis.compare.examples import one_site, react
from tests.problems import mixed
from tests.solvers.exact.triangles import triangle


@pytest.mark.parametrize(
    ("hours", "core_hours"),
    [
        (6, 6 * (8 + 2 + 4 + 1)),
        (Fraction(1, 60), 6 * (8 + 2 + 4 + 1)),
        (12, 12 * (8 + 4)),
        (7, 7 * (8 + 4 + 4) + 3 * 1),
        (30, 24 * 8),
    ],
)
def test_each_step_rents_for_the_forecasts_peak_within_it(hours, core_hours):
    reaction = react(one_site([8, 2, 4, 1]), hours, ratio=3)
    assert reaction.cost.total == pytest.approx(3 * core_hours)
    assert reaction.rent_if_reserved == pytest.approx(core_hours)


def test_a_forecast_that_repeats_is_followed_each_time():
    assert react(one_site([8, 2], repeats=4), 3, ratio=1).cost.total == pytest.approx(24 * 5)


def test_cores_already_bought_are_paid_for_and_used_first():
    reaction = react(one_site([8, 2, 4, 1], committed=True, committed_cores=3), 6, ratio=2)
    assert reaction.cost.total == pytest.approx(24 * 3 + 2 * 6 * (5 + 1))


@pytest.mark.parametrize(("move_cost", "moves"), [(5.9, 2), (6.1, 0)])
def test_it_moves_only_where_one_step_repays_the_move(move_cost, moves):
    problem = one_site([8, 2])
    problem = replace(
        problem,
        sites={**problem.sites, "small": Site("small", "a", 2, 0.5)},
        functions={"fw": replace(problem.functions["fw"], deployment_cost=move_cost)},
    )
    reaction = react(problem, 3, ratio=2)  # the small site saves 2 cores × 1 × 3 hours
    assert reaction.moves == moves
    assert reaction.cost.deployment == pytest.approx(moves * move_cost)


def test_the_first_cycle_does_not_count_where_later_ones_differ():
    running = np.array([[5, 5], [np.inf, 1], [4.5, 3]])
    switching = 1 - np.eye(3)
    assert steady_choices(running, switching).tolist() == [2, 1]


def checked_reaction(problem, hours):
    """It reacts at 1.5 times the reserved prices, and the checker prices its choices."""
    reaction = react(problem, hours, ratio=1.5)
    dearer = {
        name: replace(site, reserved_price=1.5 * site.reserved_price)
        for name, site in problem.sites.items()
    }
    steps = problem.cycle.period_seconds // (3600 * hours)
    stepwise = replace(problem, sites=dearer).with_intervals(steps)
    whole = reaction.embeddings[0]._replace(
        site=np.hstack([each.site for each in reaction.embeddings]),
        choice=np.hstack([each.choice for each in reaction.embeddings]),
    )
    layout = to_layout(prepare(stepwise, 3), whole)
    assert astuple(reaction.cost) == pytest.approx(astuple(appraise(stepwise, layout).cost))
    assert reaction.moves == len(list(layout.moves()))
    assert reaction.unplaced == {each.chain for each in layout.unplaced}
    return reaction


def test_its_choices_are_a_valid_plan_of_the_same_cost():
    rules = "tight_links", "latency", "selectors", "egress_fees"
    reactions = [checked_reaction(triangle(seed, *rules, peaks=6), 2) for seed in range(25)]
    assert any(each.moves for each in reactions)


def test_that_holds_under_the_rules_of_real_functions_and_bills():
    reactions = []
    for problem in map(mixed, range(20)):
        sites = {
            n: replace(s, committed=False, committed_cores=0) for n, s in problem.sites.items()
        }
        reactions.append(checked_reaction(replace(problem, sites=sites), 1))
    assert any(each.moves and each.cost.fees for each in reactions)


def test_too_many_steps_are_refused():
    with pytest.raises(RefusedError, match=r"86,400 steps.*less often"):
        react(one_site([8, 2]), Fraction(1, 3600), ratio=2)
