"""The choice of back end, by the variable CLUSTER."""

import os
import sys
import tempfile
from contextlib import ExitStack, contextmanager

from tests.cluster.cache import SetupError
from tests.cluster.kind import KindCluster
from tests.cluster.local import LocalCluster
from tests.cluster.process import Process
from tests.cluster.programs import on_kind

BACKENDS = {"local": LocalCluster, "kind": KindCluster}


def new_cluster(folder, *, bare=False):
    name = os.environ.get("CLUSTER") or "local"
    if name not in BACKENDS:
        raise SetupError(f"CLUSTER is {name!r}. Choose from: {', '.join(BACKENDS)}.")
    return BACKENDS[name](folder, bare=bare)


@contextmanager
def temporary_cluster(*, bare=False, crds=True):
    with (
        tempfile.TemporaryDirectory(prefix="sfcplan-cluster-") as folder,
        new_cluster(folder, bare=bare) as cluster,
    ):
        if crds:
            cluster.install_crds()
        yield cluster


@contextmanager
def running_kubelet(cluster):
    """The stand-in for the whole cluster, unless it has a real kubelet."""
    with ExitStack() as stack:
        if not on_kind():
            command = [sys.executable, "-m", "tests.cluster.kubelet"]
            log = cluster.folder / "kubelet.log"
            stack.callback(Process([*command, "--kubeconfig", cluster.kubeconfig], log).kill)
        yield
