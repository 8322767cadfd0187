"""Every plan is checked by `appraise` on its way out, so each solve here also tests validity."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from sfcplan.model.problem import Site
from sfcplan.model.settings import Algorithm, Effort, Settings
from sfcplan.solvers import solve
from sfcplan.solvers.search import annealing
from tests.problems import MS, chain, crowded, link, mixed, problem

QUICK = Settings(effort=Effort.QUICK)


@pytest.mark.parametrize("draw", [crowded, mixed])
@pytest.mark.parametrize("seed", range(25))
def test_search_is_never_behind_the_paper_nor_below_the_bound(seed, draw):
    case = draw(seed)
    ours, papers = solve(case, QUICK), solve(case, Settings(Algorithm.LCBC_DCA))

    def rank(plan):
        missing = [case.chains[entry.chain].priority for entry in plan.unplaced]
        return missing.count(5), missing.count(0), plan.cost.total

    assert rank(ours) <= rank(papers)
    assert ours.cost.lower_bound <= ours.cost.total
    assert papers.cost.lower_bound <= papers.cost.total


@pytest.mark.parametrize("draw", [crowded, mixed])
def test_workers_give_the_same_plan_on_any_number_of_threads(monkeypatch, draw):
    monkeypatch.setattr(annealing, "worker_count", lambda _flows: 4)
    case, plans = draw(3, chains=150, cores=(200, 500)), []
    for count in (1, 4):
        monkeypatch.setattr(annealing, "threads", lambda count=count: ThreadPoolExecutor(count))
        plans.append(solve(case, QUICK))
    assert plans[0] == plans[1]


def test_the_seed_and_nothing_else_varies_the_plan():
    case = crowded(5)
    reordered = replace(case, chains=dict(reversed(case.chains.items())), links=case.links[::-1])
    assert solve(case, QUICK) == solve(reordered, QUICK)
    assert solve(case, QUICK).instances != solve(case, replace(QUICK, seed=1)).instances


def test_a_plan_cut_short_is_whole_and_says_so():
    case = crowded(2, cores=(200, 300))
    hurried, finished = solve(case, replace(QUICK, time_limit_seconds=1e-9)), solve(case, QUICK)
    assert hurried.solver.cut_short
    assert not finished.solver.cut_short
    assert hurried.flows


def test_a_tight_latency_takes_the_dear_fast_path():
    slow = [link("a", via, ms=9) for via in "xyz"] + [link(via, "b", ms=9) for via in "xyz"]
    links = [*slow, link("a", "b", price=50), link("b", "c")]
    plan = solve(problem([chain("voice", [100], max_latency_ns=2 * MS)], links=links), QUICK)
    assert ("a", "b") in plan.paths


def test_the_base_load_is_committed_and_the_peak_bought_on_demand():
    site = Site("cloud", "b", 99, 1.0, on_demand_price=1.6, committed=True)
    plan = solve(problem([chain("video", [450, 450, 450, 900])], [site]), QUICK)
    assert plan.commitments == {"cloud": 2}


def test_cores_already_bought_are_used_before_cheaper_ones():
    bought = Site("bought", "b", 9, 5.0, on_demand_price=8.0, committed=True, committed_cores=4)
    plan = solve(problem([chain("video", [900])], [bought, Site("cheap", "b", 9, 1.0)]), QUICK)
    assert plan.instances[0].sites == ("bought",)


def test_free_cores_and_free_links_give_a_free_plan():
    free = problem([chain("x", [900, 1])], [Site("own", "a", 9, 0.0)], [link("a", "c", price=0)])
    assert solve(free, QUICK).cost.total == 0


def test_no_chains_give_an_empty_plan_that_still_pays_for_bought_cores():
    site = Site("cloud", "b", 9, 1.0, committed=True, committed_cores=3)
    plan = solve(problem([], [site], functions=(), intervals=2))
    assert (plan.instances, plan.cost.total) == ((), 6)


def test_many_tiny_flows_come_to_share_one_instance_beside_large_ones():
    sites = [Site(node, node, 99, 1.0) for node in "abc"]
    tiny = [chain(f"{node}{n}", [1, 1], node, node, ["ids"]) for node in "abc" for n in range(24)]
    # Only Search lets these two share, so its own plan is the one that is taken.
    large = [chain("day", [900, 0]), chain("night", [0, 900])]
    pinned = chain("pinned", [2, 2], "c", "c", ["ids"], allowed_sites=("c",))
    plan = solve(problem([*tiny, *large, pinned], sites))
    assert sorted(instance.function for instance in plan.instances) == ["firewall", "ids"]
