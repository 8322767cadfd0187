"""One layout, priced by hand, and then spoilt in every way that a plan can be wrong."""

from dataclasses import replace

import pytest

from sfcplan.model.appraisal import InvalidPlanError, appraise
from sfcplan.model.plan import Flow, Instance, Layout, Unplaced
from sfcplan.model.problem import Site
from tests.problems import MS, chain, link, problem

WEST = Site("west", "a", 10, 1.0, egress_per_gb=0.01)
MIDDLE = Site("middle", "b", 10, 2.0, on_demand_price=3.0, committed=True)
FIREWALL = Instance("firewall-0", "firewall", ("west", "middle"), (2, 1))
IDS = Instance("ids-0", "ids", ("middle", "middle"), (6, 2))
FLOW = Flow("video", ("firewall-0", "ids-0"), ((0, 1, 3), (1, 2, 3)))
LAYOUT = Layout(
    commitments={"middle": 3},
    instances=(FIREWALL, IDS),
    flows=(FLOW,),
    paths=(("a",), ("a", "b"), ("b",), ("b", "c")),
)


def case(west=WEST, middle=MIDDLE, mbps=None, **rules):
    video = chain("video", [400, 100], functions=["firewall", "ids"], **rules)
    return problem([video], [west, middle], [link("a", "b", 2, mbps=mbps), link("b", "c", 5)])


def test_each_part_of_the_cost_is_what_the_rules_give():
    cost = appraise(case(), LAYOUT).cost
    assert cost.cores == pytest.approx(2 * 1 + 2 * (3 * 2) + 3 * 3)
    assert cost.bandwidth == pytest.approx(0.4 * (2 + 5 + 450 * 0.01) + 0.1 * (2 + 5))
    assert cost.deployment == 2  # there, and back at the wrap of the cycle
    assert cost.total == pytest.approx(cost.cores + cost.bandwidth + cost.deployment)


def test_intervals_and_chains_each_add_up_to_the_total():
    result = appraise(case(), LAYOUT)
    per_interval = [
        part.cores + part.bandwidth + part.deployment for part in result.usage.intervals
    ]
    assert sum(per_interval) == pytest.approx(result.cost.total)
    assert result.usage.chains["video"] == pytest.approx(result.cost.total)
    assert result.usage.sites["middle"].cores == (6, 3)


def test_limits_may_be_met_exactly():
    exact = case(middle=replace(MIDDLE, cores=6), mbps=400, max_latency_ns=2 * MS)
    assert appraise(exact, LAYOUT).cost == appraise(case(), LAYOUT).cost


@pytest.mark.parametrize(
    ("spoilt", "fault"),
    [
        (case(middle=replace(MIDDLE, cores=5)), "site middle holds 6 cores and has 5"),
        (case(west=replace(WEST, cordoned=True)), "site west holds 2 cores and is cordoned"),
        (case(middle=replace(MIDDLE, committed_cores=4)), "4 are bought"),
        (case(middle=replace(MIDDLE, on_demand_price=None)), "sells none on demand"),
        (case(middle=replace(MIDDLE, committed=False)), "takes no commitment"),
        (case(mbps=399), "link a to b carries 400000 kbit/s and takes 399000"),
        (case(max_latency_ns=2 * MS - 1), "chain video takes 2 ms"),
        (case(allowed_sites=("middle",)), "chain video may not use site west"),
    ],
)
def test_a_broken_limit_is_named(spoilt, fault):
    with pytest.raises(InvalidPlanError, match=fault):
        appraise(spoilt, LAYOUT)


def test_an_instance_that_is_not_movable_keeps_its_site():
    rooted = {name: replace(each, movable=False) for name, each in case().functions.items()}
    with pytest.raises(InvalidPlanError) as raised:
        appraise(replace(case(), functions=rooted), LAYOUT)
    assert raised.value.faults == (
        "instance firewall-0 moves, and function firewall is not movable",
    )


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"instances": (replace(FIREWALL, cores=(1, 1)), IDS)}, "it needs 2"),
        ({"instances": (replace(FIREWALL, cores=(5, 1)), IDS)}, "may have 4"),
        ({"instances": (replace(FIREWALL, sites=("west",)), IDS)}, "does not cover"),
        ({"instances": (replace(FIREWALL, sites=("west", "mars")), IDS)}, "no site mars"),
        ({"instances": (FIREWALL, IDS, IDS)}, "2 instances are named ids-0"),
        ({"flows": ()}, "has 0 flows and needs 1"),
        ({"flows": (FLOW, replace(FLOW, chain="ghost"))}, "no chain ghost"),
        ({"unplaced": (Unplaced("video", "no room"),)}, "has 1 flows and needs 0"),
        ({"flows": (replace(FLOW, instances=FLOW.instances[::-1]),)}, "does not pass through"),
        ({"flows": (replace(FLOW, routes=((0, 1, 3), (1, 2, -1))),)}, "lacks a path"),
        ({"flows": (replace(FLOW, routes=((0, 1, 3), (0, 2, 3))),)}, "does not join"),
        ({"paths": (*LAYOUT.paths, ("a", "c"))}, "does not follow the links"),
    ],
)
def test_a_malformed_layout_is_named(change, fault):
    with pytest.raises(InvalidPlanError, match=fault):
        appraise(case(), replace(LAYOUT, **change))
