from dataclasses import replace

from sfcplan.model.problem import Site
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.solvers import solve
from tests.problems import FIREWALL, chain, link, problem

PAPER = Settings(Algorithm.LCBC_DCA)
SMALL_AND_CHEAP = [Site("cheap", "b", 4, 1.0), Site("dear", "b", 50, 4.0)]


def test_srcba_fills_an_instance_before_it_opens_another():
    plan = solve(problem([chain("x", [500]), chain("y", [500]), chain("z", [400])]), PAPER)
    serving = {flow.chain: flow.instances for flow in plan.flows}
    assert serving["z"] == serving["x"] != serving["y"]


def test_srcba_groups_flows_by_their_maxima_even_when_those_never_meet():
    opposite = problem([chain("day", [800, 0]), chain("night", [0, 800])])
    assert len(solve(opposite, PAPER).instances) == 2
    assert len(solve(opposite).instances) == 1


def test_lcbc_empties_the_dear_site_when_traffic_falls():
    plan = solve(problem([chain(name, [900, 200]) for name in "xy"], SMALL_AND_CHEAP), PAPER)
    assert plan.usage.sites["dear"].cores == (4, 0)


def test_dca_stays_put_when_a_move_costs_more_than_it_saves():
    functions = [replace(FIREWALL, deployment_cost=2)]
    chains = [chain(name, [900, 200]) for name in "xy"]
    plan = solve(problem(chains, SMALL_AND_CHEAP, functions=functions), PAPER)
    assert plan.usage.sites["dear"].cores == (4, 1)


def test_a_full_link_sends_traffic_down_the_next_of_k_paths():
    links = [link("a", "b", mbps=500), link("b", "c"), link("a", "d"), link("d", "b")]
    two = problem([chain("x", [400]), chain("y", [400])], links=links)
    assert {("a", "b"), ("a", "d", "b")} <= set(solve(two, PAPER).paths)
    assert len(solve(two, replace(PAPER, candidate_paths=1)).unplaced) == 1
