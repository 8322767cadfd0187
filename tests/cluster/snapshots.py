"""Snapshots of a local cluster's etcd, and control planes that are restored from them."""

import shutil
import subprocess

from tests.cluster.api import write_kubeconfig
from tests.cluster.local import LocalCluster
from tests.cluster.programs import program


class Snapshot:
    """The state of a LocalCluster at this moment."""

    def __init__(self, cluster, folder):
        self.cluster, self.data = cluster, folder / "data"
        folder.mkdir()
        etcdctl = program("etcd").with_name("etcdctl")
        if not etcdctl.exists():  # only conda-forge's etcd comes with it
            cluster._processes["etcd"].pause()
            shutil.copytree(cluster.folder / "etcd", self.data)
            cluster._processes["etcd"].resume()
            return
        etcdutl = etcdctl.with_name("etcdutl")
        restorer = etcdutl if etcdutl.exists() else etcdctl
        for command in (
            [etcdctl, "snapshot", "save", folder / "db", f"--endpoints={cluster._etcd_url}"],
            [restorer, "snapshot", "restore", folder / "db", f"--data-dir={self.data}"],
        ):
            subprocess.run(command, check=True, capture_output=True)


class RestoredCluster(LocalCluster):
    """A bare control plane with a snapshot's data and credentials. Its revision is not bumped."""

    def __init__(self, snapshot, folder):
        super().__init__(folder, bare=True)
        self._snapshot = snapshot

    def _write_credentials(self):
        original = self._snapshot.cluster
        self.folder.mkdir(mode=0o700)
        for name in ("server.crt", "server.key", "tokens.csv"):
            shutil.copy(original.folder / name, self.folder)
        server = f"https://127.0.0.1:{self._port}"
        write_kubeconfig(self.kubeconfig, server, original.api.authority, original.api.user)

    def _run(self, name, *flags):
        if name == "etcd":
            shutil.copytree(self._snapshot.data, self.folder / "etcd")
        super()._run(name, *flags)
