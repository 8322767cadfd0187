"""The choice of Kubernetes, and an install from conda-forge that fails or meets another."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.cluster.cache import SetupError
from tests.cluster.programs import kubernetes_version, program

# Like the real tools, it refuses a folder that is in use, and a failure leaves files behind.
CONDA = """
while [ "$1" != --prefix ]; do shift; done
echo "$*" >> "$0.calls"
{mkdir} "$2" "$2/bin" || exit 1
: > "$2/bin/helm"
if [ -e "$0.offline" ]; then echo "Connection reset" >&2; exit 1; fi
"""


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}")
    path.chmod(0o755)


@pytest.fixture
def install_tool(tmp_path, monkeypatch):
    """A machine with an empty cache, and on its path only the tools that the test installs."""
    text = CONDA.format(mkdir=shutil.which("mkdir"))
    for name in ("KUBERNETES", "KUBEBUILDER_ASSETS", "CLUSTER"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return lambda name: script(tmp_path / name, text)


def test_the_server_has_the_chosen_version(cluster):
    version = cluster.api.call("GET", "/version")
    assert version["gitVersion"].startswith(f"v{kubernetes_version()}.")


@pytest.mark.parametrize("tool", ["micromamba", "mamba", "conda"])
def test_the_default_is_the_version_that_is_quickest_to_get(install_tool, tool):
    assert kubernetes_version() == "1.37"
    install_tool(tool)
    assert kubernetes_version() == "1.34"


@pytest.mark.parametrize(
    ("version", "advice"),
    [("1.35", "Choose from: 1.34, 1.37"), ("1.34", "conda is on PATH"), ("1.37", "Go 1.26")],
)
def test_a_choice_that_cannot_be_met_says_why(install_tool, monkeypatch, version, advice):
    monkeypatch.setenv("KUBERNETES", version)
    with pytest.raises(SetupError, match=advice):
        program("helm")


def test_assets_decide_the_version_but_never_against_a_choice(install_tool, tmp_path, monkeypatch):
    script(tmp_path / "kube-apiserver", "echo Kubernetes v1.33.4")
    monkeypatch.setenv("KUBEBUILDER_ASSETS", str(tmp_path))
    assert kubernetes_version() == "1.33"
    assert program("kube-apiserver") == tmp_path / "kube-apiserver"
    monkeypatch.setenv("KUBERNETES", "1.37")
    with pytest.raises(SetupError, match=r"KUBEBUILDER_ASSETS holds 1\.33"):
        program("kube-apiserver")


def test_kind_takes_helm_from_conda_forge_at_either_version(install_tool, monkeypatch):
    install_tool("conda")
    monkeypatch.setenv("CLUSTER", "kind")
    monkeypatch.setenv("KUBERNETES", "1.37")
    assert program("helm").is_file()


def test_a_broken_install_is_done_again_once_by_runs_that_start_together(install_tool, tmp_path):
    install_tool("conda")
    (tmp_path / "conda.offline").touch()
    with pytest.raises(SetupError, match="Connection reset"):
        program("helm")

    (tmp_path / "conda.offline").unlink()
    with ThreadPoolExecutor(4) as pool:
        (helm,) = set(pool.map(program, ["helm"] * 4))
    assert helm.is_file()
    _failed, again = (tmp_path / "conda.calls").read_text().splitlines()
    assert "--override-channels --channel conda-forge" in again
