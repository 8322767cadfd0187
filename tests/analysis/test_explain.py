import json
from collections import Counter
from dataclasses import replace

import pytest

from benchmarks.scenarios import Scenario
from sfcplan.analysis.explain.alternatives import Rule
from sfcplan.analysis.explain.explanation import explain
from sfcplan.model.appraisal import InvalidPlanError
from sfcplan.model.plan import Flow, Instance
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.report.explain.document import as_json
from sfcplan.report.explain.terminal import as_table
from sfcplan.solvers import solve
from tests.report.plans import (
    CHEAP,
    DEAR,
    MARKUP_SHOWN,
    VIDEO,
    VOICE,
    link,
    marked_up,
    plan_of,
    priced,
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


def carried_out(problem, plan, chain, alternative):
    """The whole plan with the chain moved, sized from scratch and appraised."""
    paths = {path: number for number, path in enumerate(plan.paths)}
    flows = [flow for flow in plan.flows if flow.chain != chain.name]
    known = {each.name: (each.function, each.sites) for each in plan.instances}
    for names, detours in zip(alternative.instances, alternative.detours, strict=True):
        for name, function in zip(names, chain.functions, strict=True):
            known.setdefault(name, (function, (alternative.site,) * len(detours)))
        stay = [(problem.sites[alternative.site].node,)] * (len(names) - 1)
        hops = ((each.there.nodes, *stay, each.onward.nodes) for each in detours)
        routes = (tuple(paths.setdefault(path, len(paths)) for path in each) for each in hops)
        flows.append(Flow(chain.name, tuple(names), tuple(routes)))
    rates = {}
    for flow in flows:
        for name in flow.instances:
            rates.setdefault(name, []).append(problem.demands[flow.chain].rates_kbps)
    instances = []
    for name, carried in rates.items():
        function = problem.functions[known[name][0]]
        cores = (function.cores_needed(sum(column)) for column in zip(*carried, strict=True))
        instances.append(Instance(name, *known[name], tuple(cores)))
    unplaced = tuple(entry for entry in plan.unplaced if entry.chain != chain.name)
    return priced(problem, instances, flows, paths, unplaced)


@pytest.mark.parametrize("committed", [False, True])
def test_every_figure_is_what_the_appraisal_of_the_whole_plan_gives(committed):
    scenario = Scenario(chains=24, sites=4, site_cores=64, intervals=4, price_spread=2)
    scenario = replace(scenario, rules=True, time_zones=True, rate_scale=1.5, committed=committed)
    problem = scenario.problem()
    plan = solve(problem, Settings(Algorithm.LCBC_DCA))
    seen = Counter()
    for name, chain in problem.chains.items():
        explanation = explain(problem, plan, name)
        assert explanation.cost == pytest.approx(plan.usage.chains.get(name, 0))
        for each in explanation.alternatives:
            seen[each.rule] += 1
            if each.rule is None:
                moved = carried_out(problem, plan, chain, each)
                assert each.extra_cost == pytest.approx(
                    moved.cost.total - plan.cost.total, abs=1e-6
                )
            elif each.rule is Rule.SITE_CORES:
                with pytest.raises(InvalidPlanError, match=f"site {each.site} holds"):
                    carried_out(problem, plan, chain, each)
    assert min(seen[None], seen[Rule.SITE_CORES]) >= 5
