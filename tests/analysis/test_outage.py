"""The plan that stands in while sites are lost, and what it means for each chain."""

from dataclasses import replace

import pytest

from sfcplan.analysis.outage.layouts import (
    flows_through,
    sites_used,
    with_immovables_of,
    with_names_of,
)
from sfcplan.analysis.outage.repair import plan_around
from sfcplan.analysis.outage.results import SiteLoss
from sfcplan.model.appraisal import appraise
from sfcplan.model.disturbance import disturbed_chains
from sfcplan.model.problem import Site
from sfcplan.model.settings import Effort, Settings
from sfcplan.solvers import solve
from tests.problems import FIREWALL, chain, mixed, problem

QUICK = Settings(effort=Effort.QUICK)
FULL = [900]  # takes a whole firewall, of four cores


def sites(**cores):
    """Each is dearer than the one before."""
    return [Site(name, "b", count, 1.0 + n) for n, (name, count) in enumerate(cores.items())]


def where(plan, standby=False):
    site = {each.name: each.sites[0] for each in plan.instances}
    return {f.chain: site[f.instances[0]] for f in plan.flows if f.standby == standby}


def planned_at(case, **places):
    """The case's plan with each chain at the site given, as if that had been the cheapest."""
    chains = {n: replace(c, allowed_sites=tuple(places[n].split())) for n, c in case.chains.items()}
    return solve(replace(case, chains=chains), QUICK)


def lose(case, plan, site):
    stand_in = plan_around(case, QUICK, plan, [site])
    return stand_in, SiteLoss.of(site, case, plan, stand_in)


def test_a_chain_that_works_is_not_moved_to_save_money_or_for_an_equal():
    case = problem([chain(name, FULL) for name in "xyz"], sites(lost=8, cheap=4, dear=4))
    plan = planned_at(case, x="lost", y="lost", z="dear")

    stand_in, loss = lose(case, plan, "lost")

    (repaired,), (left_out,) = loss.repaired, loss.left_out
    assert where(stand_in) == {repaired: "cheap", "z": "dear"}
    assert left_out.reason.startswith("without lost: needs 4 cores")
    assert not loss.displaced


def test_an_instance_keeps_its_name_for_the_flow_that_stays_though_more_have_left():
    case = problem([chain(name, [100]) for name in "xyz"], sites(lost=8, other=8))
    plan = planned_at(case, x="other", y="other", z="other")
    (kept,) = plan.instances
    # Two flows came to it by way of the lost site, and now take it with them to a new instance.
    far = replace(kept, name="far", sites=("lost",))
    x, *leaving = plan.flows
    flows = (x, *(replace(flow, instances=(kept.name, "far")) for flow in leaving))
    earlier = replace(plan, instances=(kept, far), flows=flows)
    new = replace(kept, name="new")
    renamed = replace(plan, instances=(kept, new), flows=(replace(x, instances=("new",)), *leaving))

    named = with_names_of(renamed, earlier, ["lost"])

    assert [flow.instances for flow in named.flows] == [(kept.name,), ("new",), ("new",)]


def test_a_higher_priority_takes_the_room_of_the_lowest_even_where_that_is_dearer():
    levels = {"gold": 9, "silver": 5, "bronze": 0}
    chains = [chain(name, FULL, priority=level) for name, level in levels.items()]
    case = problem(chains, sites(lost=4, cheap=4, dear=4))
    plan = planned_at(case, gold="lost", silver="cheap", bronze="dear")

    stand_in, loss = lose(case, plan, "lost")

    assert where(stand_in) == {"gold": "dear", "silver": "cheap"}
    assert [each.chain for each in loss.left_out] == ["bronze"]


def test_a_chain_that_gives_up_its_room_is_placed_elsewhere():
    gold = chain("gold", FULL, priority=9, allowed_sites=("lost", "near"))
    case = problem([gold, chain("bronze", FULL)], sites(lost=4, near=4, far=4))

    stand_in, loss = lose(case, planned_at(case, gold="lost", bronze="near"), "lost")

    assert where(stand_in) == {"gold": "near", "bronze": "far"}
    assert (loss.repaired, loss.displaced) == (("gold",), ("bronze",))


@pytest.mark.parametrize(("spare", "protected"), [(8, True), (4, False)])
def test_a_new_standby_never_costs_another_chain_its_service(spare, protected):
    chains = [chain("gold", FULL, priority=9, standby=True), chain("bronze", FULL)]
    case = problem(chains, sites(one=8, two=4, spare=spare))
    plan = planned_at(case, gold="one two", bronze="one")
    if where(plan)["gold"] == "two":  # either way round costs the same
        plan = replace(plan, flows=tuple(_swapped(flow, "gold") for flow in plan.flows))

    stand_in, loss = lose(case, plan, "one")

    assert (loss.saved, loss.repaired, loss.left_out) == (("gold",), ("bronze",), ())
    assert loss.unprotected == (() if protected else ("gold",))
    assert where(stand_in, standby=protected)["gold"] == "two", "its twin stays where it is"


def _swapped(flow, name):
    return replace(flow, standby=not flow.standby) if flow.chain == name else flow


def test_commitments_stay_as_bought_and_the_rest_is_rented_on_demand():
    committed = [replace(s, committed=True, on_demand_price=5.0) for s in sites(lost=4, other=4)]
    case = problem([chain("x", FULL)], committed)

    stand_in, loss = lose(case, solve(case, QUICK), "lost")

    assert stand_in.commitments == {"lost": 4, "other": 0}
    assert loss.extra_cost == 4 * 5.0


def test_on_the_way_back_only_what_cannot_move_stays_where_the_outage_put_it():
    nat = replace(FIREWALL, name="nat", movable=False)
    both = chain("x", FULL, functions=("firewall", "nat"))
    case = problem([both], sites(lost=8, other=8), functions=(FIREWALL, nat))
    plan = solve(case, QUICK)
    stand_in, loss = lose(case, plan, "lost")

    back = solve(case, QUICK, with_immovables_of(plan, stand_in, case))

    assert loss.uprooted == ("x",)
    assert {each.function: each.sites for each in back.instances} == {
        "firewall": ("lost",),
        "nat": ("other",),
    }


@pytest.mark.parametrize("seed", range(3))
def test_under_every_rule_only_a_higher_priority_disturbs_a_chain_that_did_not_use_the_site(seed):
    case = mixed(seed, chains=8, cores=(16, 40))
    plan = solve(case, QUICK)
    for site in sorted(sites_used(plan))[:1]:
        stand_in, loss = lose(case, plan, site)

        bare = {name: replace(case.chains[name], standby=False) for name in loss.unprotected}
        checked = appraise(replace(case, chains={**case.chains, **bare}), stand_in)
        assert checked.cost.total == pytest.approx(plan.cost.total + loss.extra_cost)
        assert site not in sites_used(stand_in)
        hit = {key.chain for key in flows_through(plan, [site])}
        harmed = disturbed_chains(plan, stand_in) | {each.chain for each in loss.left_out}
        highest = max(case.chains[name].priority for name in hit)
        assert all(case.chains[name].priority < highest for name in harmed - hit)
