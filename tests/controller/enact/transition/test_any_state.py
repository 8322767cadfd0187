"""Properties of the transition step over random plans, states and delays.

The simulation itself refuses an overfull site, an early deletion and a row that names a Pod that
is not Ready or is too small, so every test here also claims that none of those happens.
"""

import itertools
import random
import re
from collections import Counter
from dataclasses import replace
from datetime import timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from sfcplan.controller.enact.transition.actions import Create, Delete
from sfcplan.controller.enact.transition.resources import Overhead
from sfcplan.controller.enact.transition.state import PodPhase
from tests.controller.enact.plans import (
    CORE,
    MONDAY,
    desired_state,
    peak_cores,
    random_chains,
    random_schedules,
)
from tests.controller.enact.transition.simulation import Simulation

INTERVALS = 3
seeded = settings(max_examples=40, derandomize=True, deadline=None, database=None)
generators = st.integers(0, 2**32).map(random.Random)


def draw(rng, schedules, cores, **options):
    return desired_state(schedules, cores, chains=random_chains(rng, schedules), **options)


def tight(rng, *all_schedules):
    peaks = peak_cores(*all_schedules)
    return {site: cores + rng.choice([0, 0, 1, 3]) for site, cores in peaks.items()}


def run_to_mid_interval(simulation):
    boundary = simulation.desired.cycle.next_boundary(simulation.now)
    simulation.run_until(boundary + timedelta(minutes=45))


def scatter_pods(rng, simulation, names):
    for _ in range(rng.randint(0, 8)):
        simulation.kubelets.add_pod(
            rng.choice(names),
            rng.choice("abcd"),
            CORE * rng.randint(1, 5),
            rng.choice(list(PodPhase)),
            rng.choice(["v0", "v1"]),
            resizable=rng.random() >= 0.2,
        )


def evict_pods_too_large_to_replace(simulation):
    """The one state that is left alone, and reported: traffic is not cut to save cores."""
    stuck = {each.instance for each in simulation.decision.stuck}
    interval = simulation.desired.cycle.interval_at(simulation.now)
    planned = {each.name: each.cores[interval] for each in simulation.desired.layout.instances}
    for pod in list(simulation.pods.values()):
        if (
            pod.instance in stuck
            and not pod.resizable
            and pod.allocated > CORE * planned[pod.instance]
        ):
            del simulation.pods[pod.name]
    simulation.run(minutes=1)


@seeded
@given(generators)
def test_the_plan_is_reached_from_any_state(rng):
    earlier, schedules = random_schedules(rng, INTERVALS), random_schedules(rng, INTERVALS)
    start = MONDAY + timedelta(seconds=rng.uniform(0, 3600 * INTERVALS))
    first = draw(rng, earlier, tight(rng, earlier), version=rng.choice(["v0", "v1"]))
    simulation = Simulation(first, start, rng.random())
    simulation.run(seconds=rng.choice([5, 100, 4000]))
    scatter_pods(rng, simulation, [*earlier, *schedules, "nat-0"])
    simulation.stay_down(seconds=rng.uniform(0, 5000))

    second = draw(rng, schedules, tight(rng, schedules))
    for chain in set(simulation.stored) - {flow.chain for flow in second.layout.flows}:
        simulation.delete_chain(chain)
    simulation.adopt(second)
    run_to_mid_interval(simulation)
    evict_pods_too_large_to_replace(simulation)

    simulation.assert_at_plan()


@seeded
@given(generators)
def test_with_room_no_chain_is_ever_unserved_or_short_of_cores(rng):
    schedules = random_schedules(rng, INTERVALS)
    simulation = Simulation(draw(rng, schedules, None), seed=rng.random()).settle()
    for _ in range(INTERVALS):
        run_to_mid_interval(simulation)
        simulation.assert_at_plan()

    moves = len(list(simulation.desired.layout.moves()))
    assert len(simulation.calls(Create)) == len(simulation.calls(Delete)) == moves
    assert not simulation.harm()


