"""The choice of Kubernetes, by the variable KUBERNETES, and where its programs come from."""

import os
import re
import subprocess
from functools import cache
from pathlib import Path

from tests.cluster import build, conda
from tests.cluster.cache import SetupError

PROGRAMS = tuple(build.PROGRAMS)
INSTALLERS = {conda.KUBERNETES: conda, build.KUBERNETES: build}


def backend():
    return os.environ.get("CLUSTER") or "local"


def on_kind():
    return backend() == "kind"


def kubernetes_version():
    """The minor version that the cluster is to have, such as "1.34"."""
    chosen = os.environ.get("KUBERNETES")
    if chosen and chosen not in INSTALLERS:
        raise SetupError(f"KUBERNETES is {chosen!r}. Choose from: {', '.join(INSTALLERS)}.")
    server = None if on_kind() else _asset("kube-apiserver")
    if not server:
        return chosen or _quickest_installer().KUBERNETES
    found = _version_of(server)
    if chosen and chosen != found:
        raise SetupError(
            f"KUBERNETES is {chosen}, but KUBEBUILDER_ASSETS holds {found}. Unset one of them."
        )
    return found


def program(name):
    """The path of one of PROGRAMS, installed first if need be."""
    provide(name)
    return _asset(name) or _installer().find(name)


def provide(*names):
    installer = _installer()
    if missing := [name for name in names if not (_asset(name) or installer.find(name))]:
        installer.install(missing)


def _installer():
    version = kubernetes_version()
    # kind brings its own Kubernetes, so any Helm will do there.
    return INSTALLERS[version] if version in INSTALLERS and not on_kind() else _quickest_installer()


def _quickest_installer():
    return conda if conda.tool() else build


def _asset(name):
    folder = os.environ.get("KUBEBUILDER_ASSETS")
    return Path(folder, name) if folder and Path(folder, name).is_file() else None


@cache
def _version_of(server):
    answer = subprocess.run([server, "--version"], capture_output=True, text=True)
    if found := re.search(r"v(\d+\.\d+)", answer.stdout):
        return found[1]
    raise SetupError(f"{server}, of KUBEBUILDER_ASSETS, tells no version: {answer.stderr}")
