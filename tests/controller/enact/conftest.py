"""Fixtures that give a test's namespace something to run its Pods on."""

from contextlib import ExitStack

import pytest

from sfcplan.controller.enact import enactor
from tests.cluster import rights
from tests.cluster.api import write_kubeconfig
from tests.cluster.kubelet import Kubelet
from tests.cluster.programs import on_kind
from tests.controller.enact.stage import Stage


@pytest.fixture
def kubelet(namespace):
    """A test that asks for the stand-in, to inject faults, gets it on kind as well."""
    with Kubelet(namespace.cluster.kubeconfig, namespace.name) as running:
        yield running


@pytest.fixture
def target(request, namespace):
    """The spec.target of a site: a tainted Node of its own, or on kind the real one."""
    if on_kind() and "kubelet" not in request.fixturenames:
        return lambda site: {}
    request.getfixturevalue("kubelet")
    return lambda site: {
        "nodeSelector": {"test": namespace.name, "site": site},
        "tolerations": [{"key": "test", "value": namespace.name, "effect": "NoSchedule"}],
    }


@pytest.fixture
def new_stage(namespace, target, tmp_path, monkeypatch):
    """Runs with the operator's rights, and through the proxy `via` if there is one."""
    with ExitStack() as stack:

        def make(via=None, remote=None, target=target):
            way_in, user = via or namespace.cluster.api, {"token": rights.token(namespace.cluster)}
            path = write_kubeconfig(tmp_path / "kubeconfig", way_in.server, way_in.authority, user)
            stage = Stage(namespace, target, path, remote)
            monkeypatch.setattr(enactor, "step", stage.recorded_step)
            stack.callback(stage.audit.close)
            stack.callback(stage.stop)
            return stage

        yield make


@pytest.fixture
def stage(new_stage):
    return new_stage()
