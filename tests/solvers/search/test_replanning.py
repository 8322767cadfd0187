from dataclasses import replace
from fractions import Fraction

import pytest

from sfcplan.model.plan import Disturbance
from sfcplan.model.problem import Site
from sfcplan.model.settings import Effort, Settings
from sfcplan.solvers import solve
from sfcplan.solvers.bound.duals import DualPrices
from tests.problems import FIREWALL, chain, crowded, link, problem

QUICK = Settings(effort=Effort.QUICK)
NEVER_REPLACE = replace(QUICK, replace_above_percent=100)
WEST, EAST = Site("west", "a", 600, 1.0), Site("east", "c", 600, 1.0)


def coasts(*more, sites=(WEST, EAST), count=60):
    """Half of the chains stay in the west, and half in the east."""
    chains = [
        chain(f"{node}-{n}", [100 + 9 * n, 300], node, node, ["firewall", "ids"])
        for node in "ac"
        for n in range(count)
    ]
    return problem([*chains, *more], list(sites), [link("a", "b", 9), link("b", "c", 9)])


def sites_of(plan):
    return {instance.name: instance.sites for instance in plan.instances}


@pytest.fixture(scope="module")
def earlier():
    return solve(coasts(), QUICK)


def test_an_unchanged_problem_keeps_its_plan(earlier):
    again = solve(coasts(), QUICK, earlier)
    assert (again.instances, again.flows) == (earlier.instances, earlier.flows)
    assert again.solver.repaired


def test_a_new_chain_disturbs_no_other_and_needs_no_fresh_plan(earlier):
    activities = []
    grown = coasts(chain("new", [500, 500], functions=["firewall", "ids"]))
    plan = solve(grown, QUICK, earlier, lambda activity, _: activities.append(activity))
    assert sites_of(earlier).items() <= sites_of(plan).items()
    kept = [flow.instances for flow in plan.flows if flow.chain != "new"]
    assert kept == [flow.instances for flow in earlier.flows]
    assert "Searching" not in activities


def test_a_removed_chain_moves_nothing(earlier):
    plan = solve(coasts(count=59), NEVER_REPLACE, earlier)
    assert sites_of(plan).items() <= sites_of(earlier).items()


@pytest.mark.parametrize(
    ("east", "most"),
    [([replace(EAST, cordoned=True)], 0), ([], 0), ([replace(EAST, cores=100)], 100)],
    ids=["cordoned", "deleted", "shrunk"],
)
def test_a_site_that_loses_cores_is_emptied_and_the_other_is_left_alone(earlier, east, most):
    plan = solve(coasts(sites=[replace(WEST, cores=1200), *east]), NEVER_REPLACE, earlier)
    assert not plan.unplaced
    assert max(earlier.usage.sites["east"].cores) > 100
    assert sum(each.cores[0] for each in plan.instances if each.sites[0] == "east") <= most
    in_the_west = {name: sites for name, sites in sites_of(earlier).items() if "east" not in sites}
    assert in_the_west.items() <= sites_of(plan).items()


@pytest.mark.parametrize(
    ("price", "move_cost", "site"),
    [(0.99, 0, "old"), (0.97, 0, "rival"), (0.75, 1, "old"), (0.7, 1, "rival"), (0, 1000, "old")],
)
def test_a_fresh_plan_must_save_its_share_and_pay_for_what_it_disturbs(price, move_cost, site):
    def priced(price):
        sites = [Site("old", "b", 9, 1.0), Site("rival", "b", 9, price)]
        links, function = (
            [link("a", "b", 0), link("b", "c", 0)],
            replace(FIREWALL, deployment_cost=move_cost),
        )
        return problem([chain("x", [900])], sites, links, [function])

    plan, moved = solve(priced(price), QUICK, solve(priced(2.0), QUICK)), site == "rival"
    assert sites_of(plan) == {"firewall-0": (site,)}
    assert plan.solver.disturbance == Disturbance(moved, moved, moved * move_cost)


