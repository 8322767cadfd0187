from dataclasses import replace
from fractions import Fraction

import pytest

from sfcplan.model.problem import Site
from sfcplan.model.settings import Algorithm, Effort, Settings
from sfcplan.solvers import solve
from tests.problems import FIREWALL, MS, chain, link, problem

QUICK = Settings(effort=Effort.QUICK)
BOTH = pytest.mark.parametrize(
    "settings", [QUICK, Settings(Algorithm.LCBC_DCA)], ids=["ours", "paper"]
)


def reasons(case, settings=QUICK):
    return {entry.chain: entry.reason for entry in solve(case, settings).unplaced}


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"max_latency_ns": MS}, "needs 1 ms; the nearest allowed site, middle, gives 2 ms"),
        ({"allowed_sites": ()}, "its siteSelector matches none of the 2 sites"),
        ({"allowed_sites": ("shut",)}, "every site it may use (1) is cordoned or has no cores"),
        ({"egress": "island"}, "no links join a and island to a site it may use"),
        (
            {"scale": Fraction(10**6)},
            "needs 2,000,000 cores at its peak; the sites it may use have 100",
        ),
    ],
)
def test_a_hopeless_chain_gets_its_cause_and_the_others_are_planned(rules, reason):
    sites = [Site("middle", "b", 100, 1.0), Site("shut", "a", 100, 1.0, cordoned=True)]
    links = [link("a", "b"), link("b", "c"), link("island", "islet")]
    case = problem([chain("bad", [450], **rules), chain("good", [450])], sites, links)
    assert reasons(case) == {"bad": reason}


@pytest.mark.parametrize(
    ("function", "rules", "reason"),
    [
        (
            {},
            {"standby": True},
            "its standby needs a second site, and firewall may use only middle",
        ),
        (
            {"allowed_sites": ()},
            {},
            "the siteSelector of firewall matches none of the 1 sites it may use",
        ),
        (
            {"latency_ns": MS},
            {"max_latency_ns": 2 * MS},
            "needs 2 ms; the nearest allowed site, middle, gives 3 ms, with 1 ms in its functions",
        ),
        (
            {"min_millicores": 4000, "overhead_millicores": 1500},
            {},
            "no site it may use can hold an instance of firewall, which needs 5.5 cores",
        ),
        (
            {"resources": (("example.com/vf", 3000),)},
            {},
            "no site it may use can hold an instance of firewall, which needs 3 of example.com/vf",
        ),
    ],
)
def test_a_rule_of_its_function_is_named_as_the_cause(function, rules, reason):
    sites = [Site("middle", "b", 5, 1.0, resources=(("example.com/vf", 2000),))]
    case = problem([chain("x", [450], **rules)], sites, functions=[replace(FIREWALL, **function)])
    assert reasons(case) == {"x": reason}


@BOTH
def test_a_resource_that_another_tenant_holds_is_named_as_the_cause(settings):
    device = (("example.com/vf", 1000),)
    chains = [chain("first", [10], tenant="red", priority=1), chain("late", [10], tenant="blue")]
    sites, function = (
        [Site("middle", "b", 9, 1.0, resources=device)],
        replace(FIREWALL, resources=device),
    )
    assert reasons(problem(chains, sites, functions=[function]), settings) == {
        "late": "an instance of firewall needs 1 of example.com/vf free at +00:00, "
        "which no site it may use has"
    }


@BOTH
def test_a_link_that_is_full_of_replies_is_named_as_the_cause(settings):
    chains = [
        chain("urgent", [400], "c", "a", priority=1),
        chain("late", [150], return_forecast="late"),
    ]
    case = problem(chains, links=[link("a", "b", mbps=500), link("b", "c")])
    assert reasons(case, settings) == {
        "late": "needs 150 Mbit/s from a site it may use to a at +00:00; "
        "the links have 100 Mbit/s free"
    }


@BOTH
def test_a_higher_priority_takes_the_room_even_from_two_lower_ones(settings):
    chains = [chain("x", [450]), chain("y", [450]), chain("urgent", [900], priority=1)]
    found = reasons(problem(chains, [Site("middle", "b", 4, 1.0)]), settings)
    assert found == dict.fromkeys("xy", "needs 2 cores at +00:00; the sites it may use have 0 free")


@BOTH
def test_a_chain_that_does_not_fit_whole_leaves_its_room_to_others(settings):
    chains = [
        chain("first", [900], priority=2),
        chain("large", [1800], priority=1),
        chain("x", [900]),
    ]
    assert list(reasons(problem(chains, [Site("middle", "b", 8, 1.0)]), settings)) == ["large"]


@BOTH
def test_a_full_link_is_named_as_the_cause(settings):
    chains = [chain("urgent", [400], priority=1), chain("late", [300])]
    case = problem(chains, links=[link("a", "b", mbps=500), link("b", "c")])
    assert reasons(case, settings) == {
        "late": "needs 300 Mbit/s from a to a site it may use at +00:00; "
        "the links have 100 Mbit/s free"
    }


def test_search_makes_room_where_sizing_at_the_maxima_finds_none():
    case = problem(
        [chain("day", [900, 0]), chain("night", [0, 800])], [Site("middle", "b", 7, 1.0)]
    )
    assert not reasons(case)
    assert list(reasons(case, Settings(Algorithm.LCBC_DCA))) == ["night"]
