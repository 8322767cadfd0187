"""The cluster's programs at the newest Kubernetes, built with Go from tools/go.mod."""

import os
import re
import shutil
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

from tests.cluster.cache import SetupError, cache_folder, locked, say

KUBERNETES = "1.37"
TOOLS = Path(__file__).parent / "tools"
GO_VERSION = (1, 26)
PROGRESS_SECONDS = 20


class Program(NamedTuple):
    package: str
    minutes: int
    """To build from cold on two cores, in the order below: each reuses what came before."""


PROGRAMS = {
    "kube-apiserver": Program("k8s.io/kubernetes/cmd/kube-apiserver", 7),
    "etcd": Program("go.etcd.io/etcd/server/v3", 1),
    "kubectl": Program("k8s.io/kubernetes/cmd/kubectl", 1),
    "kube-controller-manager": Program("k8s.io/kubernetes/cmd/kube-controller-manager", 3),
    "kube-scheduler": Program("k8s.io/kubernetes/cmd/kube-scheduler", 1),
    "helm": Program("helm.sh/helm/v4/cmd/helm", 2),
}


def find(name):
    path = _folder() / name
    return path if path.is_file() else None


def install(names):
    _require_go()
    minutes = sum(PROGRAMS[name].minutes for name in names)
    say(f"Building {', '.join(names)} with Go: up to {minutes} min on two cores, once.")
    say(f"They are kept in {_folder()}.")
    with locked(_folder()):
        for name in PROGRAMS:
            if name in names and not find(name):
                _build(name, _folder() / name)


def _folder():
    return cache_folder("cluster", (TOOLS / "go.mod").read_bytes())


def _require_go():
    if shutil.which("go"):
        # Asked inside the module, a Go that can fetch a newer toolchain answers for that one.
        answer = subprocess.run(["go", "version"], cwd=TOOLS, capture_output=True, text=True)
        found = re.search(r"go(\d+)\.(\d+)", answer.stdout)
        if found and tuple(map(int, found.groups())) >= GO_VERSION:
            return
    raise SetupError(
        f"Kubernetes {KUBERNETES} is built with Go {'.'.join(map(str, GO_VERSION))} or later. "
        "Install it from https://go.dev/dl/. Or put micromamba, mamba or conda on PATH and leave "
        "KUBERNETES unset, which installs an earlier Kubernetes in seconds."
    )


def _build(name, target):
    partial = target.with_suffix(".partial")
    command = ["go", "build", "-v", "-gcflags=all=-dwarf=false", "-ldflags", _link_flags()]
    started = reported = time.monotonic()
    output = []
    with subprocess.Popen(
        [*command, "-o", partial, PROGRAMS[name].package],
        cwd=TOOLS,
        env=os.environ | {"CGO_ENABLED": "0"},
        stderr=subprocess.PIPE,
        text=True,
    ) as go:
        for line in go.stderr:
            output.append(line)
            if time.monotonic() - reported > PROGRESS_SECONDS:
                reported = time.monotonic()
                say(f"  {name}: {len(output)} packages after {reported - started:.0f} s")
    if go.returncode:
        raise SetupError(f"Go could not build {name}:\n{''.join(output[-20:])}")
    partial.replace(target)
    say(f"  {name}: built in {time.monotonic() - started:.0f} s")


def _link_flags():
    """Stamp the version, from which the server decides which features it has."""
    found = re.search(r"k8s\.io/kubernetes (v(\d+)\.(\d+)\.\d+)", (TOOLS / "go.mod").read_text())
    stamps = zip(("gitVersion", "gitMajor", "gitMinor"), found.groups(), strict=True)
    return "-s -w " + " ".join(f"-X k8s.io/component-base/version.{k}={v}" for k, v in stamps)