def test_a_large_saving_is_noticed_on_a_large_problem_too(earlier):
    plan = solve(coasts(sites=[WEST, EAST, Site("bargain", "a", 600, 0.5)]), QUICK, earlier)
    assert not plan.solver.repaired
    assert max(plan.usage.sites["west"].cores) == 0


def test_an_urgent_newcomer_displaces_a_lower_priority():
    sites = [Site("middle", "b", 4, 1.0)]
    first = solve(problem([chain("x", [900])], sites), QUICK)
    both = problem([chain("x", [900]), chain("urgent", [900], priority=1)], sites)
    assert [entry.chain for entry in solve(both, NEVER_REPLACE, first).unplaced] == ["x"]


@pytest.mark.parametrize("seed", range(12))
def test_a_repair_is_no_dearer_under_full_links_and_survives_any_change(seed):
    case = crowded(seed, cores=(60, 150))
    first = solve(case, QUICK)
    again = solve(case, NEVER_REPLACE, first)
    assert len(again.unplaced) < len(first.unplaced) or again.cost.total <= first.cost.total + 1e-9

    heavier = {name: replace(each, scale=Fraction(3, 2)) for name, each in case.chains.items()}
    for changed in (replace(case, chains=heavier), crowded(seed + 100)):
        assert solve(changed, NEVER_REPLACE, first).flows


def test_a_chain_that_never_fits_does_not_unsettle_the_others():
    sites = [replace(WEST, cores=60), EAST]
    rivals = [
        chain(name, [9000, 0], "a", "a", allowed_sites=("west",), priority=9) for name in "xy"
    ]
    case = coasts(*rivals, sites=sites, count=20)
    first = solve(case, QUICK)
    assert len(first.unplaced) == 1
    assert solve(case, replace(NEVER_REPLACE, seed=1), first).instances == first.instances


def test_a_shrunk_link_sheds_the_lower_priority_without_a_fresh_plan():
    def narrowed(mbps):
        chains = [chain("high", [300], priority=9), chain("low", [300])]
        return problem(chains, links=[link("a", "b", mbps=mbps), link("b", "c")])

    plan = solve(narrowed(400), NEVER_REPLACE, solve(narrowed(700), QUICK))
    assert [entry.chain for entry in plan.unplaced] == ["low"]
    assert plan.solver.repaired


def test_a_plan_for_other_intervals_is_not_called_a_repair(earlier):
    assert not solve(coasts().with_intervals(1), NEVER_REPLACE, earlier).solver.repaired


def test_a_new_tenant_does_not_inherit_the_instance_of_one_who_has_left():
    def names(tenant, earlier=None):
        plan = solve(problem([chain(tenant, [450], tenant=tenant)]), QUICK, earlier)
        return plan, [instance.name for instance in plan.instances]

    red, before = names("red")
    assert (before, names("blue", red)[1]) == (["firewall-0"], ["firewall-1"])


@pytest.mark.parametrize(("west_price", "recalled"), [(1.0, True), (0.5, False)])
def test_a_replan_reuses_the_bounds_prices_while_they_prove_as_much(
    west_price, recalled, monkeypatch
):
    def scarce(*more, price=1.0):
        return coasts(
            *more, sites=[replace(WEST, cores=200, reserved_price=price), replace(EAST, cores=1200)]
        )

    earlier, steps, adjust = solve(scarce(), QUICK), [], DualPrices.adjust
    assert max(earlier.solver.dual_prices["west"]) > WEST.reserved_price
    grown = scarce(chain("new", [10, 10]), price=west_price)
    afresh = solve(grown, QUICK).cost.lower_bound
    monkeypatch.setattr(DualPrices, "adjust", lambda *given: steps.append(1) or adjust(*given))
    assert solve(grown, QUICK, earlier).cost.lower_bound == pytest.approx(afresh, rel=0.002)
    assert (not steps) == recalled
