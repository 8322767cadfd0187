import json
from dataclasses import replace

import pytest

from sfcplan.analysis.cost_limit import CostLimit
from sfcplan.analysis.diff import Amount, Diff, Effect, Relocation, overlaps
from sfcplan.model.cycle import Cycle
from sfcplan.report.diff.comment import compose
from sfcplan.report.diff.document import as_json
from sfcplan.report.diff.terminal import as_table
from tests.report.plans import (
    CHEAP,
    COMMITTED,
    DAYS_PER_MONTH,
    DEAR,
    VIDEO,
    VOICE,
    link,
    plan_of,
    real_problem,
    small_problem,
)
from tests.report.reading import printed

BASE = plan_of(small_problem(), video="cheap")
BOTH = small_problem(chains=[VIDEO, VOICE])
BACKED = plan_of(real_problem(), video="cheap", standby="dear")
BYPASS = link("west", "middle"), link("middle", "east"), link("west", "east", price=0.5)


def test_a_plan_does_not_differ_from_itself():
    assert not Diff(BASE, BASE).changed


def test_a_relocation_names_its_sites_its_time_and_its_price():
    diff = Diff(BASE, plan_of(small_problem(), video=("cheap", "dear")))
    assert diff.relocations == [Relocation("cheap", "dear", (1,), ["video-0"])]
    assert diff.moves == (0, 2)
    assert [(chain.leaves, chain.joins) for chain in diff.chains] == [(["cheap"], ["dear"])]
    # Three cores at 1 more for 12 hours, and two moves at 5.
    assert diff.per_cycle.change == pytest.approx(46)
    assert diff.per_month.change == pytest.approx(46 * DAYS_PER_MONTH)
    assert [each.change / DAYS_PER_MONTH for each in diff.components.values()] == pytest.approx(
        [36, 0, 10, 0]
    )


def test_more_traffic_shows_as_a_larger_commitment_and_a_resize():
    old, new = (
        plan_of(small_problem([COMMITTED], mbps=mbps), video="cheap")
        for mbps in ((100, 300), (200, 400))
    )
    diff = Diff(old, new)
    assert [(site.commitment, site.peak_cores) for site in diff.sites] == [((1, 2), (3, 4))]
    assert (diff.resized, diff.relocated) == (["video-0"], [])


def test_a_site_that_comes_or_goes_is_listed_even_if_idle():
    diff = Diff(BASE, plan_of(small_problem([CHEAP, replace(DEAR, name="new")]), video="cheap"))
    assert {site.name: site.peak_cores for site in diff.sites} == {
        "dear": (0, None),
        "new": (None, 0),
    }


@pytest.mark.parametrize(
    ("old", "new", "fates"),
    [
        (BASE, plan_of(BOTH, video="cheap", voice="dear"), {"voice": Effect.ADDED}),
        (plan_of(BOTH, video="cheap", voice="dear"), BASE, {"voice": Effect.REMOVED}),
        (plan_of(BOTH, video="cheap"), BASE, {"voice": Effect.REMOVED}),
        (BASE, plan_of(BOTH, video="cheap"), {"voice": Effect.UNPLACED}),
        (plan_of(BOTH), plan_of(BOTH, video="cheap"), {"video": Effect.PLACED}),
        (BASE, plan_of(small_problem(), video="dear"), {"video": Effect.MOVED}),
        (BASE, plan_of(small_problem(links=BYPASS), video="cheap"), {"video": Effect.REROUTED}),
        (BASE, plan_of(small_problem(mbps=(100, 900)), video="cheap"), {"video": Effect.REPRICED}),
    ],
)
def test_each_chain_that_changes_gets_its_fate(old, new, fates):
    assert {chain.name: chain.effect for chain in Diff(old, new).chains} == fates


def test_the_order_of_flows_and_paths_is_no_change():
    old = plan_of(BOTH, video="cheap", voice="dear")
    assert not Diff(old, plan_of(BOTH, voice="dear", video="cheap")).changed


def test_the_same_day_in_finer_intervals_moves_nothing():
    old = plan_of(small_problem(), video=("cheap", "dear"))
    finer = small_problem(mbps=(100, 100, 300, 300))
    diff = Diff(old, plan_of(finer, video=("cheap", "cheap", "dear", "dear")))
    assert (diff.per_month.change, diff.chains, diff.relocated, diff.resized) == (0, [], [], [])
    assert diff.changed


