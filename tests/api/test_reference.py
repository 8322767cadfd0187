"""Every field is described, the manual's reference shows that, and its examples work."""

import re

import pytest
import yaml
from typer.testing import CliRunner

from sfcplan.api.crds import render
from sfcplan.api.document import load_plan
from sfcplan.api.kinds import KINDS
from sfcplan.api.reference import fill
from sfcplan.api.revision import PlanRevision
from sfcplan.cli.app import app
from tests.cluster.base import ROOT

REFERENCE = (ROOT / "docs/reference/resources.md").read_text()
GUIDE = (ROOT / "docs/guides/functions.md").read_text()


def fields(schema, path):
    for name, field in schema.get("properties", {}).items():
        yield f"{path}.{name}", field.get("description", "")
        yield from fields(field, f"{path}.{name}")
    for key in ("items", "additionalProperties"):
        if key in schema:
            yield from fields(schema[key], path)


@pytest.fixture(scope="module")
def descriptions():
    found = {}
    for text in render().values():
        spec = yaml.safe_load(text)["spec"]
        found |= fields(spec["versions"][0]["schema"]["openAPIV3Schema"], spec["names"]["kind"])
    return found


def examples(page):
    return re.findall(r"(?ms)^```yaml\n(.*?)^```", page)


def run(command, manifests, *options):
    words = [command, "-", *options]
    return CliRunner().invoke(app, words, input="---\n".join(manifests), catch_exceptions=False)


def planned(*manifests):
    return load_plan(run("plan", manifests, "-o", "json").stdout)


def test_every_field_has_a_description(descriptions):
    assert "CloudInfrastructure.status.resources.peak" in descriptions
    # A CRD may not describe metadata.
    empty = {path for path, text in descriptions.items() if not text}
    assert empty == {f"{kind.__name__}.metadata" for kind in KINDS}


def test_the_reference_is_what_make_crds_writes():
    assert fill(REFERENCE) == REFERENCE, "run `make crds`"


def test_the_reference_leaves_no_field_out(descriptions):
    rows = re.findall(r"(?m)^\| `(?:\S+\.)?(\w+)` \|.*\| (.+) \|$", REFERENCE)
    wanted = {
        (path.rpartition(".")[2], text.partition(" The default is ")[0])
        for path, text in descriptions.items()
        if path.count(".") > 1
    }
    assert set(rows) == wanted


def test_each_kind_opens_with_an_example():
    sections = dict(re.findall(r"(?ms)^## (\w+)(.*?)^##", REFERENCE))
    for kind in KINDS:
        assert kind.model_validate(yaml.safe_load(examples(sections[kind.__name__])[0]))


def test_the_examples_are_one_valid_namespace_with_the_revision_that_is_shown():
    checked = run("validate", examples(REFERENCE) + examples(GUIDE))
    assert (checked.exit_code, checked.stderr) == (0, "")

    plan = planned(*examples(REFERENCE))
    shown = PlanRevision.model_validate(yaml.safe_load(examples(REFERENCE)[-1])).spec.cost
    assert plan.unplaced == ()
    for part, amount in shown:
        assert getattr(plan.cost, part) == pytest.approx(amount, abs=0.01)


@pytest.mark.parametrize("price", [0.02, 2])
def test_the_guides_moves_and_costs_are_those_of_the_first_example(price):
    first = (ROOT / "examples/first/first.yaml").read_text()
    cost = planned(first.replace("deploymentCost: 0.02", f"deploymentCost: {price}")).cost

    moves = round(cost.deployment / price)
    assert f"| {price} | {moves} | {cost.cores + cost.bandwidth:.2f} |" in GUIDE
