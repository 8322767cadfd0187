"""`validate` warns of what is valid but will not work as meant."""

import pytest
from typer.testing import CliRunner

from sfcplan.api.function import FunctionSpec
from sfcplan.api.pod import DEFAULT_CONTAINER
from sfcplan.cli.app import app
from sfcplan.manifests.template import undeclared_requests
from tests.manifests.sample import edited, line_of

OWN = {"name": "own", "resources": {"requests": {"cpu": 64}}}  # Enact replaces this CPU
DECLARED = {"overheadCores": 0.3, "resources": {"memory": "1Gi", "intel.com/sriov": 1}}


def asking(kind="requests", **amounts):
    return {"name": "other", "resources": {kind: amounts}}


def sidecar(**amounts):
    return asking(**amounts) | {"restartPolicy": "Always"}


def pod(*others, init=(), **more):
    return {"spec": {"containers": [OWN, *others], "initContainers": list(init), **more}}


def causes(template, **fields):
    spec = {"capacity": "1Gbps", "cores": 4, "template": template} | DECLARED | fields
    return [cause for _, cause in undeclared_requests(FunctionSpec.model_validate(spec))]


@pytest.mark.parametrize(
    "template",
    [
        None,
        pod(),
        pod(asking(cpu=0.1), asking(cpu="200m", memory="1024Mi")),
        pod({"name": "other", "resources": {"requests": {"cpu": "0.3"}, "limits": {"cpu": 2}}}),
        pod(asking(memory="1Gi"), init=[asking(memory="1Gi", cpu=1.3)]),
        pod(init=[asking(memory="1Gi"), sidecar(memory="1Gi")]),
        pod(asking(memory="1Gi"), resources={"limits": {"memory": "8Gi"}}),
        pod(resources={"requests": {"cpu": 8}}),
        {
            "metadata": {"annotations": {DEFAULT_CONTAINER: "own"}},
            "spec": {"containers": [asking(cpu=0.3), OWN]},
        },
    ],
)
def test_a_template_within_what_is_declared_is_not_warned_of(template):
    assert causes(template) == []


@pytest.mark.parametrize(
    ("template", "way_out"),
    [
        (pod(asking(cpu="301m")), "Set overheadCores to 0.301"),
        (pod(asking("limits", cpu=1)), "Set overheadCores to 1"),
        (pod(asking(cpu=0.3), init=[sidecar(cpu=0.2)]), "Set overheadCores to 0.5"),
        (pod(init=[asking(cpu=3)]), "Set overheadCores to 2"),
        (pod(overhead={"cpu": "500m"}), "Set overheadCores to 0.5"),
        (pod(asking(memory="1Gi"), init=[sidecar(memory="512Mi")]), "Declare memory: 1536Mi"),
        (pod(init=[sidecar(memory="1Gi"), asking(memory="1Gi")]), "Declare memory: 2Gi"),
        (pod(resources={"requests": {"memory": "2e9"}}), "declares 1Gi. Declare memory: 2G"),
        (pod(asking("limits", **{"hugepages-1Gi": "2Gi"})), "none. Declare hugepages-1Gi: 2Gi"),
        (pod(asking("limits", **{"intel.com/sriov": 2})), "Declare intel.com/sriov: 2"),
    ],
)
def test_an_excess_is_told_with_what_to_declare(template, way_out):
    (cause,) = causes(template)
    assert cause.endswith(way_out)


def test_an_init_container_may_use_the_cores_that_the_function_always_has():
    assert causes(pod(init=[asking(cpu=3)]), minCores=3) == []


@pytest.mark.parametrize(
    "template",
    [
        {},
        {"spec": {"containers": []}},
        {"spec": {"containers": "own"}},
        *(pod(asking(memory=bad)) for bad in ("4GB", "NaN", "1e999999999", -1, "", [], None)),
    ],
)
def test_a_template_that_cannot_be_read_is_one_warning(template):
    (cause,) = causes(template)
    assert cause.endswith("so the Pod's requests cannot be checked")


def validate(field, *flags):
    text = edited("  cores: 4", f"  cores: 4\n  {field}")
    result = CliRunner().invoke(app, ["validate", "-", *flags], text, catch_exceptions=False)
    assert (result.exit_code, result.stdout) == (0, "6 objects, no faults\n")
    place = f"Warning: <stdin>:{line_of(field, text)}: NetworkFunction/firewall: "
    return result.stderr.removeprefix(place)


@pytest.mark.parametrize("flags", [(), ("--partial",)])
def test_validate_gives_the_place_of_an_excess(flags):
    field = "template: {spec: {containers: [{name: a, resources: {limits: {memory: 4Gi}}}]}}"
    assert validate(field, *flags).startswith("spec.template: the Pod asks for 4Gi of memory")


def test_a_functions_selector_that_matches_no_site_is_warned_of():
    field = "siteSelector: {matchLabels: {addresses: public}}"
    assert validate(field).startswith("spec.siteSelector: matches the labels of no site")
    assert validate(field, "--partial") == ""
    assert validate("siteSelector: {matchExpressions: [{key: a, operator: DoesNotExist}]}") == ""
