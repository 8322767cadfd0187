"""Exact against brute force."""

from dataclasses import replace
from fractions import Fraction

import pytest

from sfcplan.model.cycle import Cycle
from sfcplan.model.demand import Forecast
from sfcplan.model.problem import Chain, Function, Link, Node, Problem, Site
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.solvers import solve
from tests.solvers.exact.brute_force import least_cost
from tests.solvers.exact.triangles import NODES, RULES, triangle

EXACT, HEURISTIC = Settings(Algorithm.EXACT), Settings(Algorithm.LCBC_DCA)


@pytest.mark.parametrize("rules", [(), *((rule,) for rule in RULES), RULES], ids="+".join)
def test_it_proves_the_cost_that_brute_force_finds(rules):
    beats_heuristic = rule_binds = False
    for seed in range(12):
        problem = triangle(seed, *rules)
        plan = solve(problem, EXACT)
        least = pytest.approx(least_cost(problem, plan), rel=1e-6)
        assert (plan.cost.total, plan.solver.graph_bound) == (least, least), seed
        assert plan.solver.proven
        assert not plan.solver.cut_short
        beats_heuristic = beats_heuristic or solve(problem, HEURISTIC).cost.total != least
        rule_binds = rule_binds or least_cost(triangle(seed), plan) != least
    # Otherwise the warm start alone, or a program without the rule, would have passed.
    assert beats_heuristic
    assert rule_binds == bool(rules)


@pytest.mark.parametrize(("capacity", "detoured"), [(1_000_001, []), (1_000_000, [400_000])])
def test_one_kbps_too_many_sends_the_smaller_flow_round(capacity, detoured):
    rates = {"large": 600_001, "small": 400_000}
    problem = Problem(
        sites={"x": Site("x", "b", 8, 1)},
        functions={"fw": Function("fw", 2_000_000, 4)},
        nodes={name: Node(name) for name in NODES},
        links=(Link(("a", "b"), 1, 1, 1, capacity), *(Link((n, "c"), 1, 1, 1) for n in "ab")),
        forecasts={"flat": Forecast((Fraction(1),))},
        chains={n: Chain(n, "a", "b", ("fw",), "flat", Fraction(r)) for n, r in rates.items()},
        cycle=Cycle(intervals=1),
    )
    plan = solve(problem, EXACT)
    round_c = [flow for flow in plan.flows if "c" in plan.paths[flow.routes[0][0]]]
    assert [rates[flow.chain] for flow in round_c] == detoured
    assert plan.solver.proven


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_the_unit_of_money_does_not_matter(factor):
    problem = triangle(9)
    scaled = replace(
        problem,
        sites={
            name: replace(site, reserved_price=site.reserved_price * factor)
            for name, site in problem.sites.items()
        },
        functions={
            name: replace(function, deployment_cost=function.deployment_cost * factor)
            for name, function in problem.functions.items()
        },
        links=tuple(replace(link, price=link.price * factor) for link in problem.links),
    )
    plan = solve(scaled, EXACT)
    assert plan.solver.proven
    assert plan.cost.total / factor == pytest.approx(least_cost(problem, plan))


def test_a_prohibitive_price_costs_no_precision():
    problem = triangle(9)
    dear = Site("dear", "a", 9, reserved_price=1e12)
    plan = solve(replace(problem, sites={**problem.sites, "dear": dear}), EXACT)
    assert plan.solver.proven
    assert plan.cost.total == pytest.approx(least_cost(problem, plan))


def test_intervals_with_the_same_traffic_give_the_optimum_of_one_long_interval():
    problem = triangle(9, "tight_links", intervals=2)
    plan = solve(problem.with_intervals(12), EXACT)
    assert plan.solver.proven
    assert plan.cost.total == pytest.approx(least_cost(problem, plan))
