from dataclasses import replace

import pytest

from sfcplan.model.plan import Disturbance, SolverNotes, Unplaced
from sfcplan.report.summary import summary
from tests.report.plans import (
    COMMITTED,
    DEAR,
    MARKUP,
    MARKUP_SHOWN,
    marked_up,
    plan_of,
    real_problem,
    small_problem,
)
from tests.report.reading import printed


def test_the_summary_gives_cost_bound_cores_and_moves():
    lines = printed(summary(plan_of(small_problem(), video=("cheap", "dear"))))
    assert lines[:3] == [
        "103.60 USD per 24h cycle, 3,151.17 per month",
        "cores 84.00 + bandwidth 9.60 + moves 10.00",
        "Search: 1 chain on 1 instance, at most 25% above the best possible",
    ]
    assert {"site 00:00 12:00 rent", "dear 0 3 72.00", "total 1 3 84.00"} <= set(lines)
    assert lines[-2:] == ["00:00 dear cheap video-0", "12:00 cheap dear video-0"]


def test_commitments_get_a_column_and_unused_sites_a_line():
    lines = printed(summary(plan_of(small_problem([COMMITTED, DEAR]), video="cheap")))
    expected = {"site 00:00 12:00 commit rent", "cheap 1 3 1 60.00", "Not used: dear"}
    assert expected | {"Nothing moves."} <= set(lines)


def test_a_narrow_terminal_gets_every_interval_whole():
    plan = plan_of(small_problem(mbps=[100] * 24), video="cheap")
    headers = [line for line in printed(summary(plan), width=60) if line.startswith("site")]
    times = [word for line in headers for word in line.split() if ":" in word]
    assert times == [f"{hour:02}:00" for hour in range(24)]


def test_a_long_list_of_unplaced_chains_says_how_many_it_leaves_out():
    unplaced = tuple(Unplaced(f"chain-{number}", "no room") for number in range(60))
    lines = printed(summary(replace(plan_of(small_problem()), unplaced=unplaced)))
    assert "60 chains unplaced" in lines
    assert lines[-2:] == ["chain-49: no room", "and 10 more; -o json lists them all"]


def test_users_text_stays_text():
    lines = printed(summary(marked_up()[1]))
    assert MARKUP_SHOWN in lines[0]
    assert lines[-1] == f"voice: {MARKUP_SHOWN}"
    assert MARKUP_SHOWN in "".join(printed(summary(plan_of(real_problem(MARKUP), video="cheap"))))


def test_fees_standbys_machines_and_resources_show_where_a_plan_has_them():
    lines = printed(summary(plan_of(real_problem(), video="cheap")))
    assert lines[1:3] == [
        "cores 240.00 + bandwidth 21.12 + moves 0.00 + fees 48.00",
        "Search: 1 chain on 2 instances, 1 chain with a standby, "
        "at most 25% above the best possible",
    ]
    assert {
        "cheap 4 4 96.00",
        "site cores held rented machines memory",
        "cheap 3.4 4 1 × 4 2Gi of 8Gi",
        "dear 3.4 4 - no limit",
    } <= set(lines)
    plain = printed(summary(plan_of(small_problem(), video="cheap")))
    assert "Each site at its peak" in set(lines) - set(plain)


@pytest.mark.parametrize(
    ("repaired", "disturbance", "line"),
    [
        (True, Disturbance(0, 0, 0), "This repair disturbs nothing that runs."),
        (True, Disturbance(2, 1, 0), "This repair disturbs 2 instances and 1 flow."),
        (
            False,
            Disturbance(1, 3, 5),
            "This plan was made afresh, and disturbs 1 instance and 3 flows, "
            "at a one-time cost of 5.00 USD.",
        ),
    ],
)
def test_a_replan_says_what_it_disturbs(repaired, disturbance, line):
    notes = SolverNotes(repaired=repaired, disturbance=disturbance)
    assert line in printed(summary(replace(plan_of(small_problem(), video="cheap"), solver=notes)))
