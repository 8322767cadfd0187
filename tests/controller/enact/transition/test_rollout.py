"""How a changed template spreads, and how far a bad one gets."""

from datetime import timedelta

import pytest

from sfcplan.controller.enact.transition.actions import Create, StuckReason
from tests.controller.enact.plans import desired_state
from tests.controller.enact.transition.test_step import running, stuck

TEN = {f"fw-{number}": "a1" for number in range(10)}


def test_a_changed_template_reaches_two_instances_at_a_time():
    simulation = running(TEN)
    simulation.adopt(desired_state(TEN, version="v2"))
    most = 0
    for _ in range(600):
        simulation.run(seconds=1)
        most = max(most, len(simulation.pods))

    assert most == len(TEN) + 2
    assert not simulation.harm()
    simulation.assert_at_plan()


def test_a_template_that_never_gets_ready_stops_at_two_and_can_be_taken_back():
    simulation = running(TEN)
    original = set(simulation.pods)
    simulation.kubelets.never_ready = lambda pod: pod.version == "v2"
    simulation.adopt(desired_state(TEN, version="v2"))
    simulation.run(minutes=20)
    assert len(stuck(simulation)) == len(simulation.calls(Create)) == 2

    simulation.adopt(desired_state(TEN))
    simulation.run(minutes=1)
    assert set(simulation.pods) == original
    assert not simulation.harm()


def test_on_a_full_site_a_bad_template_costs_no_more_than_two_instances():
    simulation = running(TEN, {"a": 10})
    simulation.kubelets.never_ready = lambda pod: pod.version == "v2"
    simulation.adopt(desired_state(TEN, {"a": 10}, version="v2"))
    simulation.run(minutes=30)

    assert len(simulation.checks.gaps) == len(simulation.stopped_first) == 2


def roll_out_a_template_that_crashes(seconds, cores=None):
    simulation = running(TEN, cores)
    good = set(simulation.pods)
    simulation.kubelets.crashes_after = lambda pod: (
        pod.version == "v2" and timedelta(seconds=seconds)
    )
    simulation.adopt(desired_state(TEN, cores, version="v2"))
    simulation.run(minutes=45)
    return simulation, good


@pytest.mark.parametrize("seconds", [1, 30, 55])
def test_a_template_that_passes_its_probe_and_soon_crashes_gets_no_traffic(seconds):
    simulation, good = roll_out_a_template_that_crashes(seconds)

    assert {simulation.stop(chain).pod for chain in TEN} == good
    assert list(stuck(simulation).values()) == [StuckReason.ROLLOUT_HALTED] * 2
    assert len(simulation.calls(Create)) == 2
    assert simulation.decision.outdated == TEN.keys()
    assert not simulation.harm()


@pytest.mark.parametrize(("seconds", "cores", "most"), [(150, None, 4), (30, {"a": 10}, 2)])
def test_one_that_crashes_later_or_on_a_full_site_halts_and_is_mended_at_once(seconds, cores, most):
    simulation, good = roll_out_a_template_that_crashes(seconds, cores)
    assert 0 < len(good - simulation.pods.keys()) <= most

    simulation.adopt(desired_state(TEN, cores))
    simulation.run(minutes=2)
    simulation.assert_at_plan()


def test_a_rollout_stays_halted_while_the_kubelet_backs_off():
    simulation = running(TEN)
    simulation.kubelets.backs_off = True
    simulation.kubelets.crashes_after = lambda pod: pod.version == "v2" and timedelta(seconds=150)
    simulation.adopt(desired_state(TEN, version="v2"))
    simulation.run(minutes=10)
    made = len(simulation.calls(Create))
    simulation.run(minutes=40)

    assert len(simulation.calls(Create)) == made < len(TEN)
    assert set(stuck(simulation).values()) == {StuckReason.ROLLOUT_HALTED}


def test_a_template_whose_pods_end_and_are_never_restarted_halts_too():
    simulation = running(TEN)
    good = set(simulation.pods)
    simulation.kubelets.restart_policy = "Never"
    simulation.kubelets.crashes_after = lambda pod: pod.version == "v2" and timedelta(seconds=150)
    simulation.adopt(desired_state(TEN, version="v2"))
    simulation.run(minutes=45)

    assert 0 < len(good - simulation.pods.keys()) <= 4
    assert set(stuck(simulation).values()) == {StuckReason.ROLLOUT_HALTED}
    assert len(simulation.pods) <= len(TEN) + 4

    simulation.adopt(desired_state(TEN))
    simulation.run(minutes=5)
    simulation.assert_at_plan()


def test_a_rollout_goes_on_ten_minutes_after_a_single_pod_has_ended():
    simulation = running(TEN)
    simulation.kubelets.restart_policy = "Never"
    lifetimes = iter([timedelta(seconds=150)])
    simulation.kubelets.crashes_after = lambda pod: next(lifetimes, None)
    simulation.adopt(desired_state(TEN, version="v2"))
    simulation.run(minutes=12)
    assert list(stuck(simulation).values()) == [StuckReason.ROLLOUT_HALTED]

    simulation.run(minutes=10)
    simulation.assert_at_plan()
