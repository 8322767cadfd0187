import json
from dataclasses import replace
from fractions import Fraction

import pytest

from sfcplan.analysis.explain.alternatives import Rule
from sfcplan.analysis.explain.explanation import explain
from sfcplan.report.explain.document import as_json
from sfcplan.report.explain.terminal import as_table
from tests.report.plans import (
    CHEAP,
    DEAR,
    FIREWALL,
    GIB,
    MARKUP_SHOWN,
    VIDEO,
    VOICE,
    link,
    marked_up,
    plan_of,
    real_problem,
    small_problem,
)
from tests.report.reading import printed

LINE = link("west", "middle"), link("middle", "east")
SPUR = replace(DEAR, node="spur")


def at_dear(problem, **others):
    explanation = explain(problem, plan_of(problem, video="cheap", **others), "video")
    (alternative,) = explanation.alternatives
    return alternative


def test_it_tells_sites_paths_and_cost_through_the_day():
    problem = small_problem()
    lines = printed(as_table(explain(problem, plan_of(problem, video=("cheap", "dear")), "video")))
    assert {
        "Its share of the cost is 103.60 USD per 24h cycle, 3,151.17 per month.",
        "#1 west [cheap: firewall] > middle > east 2 ms",
        "#2 west > middle [dear: firewall] > east 2 ms",
        "00:00 #1 100 Mbps 12.00 2.40 5.00 19.40",
        "12:00 #2 300 Mbps 72.00 7.20 5.00 84.20",
        "cheap no rule: the solver left this saving -46.00 -1,399.17",
        "dear costs more +2.00 +60.83",
    } <= set(lines)


@pytest.mark.parametrize(
    ("problem", "rule", "detail"),
    [
        (
            small_problem(chains=[replace(VIDEO, allowed_sites=("cheap",))]),
            Rule.SITE_SELECTOR,
            "the site's labels do not match",
        ),
        (
            small_problem([CHEAP, replace(DEAR, cordoned=True)]),
            Rule.CORDONED,
            "the site takes no instances",
        ),
        (small_problem([CHEAP, SPUR]), Rule.UNREACHABLE, "no links join spur and west"),
        (
            small_problem(
                [CHEAP, SPUR],
                [replace(VIDEO, max_latency_ns=3_999_000)],
                links=[*LINE, link("middle", "spur")],
            ),
            Rule.MAX_LATENCY,
            "takes at least 4 ms; may take 3.999 ms",
        ),
        (
            small_problem([CHEAP, SPUR], links=[*LINE, link("middle", "spur", 1, 299_999)]),
            Rule.LINK_CAPACITY,
            "middle to spur lacks room at 12:00, and no other candidate path will do",
        ),
        (
            small_problem([CHEAP, replace(DEAR, cores=2)]),
            Rule.SITE_CORES,
            "needs 3 cores at 12:00, with 2 free",
        ),
        (
            small_problem(firewall=replace(FIREWALL, allowed_sites=("cheap",))),
            Rule.SITE_SELECTOR,
            "the site's labels do not match for function firewall",
        ),
        (
            small_problem(
                [CHEAP, SPUR],
                [replace(VIDEO, max_latency_ns=4_000_000)],
                links=[*LINE, link("middle", "spur")],
                firewall=replace(FIREWALL, latency_ns=500_000),
            ),
            Rule.MAX_LATENCY,
            "takes at least 4.5 ms, 0.5 ms of it in its functions; may take 4 ms",
        ),
        (
            small_problem(
                [CHEAP, SPUR],
                [replace(VIDEO, return_forecast="day", return_scale=Fraction(1, 10))],
                links=[*LINE, link("middle", "spur", 1, 329_999)],
            ),
            Rule.LINK_CAPACITY,
            "middle to spur lacks room for the return traffic at 12:00, "
            "and no other candidate path will do",
        ),
        (
            small_problem(
                [CHEAP, replace(DEAR, cores=3)], firewall=replace(FIREWALL, overhead_millicores=100)
            ),
            Rule.SITE_CORES,
            "needs 3.1 cores, overhead included, at 12:00, with 3 free",
        ),
        (
            small_problem(
                [CHEAP, replace(DEAR, resources=(("memory", GIB),))],
                firewall=replace(FIREWALL, resources=(("memory", 2 * GIB),)),
            ),
            Rule.SITE_RESOURCES,
            "needs 2Gi of memory at 00:00, with 1Gi free",
        ),
        (
            small_problem(firewall=replace(FIREWALL, movable=False)),
            Rule.MOVABLE,
            "video-0 cannot leave cheap",
        ),
    ],
)
def test_a_site_that_is_closed_names_its_rule(problem, rule, detail):
    alternative = at_dear(problem)
    assert (alternative.rule, alternative.detail) == (rule, detail)


