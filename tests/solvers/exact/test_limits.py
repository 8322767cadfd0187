"""Exact when time runs out, when the problem is too large, and when there is nothing to do."""

import signal
import subprocess
import sys
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from benchmarks.paper.scenarios import Nsfnet, Small
from benchmarks.scenarios import to_yaml
from sfcplan.cli.app import app
from sfcplan.model.problem import Site
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.solvers import RefusedError, solve
from sfcplan.solvers.context import SolveContext
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.exact import exact
from tests.problems import FIREWALL, chain, problem
from tests.solvers.exact.triangles import triangle

EXACT = Settings(Algorithm.EXACT)


@pytest.mark.parametrize("seconds", [1e-6, 1])
def test_at_the_time_limit_it_returns_its_best_plan_unproven(seconds):
    plan = solve(Small(alpha=2).problem(), replace(EXACT, time_limit_seconds=seconds))
    assert plan.solver.cut_short
    assert plan.solver.proven is False
    assert not plan.unplaced
    assert 0 < plan.cost.lower_bound <= plan.solver.graph_bound < plan.cost.total


def test_an_observer_sees_the_warm_start_and_then_each_better_plan():
    case, seen = triangle(9), []
    plan = exact(
        SolveContext(prepare(case, 3), EXACT, Deadline(300)), lambda *each: seen.append(each)
    )
    seconds, costs = zip(*seen, strict=True)
    assert costs[0] == solve(case, Settings(Algorithm.LCBC_DCA)).cost.total
    assert costs[0] > costs[-1] == plan.cost.total
    assert list(costs) == sorted(set(costs), reverse=True)
    assert list(seconds) == sorted(seconds)


def test_a_large_problem_is_refused_before_any_work():
    activities = []
    with pytest.raises(RefusedError, match=r"too large for Exact.*Search"):
        solve(Nsfnet().problem(), EXACT, progress=lambda *each: activities.append(each))
    assert not activities


def test_the_choice_of_paths_counts_towards_the_size():
    problem = Small().problem().with_intervals(24)
    tight = tuple(replace(link, capacity_kbps=10_000_000) for link in problem.links)
    hurried = replace(EXACT, time_limit_seconds=1e-6)
    assert solve(problem, hurried).instances
    with pytest.raises(RefusedError, match="Search"):
        solve(replace(problem, links=tight), hurried)


def test_the_command_line_turns_a_refusal_into_bad_input():
    manifests = to_yaml(Nsfnet(sites=14, chains=200).manifests())
    result = CliRunner().invoke(app, ["plan", "-", "--algorithm", "Exact"], input=manifests)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Use the algorithm Search" in result.stderr


def test_with_no_chains_only_what_is_bought_is_paid_for():
    problem = triangle(0)
    site = replace(problem.sites["x"], committed=True, committed_cores=3)
    plan = solve(replace(problem, chains={}, sites={"x": site}), EXACT)
    assert plan.solver.proven
    assert plan.cost.total == pytest.approx(3 * 24 * site.reserved_price)


def test_a_cordoned_site_stays_empty_however_cheap():
    problem = triangle(9)
    closed = replace(problem.sites["x"], reserved_price=0.01, cordoned=True)
    plan = solve(replace(problem, sites={**problem.sites, "x": closed}), EXACT)
    assert plan.instances
    assert not any(plan.usage.sites["x"].cores)


_INTERRUPTED = """
import os, signal, threading
from benchmarks.paper.scenarios import Small
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.exact.graph import instance_graph
from sfcplan.solvers.exact.program import Program
from sfcplan.solvers.paper.heuristic import lcbc_dca
from sfcplan.solvers.core.data import prepare

signal.signal(signal.SIGINT, signal.default_int_handler)
data = prepare(Small(alpha=2).problem(), 3)
start = lcbc_dca(data, Deadline(300))
program = Program(data, instance_graph(data, start), start, range(8), range(8))
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
program.model.minimise(1e4, 3600, 0, lambda _: None)
"""


def test_ctrl_c_ends_a_solve_that_had_an_hour(request):
    ended = subprocess.run(
        [sys.executable, "-c", _INTERRUPTED],
        cwd=request.config.rootpath,
        capture_output=True,
        timeout=300,
    )
    assert ended.returncode == -signal.SIGINT, ended.stderr


@pytest.mark.parametrize(
    ("field", "of_chain", "of_function", "of_site"),
    [
        ("standby, which chain x", {"standby": True}, {}, {}),
        ("returnForecast, which chain x", {"return_forecast": "x"}, {}, {}),
        ("movable: false, which function firewall", {}, {"movable": False}, {}),
        ("coreStep", {}, {"step_millicores": 500}, {}),
        ("overheadCores", {}, {"overhead_millicores": 500}, {}),
        ("resources", {}, {"resources": (("memory", 1),)}, {"resources": (("memory", 9),)}),
        ("machineCores, which site middle", {}, {}, {"machine_cores": 4}),
    ],
)
def test_a_rule_that_it_does_not_model_is_refused_by_name(field, of_chain, of_function, of_site):
    sites, functions = [Site("middle", "b", 8, 1.0, **of_site)], [replace(FIREWALL, **of_function)]
    with pytest.raises(RefusedError, match=f"{field}.* Use the algorithm Search"):
        solve(problem([chain("x", [450], **of_chain)], sites, functions=functions), EXACT)
