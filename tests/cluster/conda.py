"""The cluster's programs, installed from conda-forge in seconds."""

import shutil
import subprocess

from tests.cluster.cache import SetupError, cache_folder, locked, say

KUBERNETES = "1.34"
PACKAGES = (
    "kubernetes-server==1.34.3",
    "kubernetes-client==1.34.3",
    "etcd==3.4.16",
    "kubernetes-helm==4.2.0",
)


def tool():
    return next(filter(None, map(shutil.which, ("micromamba", "mamba", "conda"))), None)


def find(name):
    path = _folder() / "env/bin" / name
    return path if (_folder() / "complete").exists() and path.is_file() else None


def install(names):
    """Install every program, unless another run has meanwhile provided those named."""
    if not tool():
        raise SetupError(
            f"Kubernetes {KUBERNETES} comes from conda-forge, but none of micromamba, mamba and "
            "conda is on PATH. Install one, or leave KUBERNETES unset to build with Go."
        )
    with locked(_folder()) as lock:
        if not all(map(find, names)):
            _create(lock)


def _folder():
    return cache_folder("conda", " ".join(PACKAGES).encode())


def _create(lock):
    # An environment cannot be moved into place, so a marker tells that it is whole.
    prefix, marker = _folder() / "env", _folder() / "complete"
    say(f"Installing Kubernetes {KUBERNETES}, etcd and Helm from conda-forge into {prefix}, once.")
    marker.unlink(missing_ok=True)
    shutil.rmtree(prefix, ignore_errors=True)
    channel = ("--override-channels", "--channel", "conda-forge")
    done = subprocess.run(
        [tool(), "create", "--yes", "--quiet", "--prefix", prefix, *channel, *PACKAGES],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        pass_fds=[lock.fileno()],  # if we are killed, the tool holds the lock until it ends
    )
    if done.returncode:
        raise SetupError(
            f"{tool()} could not install {', '.join(PACKAGES)}:\n{done.stdout[-2000:].strip()}\n"
            "Try again, or set KUBERNETES=1.37 to build the programs with Go."
        )
    marker.touch()
