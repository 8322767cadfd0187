"""What the chart renders, and which values it refuses."""

import json
from importlib.metadata import version

import pytest
import yaml

from sfcplan.api import crds
from tests.deploy.chart import CHART, HOME, HelmError, helm, only, operator_container, render

pytestmark = pytest.mark.cluster  # Helm is built along with the cluster

REMOTE = {"enabled": True, "remoteClusters": {"enabled": True}}


def granted(objects):
    """Where the operator has a right on each resource. None stands for the whole cluster."""
    bound = {body["roleRef"]["name"] for body in objects if "roleRef" in body}
    places = {}
    for body in objects:
        for rule in body.get("rules", ()) if body["metadata"]["name"] in bound else ():
            for resource in rule["resources"]:
                places.setdefault(resource, set()).add(body["metadata"].get("namespace"))
    return places


def test_the_chart_passes_a_strict_lint():
    assert "0 chart(s) failed" in helm("lint", "--strict", CHART, values={"enact": REMOTE})


def test_the_chart_has_the_version_of_the_package():
    chart = yaml.safe_load((CHART / "Chart.yaml").read_text())
    assert chart["version"] == chart["appVersion"] == version("sfcplan")


def test_the_charts_crds_are_those_of_the_models():
    objects = render(crds={"install": True})
    rendered = [body["spec"] for body in objects if body["kind"] == "CustomResourceDefinition"]
    wanted = [yaml.safe_load(text)["spec"] for _, text in sorted(crds.render().items())]
    assert rendered == wanted, "run `make crds`"


def test_the_schema_knows_no_value_that_the_defaults_leave_unexplained():
    schema = json.loads((CHART / "values.schema.json").read_text())
    values = yaml.safe_load((CHART / "values.yaml").read_text())
    assert schema["properties"].keys() - {"global", "enabled"} == values.keys()


def test_by_default_there_is_no_right_over_pods_secrets_or_namespaces():
    places = granted(render())
    assert places["planrevisions"] == {None}
    assert places["leases"] == {HOME}
    assert not places.keys() & {"pods", "pods/resize", "secrets", "namespaces", "nodes", "*"}


def test_enacting_gives_no_secrets_unless_there_are_remote_clusters():
    places = granted(render(enact={"enabled": True}))
    assert places["pods"] == {None}
    assert "secrets" not in places


def test_pods_and_secrets_can_be_held_to_fewer_namespaces_than_planning():
    places = granted(render(enact=REMOTE | {"namespaces": ["east"]}))
    assert places["pods"] == places["secrets"] == {"east"}
    assert places["planrevisions"] == {None}


def test_a_release_for_named_namespaces_can_do_without_any_cluster_wide_object():
    objects = render(watch={"namespaces": ["no", "1e3"]}, enact=REMOTE, rbac={"aggregate": False})
    assert {body["metadata"].get("namespace") for body in objects} == {HOME, "no", "1e3"}


@pytest.mark.parametrize(
    ("namespaces", "asked", "given"), [([], None, True), ([], False, False), (["east"], True, True)]
)
def test_enacting_gives_a_view_of_the_nodes_unless_it_is_withheld(namespaces, asked, given):
    objects = render(watch={"namespaces": namespaces}, enact={"enabled": True, "watchNodes": asked})
    assert ("nodes" in granted(objects)) == given


def test_two_shards_share_no_object_and_no_lease():
    shards = [render(name, watch={"namespaceSelector": f"shard={name}"}) for name in ("eu", "us")]
    eu, us = ({(body["kind"], body["metadata"]["name"]) for body in each} for each in shards)
    assert not eu & us
    assert "--lease-name=eu-sfcplan" in operator_container(shards[0])["args"]
    assert "--lease-name=us-sfcplan" in operator_container(shards[1])["args"]


@pytest.mark.parametrize(
    "login",
    [
        {"tokenSecret": {"name": "login"}},
        {"username": "a: b", "passwordSecret": {"name": "login"}},
    ],
)
def test_each_file_that_the_flags_name_is_mounted(login):
    objects = render(prometheus={"url": "https://metrics", "caConfigMap": {"name": "ca"}} | login)
    container = operator_container(objects)
    _, volume = only("Deployment", objects)["spec"]["template"]["spec"]["volumes"]
    (folder,) = (m["mountPath"] for m in container["volumeMounts"] if m["name"] == volume["name"])
    sources = (each for source in volume["projected"]["sources"] for each in source.values())
    mounted = {f"{folder}/{item['path']}" for source in sources for item in source["items"]}
    assert len(mounted) == 2
    assert {arg.partition("=")[2] for arg in container["args"] if "-file=" in arg} == mounted


def test_a_digest_takes_the_place_of_the_tag():
    digest = "sha256:" + "0" * 64
    objects = render(image={"repository": "localhost:5000/sfcplan", "tag": "x", "digest": digest})
    assert operator_container(objects)["image"] == f"localhost:5000/sfcplan@{digest}"


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"image": {"repository": ""}}, "built from the Dockerfile"),
        ({"image": {"repository": "sfcplan:1"}}, "/image/repository"),
        ({"replicaCount": 2}, "replicaCount"),
        ({"watch": {"namespaces": "east,west"}}, "/watch/namespaces"),
        ({"watch": {"namespaces": [""]}}, "/watch/namespaces/0"),
        ({"enact": {"remoteClusters": {"enabled": True}}}, "needs enact.enabled"),
        ({"watch": {"namespaces": ["a"]}, "enact": {"namespaces": ["b"]}}, '"b" is not in watch'),
        ({"prometheus": {"url": "http://me:password@metrics"}}, "/prometheus/url"),
        ({"prometheus": {"url": "http://metrics", "username": "me"}}, "go together"),
        ({"prometheus": {"url": "http://metrics", "useServiceAccountToken": True}}, "over https"),
        ({"prometheusRule": {"enabled": True, "disabled": ["Late"]}}, "SfcplanTransitionLate"),
        ({"serviceAccount": {"create": False}}, "serviceAccount.name"),
    ],
)
def test_bad_values_are_refused_with_their_place(values, named):
    with pytest.raises(HelmError, match=named):
        render(**values)
