"""replay and report --history as they are run, on examples/first."""

import csv
import json
from pathlib import Path

import pytest

from tests.cli.test_review import FIRST, MANIFESTS, TOO_FAR, run

HISTORY = Path(__file__).parents[2] / "examples/replay/first.csv"
SINCE = "--since=2026-02-09"


def replay(*options, manifests=FIRST, history=HISTORY, stdin=None):
    return run("replay", manifests, "--history", history, "--effort=Quick", *options, stdin=stdin)


def test_the_table_json_and_csv_agree_and_find_the_examples_surge():
    document = json.loads(replay(SINCE, "-o", "json").stdout)
    assert document["history"]["first"] == "2026-02-09T00:00:00+01:00"
    alone, burst, _ = strategies = document["strategies"]
    assert [each["name"] for each in strategies] == ["Plan", "Burst", "Autoscale"]
    assert burst["unservedPercent"] < alone["unservedPercent"]
    assert alone["worst"]["hours"][0]["name"].startswith("2026-02-11T1")

    rows = list(csv.DictReader(replay(SINCE, "-o", "csv").stdout.splitlines()))
    assert sum(row["scope"] == "hour" for row in rows) == 3 * 7 * 24
    lines = [line.split() for line in replay(SINCE).stdout.splitlines()]
    for each, row in zip(strategies, rows, strict=False):
        figures = float(row["unserved_percent"]), float(row["cost_total"])
        assert figures == pytest.approx((each["unservedPercent"], each["cost"]["total"]), abs=1e-6)
        assert [each["name"], f"{each['cost']['total']:.2f}"] in [line[:4:3] for line in lines]


def test_the_policy_sets_the_rule_and_flags_stand_in_for_it_and_name_the_series(tmp_path):
    policy = "currency: EUR\n  burst: {targetUtilization: 60, window: 2h}"
    (path := tmp_path / "burst.yaml").write_text(MANIFESTS.replace("currency: EUR", policy))
    bare = HISTORY.read_text().replace("evening-peak (Mbps)", "value")
    flags = "--target-utilization=60", "--window=2h", "--name=evening-peak", "--unit=Mbps"
    by_policy = replay(manifests=path).stdout
    assert "the last 2h takes 60%" in by_policy
    assert replay(*flags, history="-", stdin=bare).stdout == by_policy


def test_the_advice_meets_the_limit_at_the_least_cost(monkeypatch):
    monkeypatch.setattr("sfcplan.analysis.replay.advice.FORECASTS", [(99, 0), (80, 0)])
    advice = json.loads(replay(SINCE, "--max-unserved=0.3%", "-o", "json").stdout)["advice"]
    meeting = [each for each in advice["tried"] if each["unservedPercent"] <= 0.3]
    assert 0 < len(meeting) < len(advice["tried"])
    assert advice["cheapest"] in meeting
    assert advice["cheapest"]["cost"]["total"] == min(each["cost"]["total"] for each in meeting)
    flag = f"Cheapest: forecast with --percentile {advice['cheapest']['percentile']}"
    assert flag in replay(SINCE, "--max-unserved=0.3").stdout


def test_unplaced_chains_are_named_and_a_plan_of_other_manifests_is_refused(tmp_path):
    (path := tmp_path / "far.yaml").write_text(MANIFESTS.replace(*TOO_FAR))
    result = replay(manifests=path)
    assert (result.exit_code, "1 unplaced chain: voice" in result.stdout) == (3, True)

    plan = run("plan", FIRST, "--effort=Quick", "-o", "json").stdout
    refused = replay("--plan=-", manifests=path, stdin=plan)
    assert (refused.exit_code, "does not fit the manifests" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    ("option", "complaint"),
    [
        ("--since=last week", '--since: "last week" is not a date'),
        ("--since=2027-01-01", "first.csv: it ends at 2026-02-15 23:45, before --since"),
        ("--max-unserved=0,1", "--max-unserved: must be a percentage"),
        ("--max-unserved=0.1", "--max-unserved: needs --since"),
        ("--window=169h", "--window: must be at most 168h"),
        ("--name=morning", "first.csv: no series has the name of a forecast"),
    ],
)
def test_bad_input_is_refused_with_its_place(option, complaint):
    result = replay(option)
    assert (result.exit_code, result.stdout) == (2, "")
    assert complaint in result.stderr


def test_the_report_takes_a_history_and_refuses_its_options_without_one():
    words = "report", FIRST, "--effort=Quick", "--out=-", SINCE
    assert "672 samples of 15 min, 2026-02-09 00:00" in run(*words, "--history", HISTORY).stdout
    assert "need --history" in run(*words).stderr


def test_a_plan_that_keeps_cores_free_states_the_whole_site_and_loses_less_in_a_burst():
    full, roomy = (
        run("plan", FIRST, "--effort=Quick", f"--keep-free={share}", "-o", "json").stdout
        for share in (0, 50)
    )
    edge = json.loads(roomy)["usage"]["sites"]["edge-bologna"]
    assert (max(edge["cores"]), edge["capacity"]) == (6, 12)
    assert json.loads(roomy)["cost"]["lowerBound"] <= json.loads(full)["cost"]["total"]
    before, after = (
        json.loads(replay("--plan=-", "-o", "json", stdin=plan).stdout)["strategies"][1]
        for plan in (full, roomy)
    )
    assert after["unservedPercent"] < before["unservedPercent"]
