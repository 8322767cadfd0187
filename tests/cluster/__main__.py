"""`make cluster` and `make cluster-down`: a cluster that stays up for trying things by hand."""

import argparse
import shutil
import signal
import subprocess
import sys
from contextlib import suppress

import psutil

from tests.cluster.backends import new_cluster, running_kubelet
from tests.cluster.base import ROOT, kubectl_path
from tests.cluster.cache import SetupError
from tests.cluster.programs import PROGRAMS, backend, on_kind, provide
from tests.cluster.vm import disk

FOLDER = ROOT / ".cluster"
PID_FILE = FOLDER / "pid"
KEEPER = ["-m", "tests.cluster", "keep"]


def up():
    if not _keeper():
        FOLDER.mkdir(mode=0o700, exist_ok=True)
        keeper = subprocess.Popen(
            [sys.executable, *KEEPER],
            cwd=ROOT,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        PID_FILE.write_text(str(keeper.pid))
        _relay_until_ready(keeper)
    print("The cluster is up, with the CRDs applied. `make cluster-down` stops it. To use it:")
    print(f'  export KUBECONFIG="{FOLDER / "kubeconfig"}"')
    if not on_kind():
        print(f'  export PATH="{ROOT / ".venv/bin"}:{kubectl_path().parent}:$PATH"')
    if backend() == "vm":
        print(f"  nsenter --net=/proc/{_keeper().pid}/ns/net")


def down():
    if keeper := _keeper():
        keeper.terminate()
        keeper.wait(timeout=120)
    shutil.rmtree(FOLDER, ignore_errors=True)


def build():
    """Install all that the tests need now, where the progress can be seen."""
    if backend() == "vm":
        disk.provide()
    provide(*(["helm"] if on_kind() else PROGRAMS))


def keep():
    """Hold the cluster until SIGTERM."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with new_cluster(FOLDER) as cluster, running_kubelet(cluster):
        cluster.install_crds()
        print("ready", flush=True)
        signal.pause()


def _relay_until_ready(keeper):
    try:
        for line in keeper.stdout:
            if line == "ready\n":
                return
            print(line, end="", file=sys.stderr, flush=True)
    except KeyboardInterrupt:
        keeper.terminate()
    sys.exit(1)


def _keeper():
    """The running keeper, if any. After a reboot its id may belong to something else."""
    with suppress(FileNotFoundError, psutil.Error):
        process = psutil.Process(int(PID_FILE.read_text()))
        if process.cmdline()[1:] == KEEPER:
            return process
    return None


if __name__ == "__main__":
    actions = {"up": up, "down": down, "build": build, "keep": keep}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=actions)
    try:
        actions[parser.parse_args().action]()
    except SetupError as error:
        sys.exit(str(error))
