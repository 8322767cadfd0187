"""Versions of flows, and how long the earlier ones stay listed."""

from dataclasses import replace
from datetime import timedelta

from sfcplan.controller.enact.transition.actions import Delete, StuckReason
from sfcplan.controller.enact.transition.state import PodPhase
from sfcplan.controller.state.steering import read_drains, write_drains, write_row
from tests.controller.enact.plans import DRAIN, MONDAY, desired_state
from tests.controller.enact.transition.simulation import Simulation

BOUNDARY = MONDAY + timedelta(hours=1)
WEB = {"web": [["fw-0", "nat-0"]]}


def flow(simulation, chain="web"):
    return write_row(simulation.stored[chain])[0]


def just_after_the_boundary(desired):
    simulation = Simulation(desired).settle()
    before = flow(simulation)
    simulation.run_until(BOUNDARY + timedelta(seconds=3))
    return simulation, before


def test_a_resize_keeps_the_version():
    desired = desired_state({"fw-0": "a1 a3", "nat-0": "a3 a1"}, chains=WEB)
    simulation, before = just_after_the_boundary(desired)

    assert flow(simulation) == before
    assert not any(simulation.stored_drains.values())


def test_a_move_keeps_the_id_and_lists_the_old_version_until_its_pod_goes():
    desired = desired_state({"fw-0": "a1 b1", "nat-0": "a1 a1"}, chains=WEB)
    simulation, before = just_after_the_boundary(desired)

    assert flow(simulation)["id"] == before["id"]
    assert flow(simulation)["version"] != before["version"]
    (listed,) = written = write_drains(simulation.stored_drains["web"])
    assert listed == {key: before[key] for key in ("id", "version", "instances", "paths")} | {
        "until": "2026-01-05T01:00:30Z"
    }
    assert read_drains(written) == simulation.stored_drains["web"]

    simulation.stay_down(seconds=1)
    simulation.run(seconds=20)
    assert write_drains(simulation.stored_drains["web"]) == [listed]
    simulation.run(minutes=1)
    simulation.assert_at_plan()


def test_a_function_with_long_sessions_keeps_the_whole_version_for_its_own_drain_time():
    long = timedelta(minutes=10)
    schedules = dict.fromkeys(["fw-0", "nat-0", "fw-1"], "a1 b1")
    desired = desired_state(schedules, chains=WEB | {"short": [["fw-1"]]})
    simulation, _ = just_after_the_boundary(replace(desired, drains={"nat": long}))
    simulation.run(minutes=20)

    waited = {each.pod.instance: when - BOUNDARY for when, each in simulation.calls(Delete)}
    assert DRAIN <= waited["fw-1"] < 2 * DRAIN
    assert long <= min(waited["fw-0"], waited["nat-0"]) < long + DRAIN


def test_a_version_that_loses_a_pod_is_no_longer_listed():
    desired = desired_state({"fw-0": "a1 b1", "nat-0": "a1 a1"}, chains=WEB)
    simulation, before = just_after_the_boundary(desired)
    simulation.kubelets.change(before["instances"][0]["pod"], phase=PodPhase.UNREADY)
    simulation.run(seconds=3)

    assert simulation.stored_drains["web"] == ()


def test_the_addresses_are_those_of_the_functions_network():
    desired = desired_state({"fw-0": "a1"})
    simulation = Simulation(desired).settle()
    (name,) = simulation.pods
    simulation.kubelets.change(
        name, networks={"cluster": ("10.0.0.7",), "edge/n6": ("192.0.2.7", "fd00::7")}
    )

    def published(network):
        simulation.adopt(replace(desired, networks={"fw": network}))
        simulation.run(minutes=1)
        (stop,) = flow(simulation, "fw-0")["instances"]
        return stop["address"], stop["addresses"], [s.reason for s in simulation.decision.stuck]

    assert published("n6") == published("edge/n6") == ("192.0.2.7", ["192.0.2.7", "fd00::7"], [])
    assert published("m6") == ("192.0.2.7", ["192.0.2.7", "fd00::7"], [StuckReason.NO_NETWORK])


def test_a_new_pod_that_lacks_the_network_gets_no_traffic():
    desired = replace(desired_state({"fw-0": "a1"}), networks={"fw": "n6"})
    simulation = Simulation(desired).settle()

    assert simulation.stored["fw-0"] == ()
    (stuck,) = simulation.decision.stuck
    assert stuck.message.endswith('it is not attached to the network "n6"')


def test_a_pod_from_before_its_function_had_a_network_is_drained_like_any_other():
    simulation = Simulation(desired_state({"fw-0": "a1"})).settle()
    (old,) = simulation.pods
    simulation.adopt(replace(desired_state({"fw-0": "a1"}, version="v2"), networks={"fw": "n6"}))
    simulation.run(seconds=0)
    (new,) = simulation.pods.keys() - {old}
    simulation.kubelets.change(new, networks={"n6": ("192.0.2.7",)})
    simulation.run(minutes=3)

    assert not simulation.harm()
    simulation.assert_at_plan()
