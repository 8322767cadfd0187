"""The back end for CLUSTER=kind: a cluster in Docker, whose kubelet runs real Pods."""

import json
import secrets
import shutil
import subprocess

from tests.cluster.base import Cluster
from tests.cluster.cache import SetupError
from tests.cluster.node import FUNCTION_IMAGE, FUNCTION_PACKAGES, IDLE, KUBELET, NAMES, Node
from tests.cluster.programs import kubernetes_version
from tests.waiting import eventually

NODE_IMAGES = {"1.34": "kindest/node:v1.34.3", "1.37": "kindest/node:v1.37.0"}
# The kubelet runs the API server for as long as this file is in place.
MANIFEST = "/etc/kubernetes/manifests/kube-apiserver.yaml"
PARKED_MANIFEST = "/etc/kubernetes/kube-apiserver.parked"
FUNCTION_DOCKERFILE = f"""
FROM debian:trixie-slim
RUN apt-get update && apt-get install --yes --no-install-recommends {" ".join(FUNCTION_PACKAGES)}
RUN for applet in $(busybox --list); do \\
    command -v $applet || ln -s busybox /usr/bin/$applet; done
CMD {json.dumps(IDLE)}
"""


class Worker(Node):
    """A Node that is a container of the same name."""

    def pause(self):
        _docker("pause", self.name)

    def resume(self):
        _docker("unpause", self.name)

    def run(self, script, stdin=""):
        """Run a shell script as root, and return its output. It must succeed."""
        return _docker("exec", "--interactive", self.name, "sh", "-ec", script, stdin=stdin)


class KindCluster(Cluster):
    """Use as a context manager. Its `workers` are the Nodes that tests run Pods on."""

    def __init__(self, folder, *, workers):
        super().__init__(folder)
        self._name = f"sfcplan-{secrets.token_hex(3)}"
        if workers:
            for name, suffix in zip(NAMES, ("worker", "worker2"), strict=True):
                self.nodes[name] = Worker(self, f"{self._name}-{suffix}")

    def __enter__(self):
        missing = [name for name in ("docker", "kind", "kubectl") if not shutil.which(name)]
        if missing:
            raise SetupError(f"CLUSTER=kind needs these on PATH: {', '.join(missing)}.")
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.kubeconfig.unlink(missing_ok=True)  # kind would merge into it
        config = self.folder / "kind.json"
        config.write_text(json.dumps(self._config()))
        image = NODE_IMAGES[kubernetes_version()]
        self._kind("create", "--image", image, "--config", config, "--wait", "5m")
        if self.nodes:
            _docker("build", "--tag", FUNCTION_IMAGE, "-", stdin=FUNCTION_DOCKERFILE)
            self.load_image(FUNCTION_IMAGE)
            eventually(lambda: all(node.takes_pods() for node in self.nodes.values()))
        return self

    def __exit__(self, *_):
        self._kind("delete")

    def stop_api_server(self):
        self._on_node("mv", MANIFEST, PARKED_MANIFEST)
        eventually(lambda: not self.api.ready())

    def start_api_server(self):
        self._on_node("mv", PARKED_MANIFEST, MANIFEST)
        eventually(self.api.ready)

    def load_image(self, name):
        subprocess.run(["kind", "load", "docker-image", "--name", self._name, name], check=True)

    def _config(self):
        return {
            "apiVersion": "kind.x-k8s.io/v1alpha4",
            "kind": "Cluster",
            "nodes": [{"role": "control-plane"}, *({"role": "worker"} for _ in self.nodes)],
            "kubeadmConfigPatches": [json.dumps(KUBELET)],
        }

    def _kind(self, verb, *flags):
        names = ("--name", self._name, "--kubeconfig", self.kubeconfig)
        subprocess.run(["kind", verb, "cluster", *names, *flags], env=self.env, check=True)

    def _on_node(self, *command):
        _docker("exec", f"{self._name}-control-plane", *command)


def _docker(*words, stdin=""):
    done = subprocess.run(["docker", *words], input=stdin, capture_output=True, text=True)
    assert done.returncode == 0, f"docker {words} failed:\n{done.stdout}{done.stderr}"
    return done.stdout