@seeded
@given(generators)
def test_on_full_sites_a_chain_goes_unserved_only_in_a_declared_stop(rng):
    schedules = random_schedules(rng, INTERVALS)
    simulation = Simulation(draw(rng, schedules, tight(rng, schedules)), seed=rng.random()).settle()
    simulation.kubelets.resize_answer = rng.choice(
        ["Done", "Done", "Refused", "Infeasible", "Deferred"]
    )
    # A Pod is not stopped for a size that no Node is known to take.
    simulation.kubelets.add_node("elsewhere")
    for _ in range(INTERVALS):
        run_to_mid_interval(simulation)
        assert not simulation.decision.stuck or simulation.kubelets.resize_answer != "Done"
        assert simulation.decision.undersized == ()

    stopped = {pod.instance for pod in simulation.stopped_first}
    flows = simulation.desired.layout.flows
    assert simulation.checks.gaps <= {flow.chain for flow in flows if stopped & set(flow.instances)}


@seeded
@given(generators)
def test_crashes_at_any_moment_lose_and_double_nothing(rng):
    schedules = random_schedules(rng, INTERVALS)
    simulation = Simulation(draw(rng, schedules, None), seed=rng.random()).settle()
    simulation.run_until(MONDAY + timedelta(minutes=57, seconds=55))
    for _ in range(30):
        simulation.run(seconds=rng.uniform(0, 12))
        simulation.stay_down(seconds=rng.uniform(0, 1))
    simulation.run_until(MONDAY + timedelta(minutes=90))

    simulation.assert_at_plan()
    moves = [move for move in simulation.desired.layout.moves() if move.interval == 1]
    assert len(simulation.calls(Create)) == len(moves)
    assert not simulation.harm()


@seeded
@given(generators)
def test_a_new_revision_with_room_leaves_no_chain_unserved(rng):
    before, after = random_schedules(rng, INTERVALS), random_schedules(rng, INTERVALS)
    simulation = Simulation(draw(rng, before, None), seed=rng.random()).settle()
    served = set(simulation.stored)
    simulation.adopt(draw(rng, after, None))
    run_to_mid_interval(simulation)

    assert not simulation.checks.gaps & served
    assert not simulation.decision.late


@seeded
@given(generators)
def test_overheads_and_named_resources_never_overfill_a_site(rng):
    schedules = random_schedules(rng, INTERVALS)
    overhead = Overhead(millicores=250, named={"memory": 3, "unlimited": 1})
    most_pods = peak_cores({n: re.sub(r"\d", "1", text) for n, text in schedules.items()})
    desired = draw(rng, schedules, tight(rng, schedules))
    sites = {
        name: replace(
            site,
            millicores=site.millicores + 250 * most_pods[name],
            limits={"memory": 3 * most_pods[name]} if rng.random() < 0.7 else {},
        )
        for name, site in desired.sites.items()
    }
    desired = replace(desired, sites=sites, overheads={"fw": overhead, "ids": overhead})
    simulation = Simulation(desired, seed=rng.random()).settle()

    for _ in range(INTERVALS):
        run_to_mid_interval(simulation)
        simulation.assert_at_plan()


def an_order_exists(moves, free):
    for order in itertools.permutations(moves):
        left = Counter(free)
        for source, target, cores in order:
            left[target] -= cores
            left[source] += cores
            if left[target] < 0:
                break
        else:
            return True
    return False


@settings(seeded, max_examples=150)
@given(generators)
def test_a_pod_is_stopped_first_only_where_no_order_of_moves_exists(rng):
    moves = [(*rng.sample("abc", 2), rng.randint(1, 4)) for _ in range(rng.randint(2, 6))]
    schedules = {f"fw-{n}": f"{a}{cores} {b}{cores}" for n, (a, b, cores) in enumerate(moves)}
    cores = tight(rng, schedules)
    free = {s: cores[s] - sum(size for a, _, size in moves if a == s) for s in "abc"}
    plan = replace(desired_state(schedules, cores), lead=timedelta(minutes=rng.choice([0, 2])))
    simulation = Simulation(plan, seed=rng.random()).settle()
    run_to_mid_interval(simulation)

    simulation.assert_at_plan()
    assert bool(simulation.stopped_first) != an_order_exists(moves, free)
