"""The local control plane, with two guests as its Nodes."""

from tests.cluster.cache import SetupError
from tests.cluster.local import LocalCluster
from tests.cluster.node import NAMES
from tests.cluster.programs import PROGRAMS, provide
from tests.cluster.vm import disk, network
from tests.cluster.vm.guest import Guest
from tests.waiting import eventually

BOOT_SECONDS = 600


class VmCluster(LocalCluster):
    """Use as a context manager. Inside it, the thread reaches this cluster and nothing else."""

    HOST = network.API_SERVER
    PORT = 443
    CONTROLLERS = (
        *LocalCluster.CONTROLLERS,
        *("nodelifecycle", "taint-eviction-controller", "podgc"),
        *("deployment", "replicaset", "root-ca-cert-publisher"),
    )

    def _start(self, cleanup):
        files = disk.provide()
        provide(*PROGRAMS)  # while they can still be fetched
        try:
            self.network = cleanup.enter_context(network.ClosedNetwork())
        except PermissionError as error:
            raise SetupError(f"CLUSTER=vm cannot make a network namespace: {error}") from None
        super()._start(cleanup)
        for number, name in enumerate(NAMES, 1):
            guest = self.nodes[name] = Guest(self, f"node-{name}", number)
            self._processes[guest.name] = guest.boot(files)
        eventually(self._has_booted, BOOT_SECONDS)

    def _has_booted(self):
        self._check_processes()
        return all(node.takes_pods() for node in self.nodes.values())
