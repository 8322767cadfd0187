"""Sizes above the plan, and how they give way to all that the plan needs."""

import random
from dataclasses import replace

import pytest
from hypothesis import example, given, settings

from sfcplan.controller.enact.transition.actions import Create, Delete, Resize
from sfcplan.controller.state.bursts import NO_BURSTS, Bursts
from tests.controller.enact.plans import CORE, desired_state, random_schedules
from tests.controller.enact.transition.simulation import Simulation
from tests.controller.enact.transition.test_any_state import (
    INTERVALS,
    draw,
    generators,
    run_to_mid_interval,
    seeded,
    tight,
)
from tests.controller.enact.transition.test_step import running


def wanting(cores):
    sizes = {name: CORE * size for name, size in cores.items()}
    return Bursts(dict.fromkeys(range(INTERVALS), sizes), steps={"fw": CORE, "ids": CORE})


def test_a_pod_grows_in_place_and_goes_back_to_the_plan_but_never_below():
    simulation = running({"fw-0": "a2", "fw-1": "a2"})
    simulation.bursts = wanting({"fw-0": 5, "fw-1": 1})
    simulation.run(seconds=5)
    assert simulation.placement() == {"fw-0": "a5", "fw-1": "a2"}
    assert simulation.decision.burst["a"] == 3 * CORE

    simulation.bursts = NO_BURSTS
    simulation.run(seconds=5)
    simulation.assert_at_plan()
    assert not simulation.calls(Create | Delete)


def test_only_as_many_bursts_give_way_as_a_move_needs_and_the_lower_priority_goes_first():
    simulation = running({"fw-0": "a1 a1", "fw-1": "a1 a1", "fw-2": "b2 a2"}, {"a": 6})
    simulation.bursts = wanting({"fw-1": 3, "fw-0": 3})
    simulation.run(minutes=1)
    assert simulation.placement() == {"fw-0": "a3", "fw-1": "a3", "fw-2": "b2"}

    simulation.run(hours=1)
    assert simulation.placement() == {"fw-0": "a1", "fw-1": "a3", "fw-2": "a2"}
    assert not simulation.harm()


@pytest.mark.parametrize("answer", ["Refused", "Infeasible", "Deferred"])
def test_a_burst_that_is_refused_replaces_no_pod_and_leaves_the_plans_resizes_alone(answer):
    simulation = running({"fw-0": "a2 a1"})
    simulation.bursts = wanting({"fw-0": 3})
    simulation.run(minutes=1)
    simulation.kubelets.resize_answer, simulation.bursts = answer, wanting({"fw-0": 8})
    simulation.run(minutes=10)
    assert simulation.placement() == {"fw-0": "a3"}
    assert len(simulation.calls(Resize)) < 30

    simulation.kubelets.resize_answer, simulation.bursts = "Done", NO_BURSTS
    simulation.run(hours=1)
    assert not simulation.calls(Create | Delete)
    simulation.assert_at_plan()


def test_a_burst_gives_up_only_the_cores_that_are_needed_and_takes_those_that_are_left():
    simulation = running({"fw-0": "a1", "fw-1": "a1"}, {"a": 8})
    simulation.bursts = wanting({"fw-0": 9})
    simulation.run(minutes=1)
    assert simulation.placement() == {"fw-0": "a7", "fw-1": "a1"}

    simulation.kubelets.never_ready = lambda pod: True
    simulation.kubelets.fail(simulation.stop("fw-1").pod)
    simulation.run(minutes=2)
    assert simulation.placement() == {"fw-0": "a6", "fw-1": "a1 a1"}


def test_a_smaller_burst_that_is_refused_is_asked_for_again_only_after_a_pause():
    simulation = running({"fw-0": "a2"})
    simulation.bursts = wanting({"fw-0": 6})
    simulation.settle()
    simulation.kubelets.resize_answer, simulation.bursts = "Refused", wanting({"fw-0": 4})
    simulation.run(minutes=2)
    assert len(simulation.calls(Resize)) < 10

    simulation.kubelets.resize_answer = "Done"
    simulation.run(minutes=1)
    assert simulation.placement() == {"fw-0": "a4"}
    assert not simulation.calls(Create | Delete)


def test_a_pod_that_is_refused_its_way_back_to_the_plan_is_replaced_without_a_gap():
    simulation = running({"fw-0": "a2"})
    simulation.bursts = wanting({"fw-0": 6})
    before = simulation.settle().stop("fw-0").pod
    simulation.kubelets.resize_answer, simulation.bursts = "Refused", NO_BURSTS
    simulation.run(minutes=2)

    assert simulation.stop("fw-0").pod != before
    assert not simulation.harm()
    simulation.assert_at_plan()


def test_a_busy_pod_keeps_its_size_until_it_follows_the_new_plan_that_provides_for_the_surge():
    simulation, larger = running({"fw-0": "a1"}), desired_state({"fw-0": "a4"})
    simulation.bursts = replace(wanting({"fw-0": 4}), above=simulation.desired.layout)
    simulation.settle()
    simulation.bursts = replace(wanting({}), above=larger.layout)
    simulation.run(minutes=1)
    simulation.adopt(larger)
    simulation.run(minutes=1)

    assert not simulation.log
    simulation.assert_at_plan()


def test_a_pod_whose_traffic_is_not_known_yet_keeps_its_size():
    simulation = running({"fw-0": "a1"})
    simulation.bursts = wanting({"fw-0": 4})
    simulation.run(seconds=5)
    simulation.crash()
    simulation.bursts = replace(NO_BURSTS, unknown=frozenset({"fw-0"}))
    simulation.run(minutes=5)

    assert simulation.placement() == {"fw-0": "a4"}


@settings(seeded, max_examples=12)
@given(generators)
@example(random.Random(30))  # Pods burst to their next size before they move
def test_bursts_that_fill_every_site_cause_no_stop_and_no_new_pod(rng):
    schedules = random_schedules(rng, INTERVALS)
    desired, seed = draw(rng, schedules, tight(rng, schedules)), rng.random()

    def run(bursts):
        simulation = Simulation(desired, seed=seed).settle()
        simulation.bursts = bursts
        for _ in range(INTERVALS):
            run_to_mid_interval(simulation)
            assert not simulation.decision.late
        created = [create for _, create in simulation.calls(Create) if not create.dry_run]
        return len(created), bool(simulation.stopped_first)

    pods, stops = run(wanting({name: rng.randint(1, 8) for name in schedules}))
    planned_pods, planned_stops = run(NO_BURSTS)
    assert pods == planned_pods
    assert stops <= planned_stops
