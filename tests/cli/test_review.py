"""diff, explain and report as they are run, on examples/first."""

import gzip
import json
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from sfcplan.cli import planning
from sfcplan.cli.app import app

FIRST = Path(__file__).parents[2] / "examples/first"
MANIFESTS = (FIRST / "first.yaml").read_text()
DEARER = "reservedPerCoreHour: 0.05", "reservedPerCoreHour: 0.06"
TOO_FAR = "maxLatency: 2ms", "maxLatency: 1ms"


def run(*arguments, stdin=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=stdin, catch_exceptions=False)


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    path = tmp_path_factory.mktemp("plan") / "plan.json"
    path.write_text(run("plan", FIRST, "-o", "json").stdout)
    return path


@pytest.fixture
def edited(tmp_path):
    def edit(old, new):
        assert old in MANIFESTS
        (tmp_path / "new").mkdir()
        (tmp_path / "new/first.yaml").write_text(MANIFESTS.replace(old, new))
        return tmp_path / "new"

    return edit


@pytest.fixture
def solves(monkeypatch):
    """What each real solve started from, and what it gave."""
    calls, make_plan = [], planning.make_plan

    def watch(problem, settings, start_from=None):
        calls.append((start_from, make_plan(problem, settings, start_from)))
        return calls[-1][1]

    monkeypatch.setattr(planning, "make_plan", watch)
    return calls


def test_the_new_side_starts_from_the_old_sides_plan(edited, solves):
    result = run("diff", FIRST, edited(*DEARER), "-o", "json")
    (nothing, old), (start, _) = solves
    assert (nothing, start, result.exit_code) == (None, old, 0)
    assert json.loads(result.stdout)["costPerMonth"]["change"] > 0


def test_an_edit_that_changes_no_meaning_is_not_planned_again(edited, solves):
    result = run("diff", FIRST, edited("900Mbps", "0.9Gbps"), "--fail-above", "0")
    assert (result.exit_code, len(solves)) == (0, 1)
    assert result.stdout.startswith("No change.")


def test_a_rise_above_the_limit_fails_after_the_comment_is_printed(document, edited):
    arguments = "diff", document, edited(*DEARER), "-o", "markdown", "--fail-above", "50%"
    assert run(*arguments).exit_code == 0
    result = run(*arguments, "--fail-above", "1")
    assert result.exit_code == 1
    assert "above the limit of 1.00 per month" in result.stdout


def test_a_change_that_unplaces_a_chain_exits_with_3(document, edited):
    result = run("diff", document, edited(*TOO_FAR))
    assert result.exit_code == 3
    assert "leaves 1 chain unplaced" in result.stdout


def test_either_side_may_come_through_a_pipe_in_any_encoding(document):
    packed = gzip.compress(document.read_text().replace("\n", "\r\n").encode("utf-16"))
    assert run("diff", "-", document, stdin=packed).stdout.startswith("No change.")
    assert run("diff", "-", document, stdin=MANIFESTS).stdout.startswith("No change.")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"flows": [', '"flows": ', "not JSON"),
        ('"intervals": 4', '"intervals": 5', "usage.intervals: has 4 entries for 5 intervals"),
        ('"intervals": 4', '"intervals": 0', "cycle"),
        ('"name": "firewall-0"', '"name": "other"', 'there is no instance "firewall-0"'),
        ('"routes": [[', '"routes": [[99, ', "flows[0].routes: there are only"),
        ('"bologna", "rome"]', '"bologna", "Roma"]', 'has none from "bologna" to "Roma"'),
        ('"total": ', '"total": 1', "cost.total: is not the sum"),
        ('"EUR"', '"USD"', "use one currency"),
    ],
)
def test_a_damaged_document_is_refused_with_place_and_cause(document, tmp_path, old, new, message):
    damaged = tmp_path / "damaged.json"
    damaged.write_text(document.read_text().replace(old, new, 1))
    result = run("diff", document, damaged)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert str(damaged) in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["diff", "-", "-"], "give - only once"),
        (["diff", FIRST, "missing"], "missing: cannot be read"),
        (["diff", FIRST, "."], "NEW (.) cannot be used"),
        (["diff", FIRST, FIRST, "--fail-above", "much"], '--fail-above: "much" is neither'),
        (["explain", FIRST, "--chain", "vidoe"], 'Did you mean "video"?'),
        (["report", FIRST, "--out", "missing/report.html"], "there is no folder missing"),
        (["report", FIRST, "--out", "."], "is a folder"),
        (["report", FIRST, "--out", "sites.yaml"], "Name a page"),
    ],
)
def test_a_mistake_is_told_before_any_planning(arguments, message, solves, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(*arguments)
    assert (result.exit_code, solves) == (2, [])
    assert message in result.stderr


def test_explain_names_the_rule_that_keeps_a_chain_from_a_site():
    result = run("explain", FIRST, "--chain", "voice")
    assert result.exit_code == 0
    assert "maxLatency: takes at least 3.5 ms; may take 2 ms" in result.stdout


def test_a_link_with_a_latency_and_a_price_needs_no_length(edited):
    folder = edited("lengthKm: 200", "latency: 1ms, pricePerGbpsHour: 0.02")
    for chain in ("voice", "video"):
        stated, derived = (run("explain", each, "--chain", chain) for each in (folder, FIRST))
        assert (stated.exit_code, stated.stdout) == (0, derived.stdout)


@pytest.mark.parametrize(("output", "stream"), [("table", "stdout"), ("csv", "stderr")])
def test_a_replan_says_what_it_disturbs_in_any_format(document, output, stream):
    result = run("plan", FIRST, "--from", document, "-o", output)
    assert "This repair disturbs nothing that runs." in getattr(result, stream)


def test_a_given_plan_is_explained_as_it_is(document, solves):
    result = run("explain", FIRST, "--chain", "video", "--plan", document, "-o", "json")
    share = json.loads(document.read_text())["usage"]["chains"]["video"]
    assert (json.loads(result.stdout)["costPerCycle"], solves) == (pytest.approx(share), [])


def test_a_given_plan_that_breaks_a_rule_is_refused(document, edited):
    result = run("explain", edited(*TOO_FAR), "--chain", "video", "--plan", document)
    assert result.exit_code == 2
    assert "does not fit the manifests: chain voice takes 1.5 ms" in result.stderr


def test_a_given_plan_takes_its_cost_and_its_bound_from_the_manifests(document, edited):
    def figures(*arguments):
        result = run("report", *arguments, "--out", "-", "--no-lose-each-site")
        found = re.findall(r'id="(?:monthly|bound)"><b>([\d.]+)', result.stdout)
        return [float(figure) for figure in found], result.stderr

    as_made, _ = figures(document)
    assert figures(FIRST, "--plan", document) == (as_made, "")
    cheaper = edited("reservedPerCoreHour: 0.02", "reservedPerCoreHour: 0.01")
    (cost, bound), warning = figures(cheaper, "--plan", document)
    assert cost < as_made[0]
    assert 0 < bound < min(cost, as_made[1])
    assert "was made at other prices" in warning


def test_report_writes_one_file_from_manifests_or_from_a_document(document, tmp_path):
    for source, title in ((FIRST, "first"), (document, "plan")):
        assert run("report", source, "--out", tmp_path / "report.html").exit_code == 0
        (page,) = tmp_path.iterdir()
        assert f"<h1>{title}</h1>" in page.read_text(encoding="utf-8")
