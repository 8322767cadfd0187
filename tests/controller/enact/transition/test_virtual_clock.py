"""When things happen: around a boundary, across the wrap, and on the nights that clocks change."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from sfcplan.controller.enact.transition.actions import Create, Delete, Resize
from sfcplan.model.cycle import Cycle
from tests.controller.enact.plans import CORE, DRAIN, LEAD, MONDAY, desired_state
from tests.controller.enact.transition.simulation import Simulation

HOUR = timedelta(hours=1)


def resizes(simulation):
    return [(when, resize.size / CORE) for when, resize in simulation.calls(Resize)]


def in_rome(intervals, start):
    """An instance whose cores count the intervals of the local day, from 1."""
    schedule = " ".join(f"a{number + 1}" for number in range(intervals))
    cycle = Cycle(24 * 3600, intervals, "Europe/Rome")
    return Simulation(desired_state({"fw-0": schedule}, cycle=cycle), start).settle()


def test_a_pod_grows_a_lead_time_early_and_shrinks_at_the_wrap():
    simulation = Simulation(desired_state({"fw-0": "a1 a3"})).settle()
    simulation.run(hours=2)

    assert resizes(simulation) == [(MONDAY + HOUR - LEAD, 3), (MONDAY + 2 * HOUR, 1)]
    assert len(simulation.log) == 2


def test_a_move_across_the_wrap_starts_early_switches_at_the_boundary_and_drains():
    simulation = Simulation(desired_state({"fw-0": "a2 b2"}), MONDAY - HOUR).settle()
    simulation.run_until(MONDAY - timedelta(microseconds=1))
    assert simulation.stop("fw-0").site == "b"
    simulation.run(minutes=5)

    (created, _), (deleted, _) = simulation.log
    assert created == MONDAY - LEAD
    assert DRAIN < deleted - MONDAY <= DRAIN + timedelta(seconds=2)
    simulation.assert_at_plan()


def test_the_hour_that_clocks_skip_is_skipped():
    jump = datetime(2026, 3, 29, 1, tzinfo=UTC)  # 02:00 becomes 03:00
    simulation = in_rome(24, jump - HOUR)
    simulation.run(hours=2)

    assert resizes(simulation) == [(jump - LEAD, 4), (jump + HOUR - LEAD, 5)]
    assert not simulation.harm()


def test_the_hour_that_clocks_repeat_is_repeated():
    jump = datetime(2026, 10, 25, 1, tzinfo=UTC)  # 03:00 becomes 02:00
    simulation = in_rome(48, jump - HOUR)
    simulation.run(hours=2)

    half = HOUR / 2
    assert resizes(simulation) == [
        (jump - half - LEAD, 6),
        (jump, 5),
        (jump + half - LEAD, 6),
        (jump + HOUR - LEAD, 7),
    ]
    assert not simulation.harm()


@pytest.mark.parametrize(
    ("local_midnight", "hours"),
    [(datetime(2026, 3, 28, 23, tzinfo=UTC), 2), (datetime(2026, 10, 24, 22, tzinfo=UTC), 4)],
)
def test_an_interval_in_which_clocks_change_ends_at_its_local_time(local_midnight, hours):
    simulation = in_rome(8, local_midnight)
    simulation.run(hours=4)

    assert resizes(simulation) == [(local_midnight + hours * HOUR - LEAD, 2)]


def test_a_start_in_mid_interval_makes_only_that_intervals_pods():
    simulation = Simulation(desired_state({"fw-0": "a1 b2 c3"}), MONDAY + 1.5 * HOUR)
    simulation.run(minutes=5)

    assert [action for _, action in simulation.log] == [Create("fw-0", "fw", "b", 2 * CORE)]
    simulation.assert_at_plan()


def test_a_start_within_the_lead_time_makes_pods_that_need_not_grow():
    simulation = Simulation(desired_state({"fw-0": "a1 a3"}), MONDAY + HOUR - LEAD / 2)
    simulation.run(minutes=5)

    assert [action for _, action in simulation.log] == [Create("fw-0", "fw", "a", 3 * CORE)]


def test_boundaries_that_were_missed_are_not_replayed():
    simulation = Simulation(desired_state({"fw-0": "a1 b4 c4 a2", "fw-1": "a2 c2 d2 b2"})).settle()
    simulation.stay_down(hours=3)
    simulation.run(minutes=5)

    assert [create for _, create in simulation.calls(Create)] == [
        Create("fw-1", "fw", "b", 2 * CORE)
    ]
    assert [cores for _, cores in resizes(simulation)] == [2]
    assert len(simulation.calls(Delete)) == 1
    assert not simulation.checks.gaps
    simulation.assert_at_plan()


def test_the_lead_time_is_at_most_half_an_interval():
    simulation = Simulation(replace(desired_state({"fw-0": "a1 a2"}), lead=5 * HOUR)).settle()
    simulation.run(minutes=40)

    assert resizes(simulation) == [(MONDAY + HOUR / 2, 2)]


def test_at_rest_the_step_sleeps_until_the_lead_time():
    simulation = Simulation(desired_state({"fw-0": "a1 a2"})).settle()

    assert simulation.decision.wake_at == MONDAY + HOUR - LEAD
