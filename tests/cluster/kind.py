"""The back end for CLUSTER=kind: a cluster in Docker, whose kubelet runs real Pods."""

import secrets
import shutil
import subprocess

from tests.cluster.base import Cluster
from tests.cluster.cache import SetupError
from tests.cluster.programs import kubernetes_version
from tests.waiting import eventually

NODE_IMAGES = {"1.34": "kindest/node:v1.34.3", "1.37": "kindest/node:v1.37.0"}
# The kubelet runs the API server for as long as this file is in place.
MANIFEST = "/etc/kubernetes/manifests/kube-apiserver.yaml"
PARKED_MANIFEST = "/etc/kubernetes/kube-apiserver.parked"


class KindCluster(Cluster):
    """Use as a context manager. There is no bare kind cluster, so `bare` changes nothing."""

    def __init__(self, folder, *, bare=False):
        super().__init__(folder)
        self._name = f"sfcplan-{secrets.token_hex(3)}"

    def __enter__(self):
        missing = [name for name in ("docker", "kind", "kubectl") if not shutil.which(name)]
        if missing:
            raise SetupError(f"CLUSTER=kind needs these on PATH: {', '.join(missing)}.")
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.kubeconfig.unlink(missing_ok=True)  # kind would merge into it
        self._kind("create", "--image", NODE_IMAGES[kubernetes_version()], "--wait", "5m")
        return self

    def __exit__(self, *_):
        self._kind("delete")

    def stop_api_server(self):
        self._on_node("mv", MANIFEST, PARKED_MANIFEST)
        eventually(lambda: not self.api.ready())

    def start_api_server(self):
        self._on_node("mv", PARKED_MANIFEST, MANIFEST)
        eventually(self.api.ready)

    def _kind(self, verb, *flags):
        names = ("--name", self._name, "--kubeconfig", self.kubeconfig)
        subprocess.run(["kind", verb, "cluster", *names, *flags], env=self.env, check=True)

    def _on_node(self, *command):
        subprocess.run(["docker", "exec", f"{self._name}-control-plane", *command], check=True)
