"""sfcplan works outside the checkout: from a wheel, as the image installs it, and from Git."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests import tutorial
from tests.cluster import rights
from tests.cluster.api import write_kubeconfig
from tests.cluster.base import ROOT, kubectl_path
from tests.cluster.process import Process
from tests.deploy.image import UV, Image, files_in, stages


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def kernels_declared_in(package):
    return {
        f"{path.stem}.{name}"
        for path in package.rglob("*.py")
        for name in re.findall(r"^@kernel\ndef (\w+)", path.read_text(), re.MULTILINE)
    }


@pytest.fixture
def follow_tutorial(namespace, tmp_path):
    """With a command that sees nothing of the checkout, and is the cluster's operator too."""
    started = []

    def follow(command, env):
        user, api = {"token": rights.token(namespace.cluster)}, namespace.cluster.api
        kubeconfig = write_kubeconfig(tmp_path / "kubeconfig", api.server, api.authority, user)
        scope = ("--namespace", namespace.name, "--no-leader-election")
        words = [command, "operator", *scope, "--metrics-address=127.0.0.1:0"]
        started.append(Process(words, tmp_path / "log", env | {"KUBECONFIG": str(kubeconfig)}))

        tools = tmp_path / "bin"
        tools.mkdir()
        (tools / "sfcplan").symlink_to(shutil.which(command, path=env["PATH"]))
        (tools / "kubectl").symlink_to(shutil.which(kubectl_path()))
        reader = {"PATH": f"{tools}:{os.defpath}", "NAMESPACE": namespace.name}
        tutorial.follow(
            tmp_path, env | reader | {"KUBECONFIG": namespace.cluster.env["KUBECONFIG"]}
        )
        assert "azure-westeurope" in (tmp_path / "my-network/plan.html").read_text()

    yield follow
    for process in started:
        process.kill()
        print(process.log)


def test_hadolint_passes_the_dockerfile():
    assert run(UV.with_name("hadolint"), "--failure-threshold=style", ROOT / "Dockerfile") == ""


def test_the_image_runs_as_a_number_that_the_kubelet_can_tell_is_not_root():
    assert int(dict(stages()[""])["USER"].partition(":")[0]) > 0


def test_the_images_wheel_runs_the_tutorial_with_no_kernel_left_to_compile(
    follow_tutorial, tmp_path
):
    image = Image(tmp_path / "root")
    image.build(UV_COMPILE_BYTECODE="0")  # that of every dependency takes half a minute
    kernels = files_in(image.prefix / "kernels")
    packed = next(image.prefix.glob("lib/*/site-packages/sfcplan"))
    compiled = {path.name.partition("-")[0] for path in kernels if path.suffix == ".nbc"}
    assert compiled == kernels_declared_in(packed), "the Dockerfile's plans must reach every one"

    (entry_point,) = json.loads(dict(stages()[""])["ENTRYPOINT"])
    follow_tutorial(entry_point, image.environment() | {"HOME": str(tmp_path)})
    assert files_in(image.prefix / "kernels") == kernels

    # Templates and scripts are files that a wheel can leave out.
    tracked = run("git", "ls-files", cwd=ROOT / "operator/sfcplan").split()
    assert [name for name in tracked if not (packed / name).is_file()] == []


def test_an_install_from_a_git_url_runs_the_tutorial(follow_tutorial, tmp_path):
    venv = tmp_path / "venv"
    run(UV, "venv", "--python", sys.executable, venv)
    source = (f"git+{ROOT.as_uri()}", "--constraint", ROOT / "requirements.lock")
    run(UV, "pip", "install", "--python", venv, *source, cwd=tmp_path)
    follow_tutorial(venv / "bin/sfcplan", dict(os.environ))