def test_a_week_of_the_same_days_costs_the_same_per_month():
    week = small_problem(mbps=(100, 300) * 7, cycle=Cycle(168 * 3600, 14))
    diff = Diff(BASE, plan_of(week, video="cheap"))
    assert (diff.per_month.change, diff.resized) == (0, [])
    assert diff.per_cycle.share == pytest.approx(6)


def test_intervals_are_compared_wherever_they_overlap():
    assert overlaps(Cycle(intervals=2), Cycle(intervals=3)) == [(0, 0), (0, 1), (1, 1), (1, 2)]


@pytest.mark.parametrize(
    ("limit", "old", "new", "exceeded"),
    [
        ("5%", 200, 210.01, True),
        (" 10 % ", 0.3, 0.33, False),
        ("10", 200, 210, False),
        ("9.5", 200, 210, True),
        ("0", 0.3, 0.1 + 0.2, False),
        ("0%", 200, 100, False),
        ("500%", 0, 1, True),
    ],
)
def test_a_limit_is_exceeded_only_by_a_larger_rise(limit, old, new, exceeded):
    assert CostLimit.parse(limit).is_exceeded_by(Amount(old, new)) is exceeded


@pytest.mark.parametrize("text", ["", "nan", "-5%", "1,500", "$20", "5%%"])
def test_a_limit_that_is_in_doubt_is_refused(text):
    with pytest.raises(ValueError, match="neither a percentage"):
        CostLimit.parse(text)


def test_json_holds_the_figures_unrounded_and_no_percentage_of_nothing():
    document = json.loads(as_json(Diff(plan_of(small_problem()), BASE), [CostLimit.parse("1")]))
    assert document["aboveLimit"] is document["changed"] is True
    cost = {"old": 0, "new": pytest.approx(57.6), "change": pytest.approx(57.6), "percent": None}
    assert document["costPerCycle"] == cost
    assert [(each["leaves"], each["joins"]) for each in document["chains"]] == [([], ["cheap"])]
    assert document["instances"]["added"] == ["video-0"]


def test_a_dearer_licence_shows_as_fees_and_disturbs_nothing():
    diff = Diff(BACKED, plan_of(real_problem(per_instance_hour=2), video="cheap"))
    assert "fees 1,460.00 2,920.00 +1,460.00 +100.0%" in printed(as_table(compose(diff)))
    assert (diff.disturbed, diff.resized, diff.sites) == ([], [], [])


@pytest.mark.parametrize(
    ("working", "standby", "change", "disturbed"),
    [
        ("cheap", "far", (Effect.STANDBY_CHANGED, ["dear"], ["far"]), ["video-standby-0"]),
        ("dear", "cheap", (Effect.MOVED, ["cheap"], ["dear"]), ["video-0", "video-standby-0"]),
    ],
)
def test_a_standby_is_compared_with_the_standby(working, standby, change, disturbed):
    diff = Diff(BACKED, plan_of(real_problem(), video=working, standby=standby))
    assert [(chain.effect, chain.leaves, chain.joins) for chain in diff.chains] == [change]
    disturbance = json.loads(as_json(diff))["disturbance"]
    assert disturbance == {"instances": disturbed, "flows": len(disturbed)}


def test_flows_that_trade_instances_at_one_site_are_a_disturbance():
    old = plan_of(BOTH, video="cheap", voice="cheap")
    one, other = old.flows
    flows = replace(one, instances=other.instances), replace(other, instances=one.instances)
    lines = printed(as_table(compose(Diff(old, replace(old, flows=flows)))))
    assert "The change disturbs 2 instances and 2 flows." in lines


def test_a_resize_within_the_rented_cores_shows_in_those_held():
    problem = real_problem()
    busier = replace(problem, forecasts=small_problem(mbps=(100, 330)).forecasts)
    diff = Diff(BACKED, plan_of(busier, video="cheap"))
    assert "cheap none 4 3.4 → 3.8 0.00" in printed(as_table(compose(diff)))
    assert diff.resized == ["video-0", "video-standby-0"]