def test_a_site_is_open_when_every_limit_is_met_exactly():
    problem = small_problem(
        [CHEAP, replace(SPUR, cores=3)],
        [replace(VIDEO, max_latency_ns=4_000_000)],
        links=[
            link(*ends, 1, 300_000) for ends in (*(e.between for e in LINE), ("middle", "spur"))
        ],
    )
    alternative = at_dear(problem)
    assert (alternative.rule, alternative.extra_cost) == (None, pytest.approx(48 + 9.6))


def test_a_full_link_is_passed_by_at_the_price_of_the_other_path():
    links = [*LINE, link("middle", "spur", 1, 100_000), link("west", "spur", 4)]
    alternative = at_dear(small_problem([CHEAP, SPUR], links=links))
    # By night the spur adds 2 to the price of 0.1 Gbit/s; by day the bypass adds 8 to 0.3.
    assert alternative.extra_cost == pytest.approx(48 + 12 * (2 * 0.1 + 8 * 0.3))


def test_spare_capacity_in_anothers_instance_costs_no_core():
    problem = small_problem(chains=[VIDEO, VOICE], mbps=(50, 50))
    alternative = at_dear(problem, voice="dear")
    assert (alternative.instances, alternative.extra_cost) == ([["voice-0"]], pytest.approx(-24))


def test_an_unplaced_chain_gets_its_reason_and_each_sites():
    problem = small_problem([replace(CHEAP, cores=2)])
    explanation = explain(problem, plan_of(problem), "video")
    assert "Unplaced: no room" in printed(as_table(explanation))
    document = json.loads(as_json(explanation))
    assert (document["unplaced"], document["intervals"]) == ("no room", [])
    assert [each["excludedBy"] for each in document["alternatives"]] == ["siteCores"]


def test_users_text_stays_text():
    lines = printed(as_table(explain(*marked_up(), "video")))
    assert lines[0] == f"video: from {MARKUP_SHOWN} to east through firewall"
    assert f"#1 {MARKUP_SHOWN} [cheap: firewall] > middle > east 2 ms" in lines


def test_it_shows_the_standby_return_traffic_and_fees():
    problem = real_problem()
    explanation = explain(problem, plan_of(problem, video="cheap"), "video")
    assert {
        "Shares instances only within tenant acme. Has a standby, which keeps to other sites.",
        "#2 standby west > middle [dear: firewall] > east 2 ms",
        "from route traffic return cores bandwidth moves fees cost",
        "00:00 #1, #2 100 Mbps 10 Mbps 96.00 5.28 0.00 24.00 125.28",
        "dear standby: its standby runs there",
        "far costs more +48.00 +1,460.00",
    } <= set(printed(as_table(explanation)))
    night = json.loads(as_json(explanation))["intervals"][0]
    assert (night["returnKbps"], night["cost"]["fees"]) == (10_000, 24)
    assert [route["standby"] for route in night["routes"]] == [False, True]


def test_another_tenants_instance_is_no_spare_capacity():
    chains = [VIDEO, replace(VOICE, tenant="acme")]
    roomy, full = (
        at_dear(small_problem([CHEAP, site], chains, mbps=(50, 50)), voice="dear")
        for site in (DEAR, replace(DEAR, cores=1))
    )
    assert (roomy.rule, roomy.detail) == (None, "may not share other tenants' instances")
    assert roomy.extra_cost == full.extra_cost == pytest.approx(24)
    assert full.rule is Rule.TENANT
    assert full.detail.endswith("instances, so needs 1 core at 00:00, with 0 free")


def test_whole_machines_are_priced_and_named():
    alternative = at_dear(small_problem([CHEAP, replace(DEAR, machine_cores=4)]))
    assert (alternative.rule, alternative.detail) == (None, "rents 1 more machine of 4 cores")
    assert alternative.extra_cost == pytest.approx(24 * 4 * 2 - 48)


def test_an_unplaced_chain_is_priced_with_its_standby_and_needs_a_site_for_it():
    problem = real_problem()
    best = explain(problem, plan_of(problem), "video").alternatives[0]
    assert (best.site, best.detail) == ("cheap", "with its standby at dear")
    assert best.extra_cost == pytest.approx(plan_of(problem, video="cheap").cost.total)

    problem = small_problem([CHEAP, replace(DEAR, cores=2)], [replace(VIDEO, standby=True)])
    found = explain(problem, plan_of(problem), "video").alternatives
    assert {each.site: (each.rule, each.extra_cost) for each in found} == {
        "cheap": (Rule.STANDBY, None),
        "dear": (Rule.SITE_CORES, None),
    }
