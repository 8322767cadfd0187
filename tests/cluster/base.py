"""What every test cluster offers, whichever back end runs it."""

import os
import shutil
import subprocess
from functools import cached_property
from pathlib import Path

from tests.cluster.api import Api
from tests.cluster.programs import on_kind, program

ROOT = Path(__file__).parents[2]


class Cluster:
    """A running cluster, reached only through the kubeconfig in its own folder."""

    def __init__(self, folder):
        self.folder = Path(folder).resolve()
        self.kubeconfig = self.folder / "kubeconfig"
        self.nodes = {}
        """The real Nodes, "a" and "b", if the back end has any."""

    @cached_property
    def api(self):
        return Api(self.kubeconfig)

    @property
    def env(self):
        """An environment in which kubectl, Helm and sfcplan know no other cluster."""
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("KUBERNETES_", "HELM_"))
        }
        return inherited | {
            "KUBECONFIG": str(self.kubeconfig),
            "KUBECACHEDIR": str(self.folder / "cache"),
            "KUBERC": "off",
        }

    def kubectl(self, *words, stdin=None, check=True):
        """Return the finished process, with its output as text."""
        command = [kubectl_path(), *map(str, words)]
        done = subprocess.run(command, input=stdin, env=self.env, capture_output=True, text=True)
        assert not (check and done.returncode), f"kubectl {words} failed:\n{done.stderr}"
        return done

    def install_crds(self):
        self.kubectl("apply", "--server-side", "--force-conflicts", "-f", ROOT / "crds")
        self.kubectl("wait", "--for=condition=Established", "--timeout=90s", "-f", ROOT / "crds")
        # kubectl looks again for a kind that it does not know, but not for a short name.
        shutil.rmtree(self.folder / "cache", ignore_errors=True)


def kubectl_path():
    return "kubectl" if on_kind() else program("kubectl")
