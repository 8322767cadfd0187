"""Twins in the steering table, and Pods of functions that cannot move."""

from dataclasses import replace
from datetime import timedelta

import pytest

from sfcplan.controller.enact.transition.actions import Create, Delete, StuckReason
from sfcplan.controller.enact.transition.state import CONNECTING
from sfcplan.controller.state.steering import read_row, write_row
from tests.controller.enact.plans import DRAIN, MIN_READY, desired_state
from tests.controller.enact.transition.simulation import Simulation


def with_twins(schedules, working, twins, cores=None):
    """One chain, `video`, with a flow through each of these instances."""
    desired = desired_state(schedules, cores, chains={"video": [[n] for n in working + twins]})
    flows = tuple(replace(f, standby=f.instances[0] in twins) for f in desired.layout.flows)
    return replace(desired, layout=replace(desired.layout, flows=flows))


def table(simulation):
    row = simulation.stored["video"]
    flows = write_row(row)
    assert read_row(flows) == row
    return [(flow["share"], flow["instances"][0].get("pod", "").split(".")[0]) for flow in flows]


def test_traffic_does_not_wait_for_a_twin():
    schedules = {"fw-0": "a1", "fw-1": "a1", "fw-2": "b1", "fw-3": "b1"}
    simulation = Simulation(with_twins(schedules, ["fw-0", "fw-1"], ["fw-2", "fw-3"]))
    simulation.kubelets.never_ready = lambda pod: pod.instance == "fw-2"
    simulation.run(minutes=10)

    assert table(simulation) == [(0.5, "fw-0"), (0.5, "fw-1"), (0, ""), (0, "fw-3")]


def test_a_working_flow_is_never_paired_off_with_a_twin():
    simulation = Simulation(with_twins({"fw-0": "a1", "fw-1": "b1"}, ["fw-0"], ["fw-1"])).settle()
    simulation.kubelets.never_ready = lambda pod: True
    simulation.adopt(with_twins({"fw-0": "a1", "fw-2": "a1"}, ["fw-0", "fw-2"], []))
    simulation.run(minutes=10)

    assert table(simulation) == [(1, "fw-0"), (0, "fw-1")]


@pytest.mark.parametrize(("working", "twin"), [("fw-0", "fw-1"), ("fw-1", "fw-0")])
def test_where_a_flow_and_its_twin_swap_full_sites_the_twin_is_stopped(working, twin):
    schedules = {"fw-0": "a1 b1", "fw-1": "b1 a1"}
    simulation = Simulation(with_twins(schedules, [working], [twin], {"a": 1, "b": 1})).settle()
    simulation.run(hours=1)

    assert [pod.instance for pod in simulation.stopped_first] == [twin]
    simulation.assert_at_plan()


def test_a_twin_takes_over_at_once_and_hands_back_by_a_drain_once_its_flow_is_steady():
    schedules = {"fw-0": "a1", "fw-1": "a1", "fw-2": "b1", "fw-3": "b1"}
    simulation = Simulation(with_twins(schedules, ["fw-0", "fw-1"], ["fw-2", "fw-3"])).settle()
    at_rest = write_row(simulation.stored["video"])

    del simulation.pods[simulation.stop("video").pod]
    simulation.run(seconds=2)
    assert table(simulation) == [(0, ""), (0.5, "fw-1"), (0.5, "fw-2"), (0, "fw-3")]

    simulation.stay_down(seconds=1)
    simulation.run_until(simulation.now + MIN_READY - timedelta(seconds=4))
    assert table(simulation) == [(0, "fw-0"), (0.5, "fw-1"), (0.5, "fw-2"), (0, "fw-3")]

    simulation.run(seconds=20)
    assert table(simulation) == [(0.5, "fw-0"), (0.5, "fw-1"), (0, "fw-2"), (0, "fw-3")]
    assert [each.version for each in simulation.stored_drains["video"]] == [at_rest[2]["version"]]
    assert [f["id"] for f in write_row(simulation.stored["video"])] == [f["id"] for f in at_rest]
    simulation.run_until(simulation.now + 2 * DRAIN)
    simulation.assert_at_plan()


def test_a_flow_that_keeps_crashing_does_not_get_its_traffic_back():
    simulation = Simulation(with_twins({"fw-0": "a1", "fw-1": "b1"}, ["fw-0"], ["fw-1"]))
    simulation.kubelets.crashes_after = lambda pod: (
        timedelta(minutes=3) if pod.site == "a" else None
    )
    simulation.run(minutes=4)
    for _ in range(60):
        simulation.run(seconds=20)
        assert table(simulation)[1] == (1, "fw-1")


def test_a_flow_that_is_not_yet_steady_takes_over_from_a_twin_that_fails():
    simulation = Simulation(with_twins({"fw-0": "a1", "fw-1": "b1"}, ["fw-0"], ["fw-1"])).settle()
    del simulation.pods[simulation.stop("video").pod]
    simulation.run(seconds=20)
    simulation.kubelets.fail(simulation.stored["video"][1].stops[0].pod)
    simulation.run(seconds=2)

    assert table(simulation) == [(1, "fw-0"), (0, "")]


@pytest.mark.parametrize(("cause", "shares"), [(CONNECTING, [1, 0]), ("no answer", [0, 1])])
def test_a_twin_takes_over_from_a_silent_cluster_but_not_as_the_operator_starts(cause, shares):
    desired = with_twins({"fw-0": "a1", "fw-1": "b1"}, ["fw-0"], ["fw-1"])
    sites = desired.sites | {"a": replace(desired.sites["a"], cluster="remote")}
    simulation = Simulation(replace(desired, sites=sites)).settle()
    simulation.unreachable["remote"] = cause
    simulation.run(seconds=5)

    assert [share for share, _ in table(simulation)] == shares


@pytest.mark.parametrize("answer", ["Refused", "Infeasible", "Deferred"])
def test_a_pod_that_cannot_move_is_kept_even_if_it_cannot_grow(answer):
    def immovable(schedule):
        return replace(desired_state({"nat-0": schedule}), immovable=frozenset({"nat"}))

    simulation = Simulation(immovable("a1")).settle()
    (pod,) = simulation.pods
    simulation.kubelets.resize_answer = answer
    simulation.adopt(immovable("a2"))
    simulation.run(minutes=10)

    assert not simulation.calls(Create | Delete)
    assert simulation.stop("nat-0").pod == pod
    assert [each.reason for each in simulation.decision.stuck] == [StuckReason.NOT_RESIZABLE]

    del simulation.pods[pod]
    simulation.run(minutes=10)
    simulation.assert_at_plan()


@pytest.mark.parametrize("working", [["fw-0"], ["fw-0", "fw-2"]])
def test_a_twin_that_a_new_plan_lacks_carries_on_until_the_new_pods_are_ready(working):
    simulation = Simulation(with_twins({"fw-0": "a1", "fw-1": "b1"}, ["fw-0"], ["fw-1"])).settle()
    del simulation.pods[simulation.stop("video").pod]
    simulation.kubelets.never_ready = lambda pod: True
    simulation.run(seconds=5)
    simulation.adopt(with_twins(dict.fromkeys(working, "c1"), working, []))
    simulation.run(minutes=1)
    assert table(simulation) == [(0, ""), (1, "fw-1")]

    for name in list(simulation.pods):
        simulation.kubelets.start(name)
    simulation.run(minutes=2)
    assert not simulation.checks.cut
    simulation.assert_at_plan()
