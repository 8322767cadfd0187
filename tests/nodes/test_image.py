"""The real image, installed by the chart, on a real Node."""

import json
import re

import pytest

from sfcplan.controller.kube.resources import CHAINS, PODS
from tests.cluster.namespace import Namespace
from tests.cluster.programs import on_kind
from tests.controller.enact.observing import is_enacted
from tests.controller.enact.recording import stops_of
from tests.controller.manifests import chain, forecast, function, policy, site, topology
from tests.deploy.chart import CHART, helm
from tests.nodes import image
from tests.nodes.pods import template
from tests.waiting import eventually

# Python is many times slower under emulation.
PATIENCE_SECONDS = 400


@pytest.fixture
def home(cluster, nodes):
    """A namespace under the restricted profile, for a release whose image is on Node a."""
    if on_kind():
        image.load_with_docker(cluster)
    else:
        image.load_with_buildah(cluster, nodes["a"])
    made = Namespace(cluster, labels={"pod-security.kubernetes.io/enforce": "restricted"})
    yield made
    print(made.kubectl("describe", "pods").stdout)
    print(made.kubectl("logs", "deployment/sfcplan", check=False).stdout)
    made.remove()
    made.remove_pods()


def test_the_chart_runs_the_image_without_root_and_it_enacts_a_plan(home, namespace, nodes):
    values = {
        "image": {"repository": image.REPOSITORY, "tag": image.TAG, "pullPolicy": "Never"},
        "crds": {"install": False},
        "rbac": {"aggregate": False},
        "watch": {"namespaces": [namespace.name]},
        "enact": {"enabled": True},
        **nodes["a"].target,
    }
    helm("install", "sfcplan", CHART, "--namespace", home.name, values=values, cluster=home.cluster)
    namespace.apply(
        policy(mode="Enact", solver={"algorithm": "Search"}, transition={"settleTime": "0s"}),
        topology(),
        site("west", 0.03, target=nodes["b"].target),
        function(template=template(), resources={"memory": "16Mi"}),
        forecast(peaks=[200]),
        chain("video"),
    )

    eventually(lambda: is_enacted(namespace), PATIENCE_SECONDS)

    (stop,) = eventually(lambda: stops_of(namespace.get(CHAINS, "video")))
    assert stop["address"] in namespace.run_in(stop["pod"], "ip address")
    (operator,) = home.list(PODS)
    (container,) = operator["status"]["containerStatuses"]
    assert container["restartCount"] == 0, json.dumps(container)
    process = home.run_in(operator["metadata"]["name"], "cat /proc/1/status")
    ids = re.findall(r"^(?:Uid|Gid|Groups):(.*)", process, re.MULTILINE)
    assert set(" ".join(ids).split()) == {"65532"}
