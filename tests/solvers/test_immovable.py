"""A replan keeps the name, the site and the flows of an instance that cannot move."""

import random
from dataclasses import replace

import pytest

from sfcplan.model.problem import Site
from sfcplan.model.settings import Algorithm, Effort, Settings
from sfcplan.solvers import solve
from tests.problems import FIREWALL, IDS, chain, link, mixed, problem

EAGER = Settings(effort=Effort.QUICK, replace_above_percent=0)
BOTH = pytest.mark.parametrize(
    "settings", [EAGER, Settings(Algorithm.LCBC_DCA)], ids=["ours", "paper"]
)
FIXED = replace(FIREWALL, movable=False, deployment_cost=0)
HOME, BARGAIN = Site("home", "b", 40, 1.0), Site("bargain", "b", 40, 0.1)


def case(sites, *chains):
    chains = chains or [chain("x", [450, 450], functions=["firewall", "ids"])]
    functions = FIXED, replace(IDS, deployment_cost=0)
    return problem(list(chains), sites, [link("a", "b", 0), link("b", "c", 0)], functions)


def sites_of(plan):
    return {each.name: set(each.sites) for each in plan.instances}


def fixed_stops(plan, problem):
    instances = {each.name: each for each in plan.instances}
    return {
        (key, stage): (name, instances[name].sites)
        for key, flow in plan.flows_by_key().items()
        for stage, name in enumerate(flow.instances)
        if not problem.functions[instances[name].function].movable
    }


@BOTH
def test_the_rest_of_a_chain_follows_a_bargain_and_the_fixed_instance_stays(settings):
    plan = solve(case([HOME, BARGAIN]), settings, solve(case([HOME]), settings))
    assert sites_of(plan) == {"firewall-0": {"home"}, "ids-0": {"bargain"}}


@BOTH
@pytest.mark.parametrize("seed", range(12))
def test_no_change_of_prices_disturbs_it(seed, settings):
    def repriced(site):
        factor = rng.choice([0.01, 1, 100])
        on_demand = site.on_demand_price and site.on_demand_price * factor
        return replace(site, reserved_price=site.reserved_price * factor, on_demand_price=on_demand)

    rng, before = random.Random(seed), mixed(seed)
    before = replace(before, functions={**before.functions, "firewall": FIXED})
    after = replace(before, sites={name: repriced(each) for name, each in before.sites.items()})
    earlier = solve(before, settings)
    kept = fixed_stops(earlier, before).items()
    assert kept
    assert kept <= fixed_stops(solve(after, settings, earlier), after).items()
    assert not kept <= fixed_stops(solve(after, settings), after).items()


@BOTH
@pytest.mark.parametrize(
    "edited",
    [
        chain("x", [900, 100], functions=["firewall", "ids"]),
        chain("x", [450, 450], functions=["ids", "firewall"]),
        chain("x", [450, 450], "c", "a", functions=["firewall"], standby=True),
    ],
    ids=["more traffic", "another order", "a standby"],
)
def test_an_edit_of_its_chain_leaves_it_alone(edited, settings):
    plan = solve(case([HOME, BARGAIN], edited), settings, solve(case([HOME]), settings))
    assert sites_of(plan)["firewall-0"] == {"home"}
    assert "firewall-0" in plan.flows[0].instances


@BOTH
@pytest.mark.parametrize(
    "home", [[], [replace(HOME, cordoned=True)], [replace(HOME, cores=1)]], ids=str
)
def test_it_moves_where_the_rules_forbid_it_to_stay(home, settings):
    plan = solve(case([*home, BARGAIN]), settings, solve(case([HOME]), settings))
    assert list(sites_of(plan).values()) == [{"bargain"}, {"bargain"}]
    assert plan.solver.disturbance.instances == 2


@BOTH
@pytest.mark.parametrize(("priority", "site", "unplaced"), [(0, "home", 1), (1, "bargain", 0)])
def test_only_a_higher_priority_may_take_its_room(priority, site, unplaced, settings):
    small, resident = replace(HOME, cores=4), chain("x", [900])
    newcomer = chain("a", [900], allowed_sites=("home",), priority=priority)
    earlier = solve(case([small], resident), settings)
    plan = solve(case([small, BARGAIN], resident, newcomer), settings, earlier)
    assert (sites_of(plan)[plan.flows[-1].instances[0]], len(plan.unplaced)) == ({site}, unplaced)


@BOTH
@pytest.mark.parametrize(
    "edited", [chain("x", [850]), chain("x", [300], tenant="red")], ids=["grown", "another tenant"]
)
def test_the_edited_chain_leaves_a_shared_instance_and_the_others_stay(edited, settings):
    others = chain("y", [300]), chain("z", [300])
    earlier = solve(case([HOME], chain("x", [300]), *others), settings)
    plan = solve(case([HOME, BARGAIN], edited, *others), settings, earlier)
    assert [flow.instances for flow in plan.flows] == [("firewall-1",), *[("firewall-0",)] * 2]
