"""The choice of back end, by the variable CLUSTER."""

import sys
import tempfile
from contextlib import ExitStack, contextmanager

from tests.cluster.cache import SetupError
from tests.cluster.kind import KindCluster
from tests.cluster.local import LocalCluster
from tests.cluster.process import Process
from tests.cluster.programs import backend
from tests.cluster.vm.cluster import VmCluster

BACKENDS = ("local", "vm", "kind")


def new_cluster(folder, *, bare=False, nodes=True):
    """Without `nodes` it gets no real Nodes, whatever the back end."""
    if backend() not in BACKENDS:
        raise SetupError(f"CLUSTER is {backend()!r}. Choose from: {', '.join(BACKENDS)}.")
    if backend() == "kind":
        return KindCluster(folder, workers=nodes)
    return VmCluster(folder) if backend() == "vm" and nodes else LocalCluster(folder, bare=bare)


@contextmanager
def temporary_cluster(*, bare=False, crds=True, nodes=False):
    with (
        tempfile.TemporaryDirectory(prefix="sfcplan-cluster-") as folder,
        new_cluster(folder, bare=bare, nodes=nodes) as cluster,
    ):
        if crds:
            cluster.install_crds()
        yield cluster


@contextmanager
def running_kubelet(cluster):
    """The stand-in for the whole cluster, unless it has a real kubelet."""
    with ExitStack() as stack:
        if not cluster.nodes:
            command = [sys.executable, "-m", "tests.cluster.kubelet"]
            log = cluster.folder / "kubelet.log"
            stack.callback(Process([*command, "--kubeconfig", cluster.kubeconfig], log).kill)
        yield
