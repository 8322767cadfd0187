"""No Pod is stopped unless that lets the scheduler place another."""

from dataclasses import replace

import pytest

from sfcplan.controller.enact.transition.constraints import Constraints, Taint
from sfcplan.controller.enact.transition.state import PodPhase
from tests.controller.enact.plans import CORE, desired_state
from tests.controller.enact.transition.simulation import Simulation

VF = "example.com/vf"


def waiting_for_devices(before, after, lacks=(VF,), **fields):
    """Each instance holds a device, and the scheduler has found no Node for its new Pod."""
    simulation = Simulation(desired_state(before)).settle()
    for name, pod in simulation.pods.items():
        simulation.kubelets.change(
            name, node=pod.site, resizable=False, requests={VF: 1, "cpu": pod.held}
        )
    simulation.kubelets.never_ready = lambda pod: True
    simulation.adopt(desired_state(after))
    simulation.run(seconds=1)
    for name, pod in simulation.pods.items():
        if not pod.ready:
            verdict = {"unschedulable": True, "lacks": frozenset(lacks), **fields}
            simulation.kubelets.change(name, requests={VF: 1, "cpu": pod.held}, **verdict)
    return simulation


def stopped(simulation):
    simulation.run(minutes=3)
    return [pod.instance for pod in simulation.stopped_first]


def test_of_two_that_wait_for_each_others_device_one_is_stopped():
    simulation = waiting_for_devices({"fw-0": "a1", "fw-1": "b1"}, {"fw-0": "b1", "fw-1": "a1"})
    assert len(stopped(simulation)) == 1


@pytest.mark.parametrize(
    ("size", "verdict", "stops"),
    [
        ("a4", {}, True),
        ("a1", {}, False),
        ("b4", {}, False),
        ("a4", {"lacks": (VF, "cpu")}, False),
        ("a4", {"trouble": "1 node(s) were unschedulable"}, False),
        ("a4", {"constraints": Constraints({"card": "newer"})}, False),
    ],
)
def test_a_device_is_taken_from_a_pod_only_if_that_is_all_it_takes(size, verdict, stops):
    simulation = waiting_for_devices({"fw-0": "a2"}, {"fw-0": size}, **verdict)
    assert stopped(simulation) == ["fw-0"] * stops


def test_nothing_is_stopped_while_a_device_is_coming_free():
    simulation = waiting_for_devices({"fw-0": "a1"}, {"fw-0": "a2"})
    old = next(iter(simulation.pods.values()))
    simulation.pods["last"] = replace(old, name="last", instance="fw-1", phase=PodPhase.LEAVING)
    assert not stopped(simulation)

    del simulation.pods["last"]
    simulation.run(seconds=10)
    assert not simulation.stopped_first
    assert stopped(simulation) == ["fw-0"]


def test_a_size_that_the_node_has_set_aside_is_held_until_the_resize_ends():
    simulation = Simulation(desired_state({"fw-0": "a1"}, {"a": 3})).settle()
    (name,) = simulation.pods
    simulation.kubelets.change(name, reserved=3 * CORE)
    simulation.adopt(desired_state({"fw-0": "a1", "fw-1": "a2"}, {"a": 3}))
    simulation.run(minutes=1)
    assert simulation.placement() == {"fw-0": "a1"}

    simulation.kubelets.change(name, reserved=0)
    simulation.run(minutes=1)
    simulation.assert_at_plan()


def zones(operator, *values):
    term = {"matchExpressions": [{"key": "zone", "operator": operator, "values": values}]}
    required = {"requiredDuringSchedulingIgnoredDuringExecution": {"nodeSelectorTerms": [term]}}
    return {"affinity": {"nodeAffinity": required}}


@pytest.mark.parametrize(
    ("spec", "allowed"),
    [
        ({}, True),
        ({"nodeSelector": {"zone": "south"}}, False),
        (zones("In", "north", "south"), True),
        (zones("NotIn", "north"), False),
        ({"tolerations": []}, False),
        ({"tolerations": [{"key": "edge", "value": "no"}]}, False),
        ({"tolerations": [{"key": "edge", "value": "yes"}]}, True),
        ({"tolerations": [{"operator": "Exists", "effect": "NoExecute"}]}, False),
    ],
)
def test_a_node_must_suit_a_pods_selector_affinity_and_tolerations(spec, allowed):
    constraints = Constraints.of({"tolerations": [{"operator": "Exists"}]} | spec)
    assert constraints.allow({"zone": "north"}, [Taint("edge", "yes", "NoSchedule")]) == allowed
