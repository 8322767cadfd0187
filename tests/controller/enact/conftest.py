"""Fixtures that give a test's namespace something to run its Pods on."""

from contextlib import ExitStack

import pytest

from sfcplan.controller.enact import executor
from tests.cluster import rights
from tests.cluster.api import write_kubeconfig
from tests.cluster.kubelet import Kubelet
from tests.controller.enact.stage import Stage


@pytest.fixture
def kubelet(namespace):
    """A test that asks for the stand-in, to inject faults, gets it beside real Nodes too."""
    with Kubelet(namespace.cluster.kubeconfig, namespace.name) as running:
        yield running


@pytest.fixture
def target(request, namespace):
    """The spec.target of a site: a tainted Node of its own, or a real one in a test of `nodes`.

    The sites a, c and west share one real Node, and all others the second.
    """
    nodes = namespace.cluster.nodes
    if nodes and request.node.get_closest_marker("nodes"):
        return lambda site: nodes["a" if site in ("a", "c", "west") else "b"].target
    request.getfixturevalue("kubelet")
    return lambda site: {
        "nodeSelector": {"test": namespace.name, "site": site},
        "tolerations": [{"key": "test", "value": namespace.name, "effect": "NoSchedule"}],
    }


@pytest.fixture
def new_stage(namespace, target, tmp_path, monkeypatch):
    """Runs with the operator's rights, and through the proxy `via` if there is one."""
    with ExitStack() as stack:

        def make(via=None, remote=None, target=target, kind=Stage):
            way_in, user = via or namespace.cluster.api, {"token": rights.token(namespace.cluster)}
            path = write_kubeconfig(tmp_path / "kubeconfig", way_in.server, way_in.authority, user)
            stage = kind(namespace, target, path, remote)
            monkeypatch.setattr(executor, "step", stage.recorded_step)
            stack.callback(stage.audit.close)
            stack.callback(stage.stop)
            return stage

        yield make


@pytest.fixture
def stage(new_stage):
    return new_stage()
