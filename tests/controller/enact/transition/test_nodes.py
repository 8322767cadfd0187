"""What the step does about Nodes that are cordoned or lost, and Pods that stay out of order."""

from dataclasses import replace
from datetime import timedelta

import pytest

from sfcplan.controller.enact.transition.actions import Create, Delete
from tests.controller.enact.plans import desired_state
from tests.controller.enact.transition.simulation import Simulation

FOUR = {f"fw-{number}": "a1" for number in range(4)}


def on_nodes(schedules, cores=None, nodes=("a1", "a2"), **changes):
    """All Pods start on the first Node."""
    simulation = Simulation(replace(desired_state(schedules, cores), **changes))
    for node in nodes:
        simulation.kubelets.add_node(node)
    return simulation.settle()


def nodes_in_use(simulation):
    return {pod.node for pod in simulation.pods.values()}


@pytest.mark.parametrize("immovable", [(), ("fw",)])
@pytest.mark.parametrize("cores", [5, 100])
def test_a_cordoned_node_is_emptied_without_harm_while_there_is_room_for_one(cores, immovable):
    simulation = on_nodes(FOUR, {"a": cores}, immovable=frozenset(immovable))
    simulation.kubelets.cordon("a1")
    for _ in range(60):
        simulation.run(seconds=5)
        assert not simulation.decision.unmovable

    assert nodes_in_use(simulation) == {"a2"}
    assert not simulation.harm()
    simulation.assert_at_plan()


@pytest.mark.parametrize(
    ("cores", "nodes", "cause"), [(4, ["a1", "a2"], "too little"), (6, ["a1"], "is not Ready")]
)
def test_without_room_a_cordon_stops_no_pod_and_the_drain_is_let_through(cores, nodes, cause):
    simulation = on_nodes(FOUR, {"a": cores}, nodes)
    serving = set(simulation.pods)
    simulation.kubelets.cordon("a1")
    simulation.run(minutes=3)

    assert simulation.decision.unmovable.keys() == serving
    assert all(cause in each for each in simulation.decision.unmovable.values())
    assert not simulation.harm()

    simulation.kubelets.restore("a1")
    simulation.run(minutes=1)
    assert set(simulation.pods) == serving
    simulation.assert_at_plan()


@pytest.mark.parametrize("cores", [4, 6])
def test_a_cordon_that_stays_keeps_no_pod_from_growing(cores):
    simulation = on_nodes({"fw-0": "a1 a3", "fw-1": "a1 a1"}, {"a": cores}, ["a1"])
    simulation.kubelets.cordon("a1")
    simulation.run(minutes=70)

    assert simulation.pods[simulation.stop("fw-0").pod].allocated == 3000
    assert not simulation.harm()


def test_a_pod_that_tolerates_the_cordon_is_moved_only_once():
    simulation = on_nodes({"fw-0": "a1"}, nodes=["a1"])
    simulation.kubelets.tolerates_cordons = True
    simulation.kubelets.cordon("a1")
    simulation.run(minutes=20)

    assert len(simulation.calls(Create)) <= 2
    assert list(simulation.decision.unmovable.values()) == ["it tolerates the cordon"]


@pytest.mark.parametrize(
    ("sees_nodes", "cores", "seconds"), [(True, 4, 20), (False, 8, 80), (False, 4, 150)]
)
def test_the_pods_of_a_dead_node_are_replaced_on_a_full_site_too(sees_nodes, cores, seconds):
    simulation = on_nodes(FOUR, {"a": cores})
    simulation.sees_nodes = sees_nodes
    simulation.kubelets.lose("a1")
    simulation.run(seconds=seconds)

    assert {simulation.pods[simulation.stop(chain).pod].node for chain in FOUR} == {"a2"}
    simulation.kubelets.restore("a1")
    simulation.run(minutes=1)
    assert sum(not create.dry_run for _, create in simulation.calls(Create)) == len(FOUR)
    simulation.assert_at_plan()


def test_pods_serve_again_if_their_node_is_back_before_any_other_has_room():
    simulation = on_nodes(FOUR, {"a": 4}, ["a1"])
    before = set(simulation.pods)
    simulation.kubelets.lose("a1")
    simulation.run(minutes=4)
    simulation.kubelets.never_ready = lambda pod: True
    simulation.kubelets.restore("a1")
    simulation.run(minutes=1)

    assert set(simulation.pods) == before
    simulation.assert_at_plan()


@pytest.mark.parametrize(("seconds", "replaced"), [(50, False), (80, True)])
def test_a_pod_is_replaced_once_it_has_been_out_for_a_minute(seconds, replaced):
    simulation = on_nodes({"fw-0": "a1"})
    simulation.kubelets.fail(simulation.stop("fw-0").pod)
    simulation.run(seconds=seconds)

    assert bool(simulation.calls(Create)) == bool(simulation.calls(Delete)) == replaced


def test_a_pod_that_is_slow_to_start_is_never_replaced_for_that():
    simulation = Simulation(desired_state({"fw-0": "a1"}))
    simulation.kubelets.never_ready = lambda pod: True
    simulation.run(hours=2)

    assert len(simulation.log) == 1


def test_a_pod_that_is_stuck_for_its_own_reasons_lets_no_other_be_evicted():
    simulation = Simulation(desired_state(FOUR | {"ids-0": "a1"}, {"a": 6}))
    simulation.kubelets.never_ready = lambda pod: pod.function == "ids"
    simulation.kubelets.add_node("a1")
    simulation.kubelets.add_node("a2")
    simulation.settle().kubelets.cordon("a1")
    simulation.run(seconds=2)

    assert not simulation.decision.unmovable


def test_a_drain_is_let_through_where_another_instance_has_no_room():
    simulation = on_nodes(FOUR, {"a": 5})
    simulation.adopt(desired_state(FOUR | {"ids-0": "a2"}, {"a": 5}))
    simulation.kubelets.cordon("a1")
    simulation.run(seconds=2)

    assert simulation.decision.unmovable.keys() == simulation.pods.keys()


def test_a_pod_that_lacks_its_network_does_not_hold_a_drain_for_ever():
    simulation = on_nodes({"fw-0": "a1"}, networks={"fw": "n6"})
    (pod,) = simulation.pods
    simulation.kubelets.cordon("a1")
    simulation.run(minutes=3)

    assert "not attached" in simulation.decision.unmovable[pod]


def test_pods_that_are_bound_to_a_dead_node_are_not_made_without_end():
    simulation = on_nodes({"fw-0": "a1"})
    simulation.kubelets.schedule = lambda name: simulation.kubelets.change(name, node="a1")
    simulation.kubelets.lose("a1")
    for _ in range(10):
        simulation.step()
    assert len(simulation.calls(Create)) == 3

    simulation.kubelets.restore("a1")
    simulation.run(minutes=2)
    simulation.assert_at_plan()


def test_a_cordon_sends_no_traffic_to_a_template_that_crashes():
    simulation = on_nodes(FOUR)
    good = set(simulation.pods)
    simulation.kubelets.crashes_after = lambda pod: pod.version == "v2" and timedelta(seconds=50)
    simulation.adopt(desired_state(FOUR, version="v2"))
    simulation.run(minutes=2)
    simulation.kubelets.cordon("a1")
    simulation.run(minutes=3)

    assert {simulation.stop(chain).pod for chain in FOUR} == good
    assert not simulation.harm()
