import json
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from sfcplan.api.document import dump_plan, load_plan
from sfcplan.cli.app import app

EXAMPLES = Path(__file__).parents[2] / "examples"
FIRST = EXAMPLES / "first" / "first.yaml"


def plan(*words, manifests=None):
    return CliRunner().invoke(app, ["plan", *map(str, words), "--effort", "Quick"], input=manifests)


@pytest.mark.parametrize("example", ["first", "geant"])
def test_the_table_goes_to_standard_output_and_progress_does_not(example):
    result = plan(EXAMPLES / example)
    assert result.exit_code == 0
    assert "Cores to rent" in result.stdout
    assert "Searching" in result.stderr
    assert "Searching" not in result.stdout


def test_the_document_has_the_promised_fields_and_reads_back_whole():
    text = plan(FIRST, "-o", "json").stdout
    document = json.loads(text)
    assert (document["apiVersion"], document["kind"]) == ("sfcplan.dev/v1alpha1", "Plan")
    assert set(document["cost"]) == {
        "total",
        "cores",
        "bandwidth",
        "deployment",
        "fees",
        "lowerBound",
    }
    assert set(document["instances"][0]) == {"name", "function", "sites", "cores"}
    assert set(document["flows"][0]) == {"chain", "instances", "routes"}
    assert dump_plan(load_plan(text)) == text


def test_options_override_the_policy():
    document = json.loads(plan(FIRST, "--algorithm", "lcbcdca", "--seed", 7, "-o", "json").stdout)
    assert (document["algorithm"], document["solver"]["seed"]) == ("LcbcDca", 7)


def test_a_document_with_only_the_decisions_can_be_repaired(tmp_path):
    whole = json.loads(plan(FIRST, "-o", "json").stdout.replace("ids-0", "my-ids"))
    bare = {name: whole[name] for name in ("kind", "instances", "flows", "paths")}
    (tmp_path / "plan.json").write_text(json.dumps(bare), encoding="utf-16")
    repaired = json.loads(plan(FIRST, "--from", tmp_path / "plan.json", "-o", "json").stdout)
    assert "my-ids" in [instance["name"] for instance in repaired["instances"]]


def test_an_unplaced_chain_is_status_3_with_the_rest_planned():
    result = plan("-", manifests=FIRST.read_text().replace("maxLatency: 2ms", "maxLatency: 1ms"))
    assert result.exit_code == 3
    assert (
        "voice: needs 1 ms; the nearest allowed site, edge-bologna, gives 1.5 ms" in result.stdout
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["nowhere.yaml"], "nowhere.yaml: cannot be read"),
        (["-"], "<stdin>: holds no objects of sfcplan.dev/v1alpha1"),
        ([FIRST, "--time-limit", "soon"], '--time-limit: "soon" is not a duration'),
        ([FIRST, "--from", FIRST], "first.yaml: not JSON"),
    ],
)
def test_bad_input_is_status_2_with_no_plan(words, message):
    result = plan(*words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "sfcplan", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "pydantic", "kubernetes", "kopf", "ortools", "networkx"}


def test_standard_input_holds_the_manifests_or_the_earlier_plan_but_not_both():
    result = plan("-", "--from", "-")
    assert result.exit_code == 2
    assert "only once" in result.stderr
