"""The operator's image, built from the Dockerfile and put on a Node."""

import json
import os
import shutil
import subprocess

from tests.cluster.base import ROOT
from tests.cluster.cache import cache_folder, locked
from tests.cluster.process import run_step
from tests.cluster.vm.disk import debian_root

REPOSITORY, TAG = "localhost/sfcplan", "test"
NAME = f"{REPOSITORY}:{TAG}"
BASE = "localhost/base"
# In the place of Python's own image, so that the test needs no registry.
BASE_RELEASE, BASE_PACKAGES = "bookworm", ("python3", "python3-pip", "libstdc++6")
CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"


def load_with_docker(cluster):
    subprocess.run(["docker", "build", "--tag", NAME, ROOT], check=True)
    cluster.load_image(NAME)


def load_with_buildah(cluster, node):
    folder = cache_folder("image", " ".join((BASE_RELEASE, *BASE_PACKAGES)).encode())
    with locked(folder):
        buildah = Buildah(folder)
        with cluster.network.outside():  # the build fetches packages
            buildah.provide_base()
            buildah.build()
        files = cluster.folder / "image"
        config = buildah.unpack(files)
    node.add_image(NAME, files, config)
    shutil.rmtree(files)


class Buildah:
    """Keeps its layers in `folder`, so that a build repeats only the steps that have changed."""

    def __init__(self, folder):
        self._folder = folder

    def provide_base(self):
        if BASE not in self._run("images"):
            root = debian_root(self._folder, BASE_RELEASE, BASE_PACKAGES)
            container = self._run("from", "scratch").strip()
            self._run("copy", container, root, "/")
            variables = {
                "PATH": "/usr/local/bin:/usr/bin:/usr/sbin",
                "PIP_BREAK_SYSTEM_PACKAGES": 1,
                "PIP_CERT": CERTIFICATES,
                "SSL_CERT_FILE": CERTIFICATES,
            }
            self._run("config", *(f"--env={k}={v}" for k, v in variables.items()), container)
            self._run("commit", "--rm", container, BASE)
            shutil.rmtree(root)

    def build(self):
        build = (
            *("build", "--layers", "--pull-never", "--isolation=chroot"),
            *(f"--build-arg=BASE={BASE}", "--build-arg=CPU=amd64"),
            f"--volume={os.environ.get('SSL_CERT_FILE') or CERTIFICATES}:{CERTIFICATES}:ro",
        )
        # A tag keeps the build stage's layers when those of earlier builds are pruned.
        self._run(*build, "--target=build", "--tag=localhost/build", ROOT)
        self._run(*build, f"--tag={NAME}", ROOT)
        self._run("rm", "--all")
        self._run("rmi", "--prune")

    def unpack(self, target):
        """Copy the image's files, and return its configuration."""
        container = self._run("from", "--pull-never", NAME).strip()
        copy = f'cp --archive "$("$@" mount {container})" "$0"'
        self._step("sh", "-ec", copy, target, *self._buildah)
        self._run("rm", container)
        return json.loads(self._run("inspect", "--type=image", NAME))["OCIv1"]["config"]

    @property
    def _buildah(self):
        return "buildah", f"--root={self._folder / 'layers'}", f"--runroot={self._folder / 'run'}"

    def _run(self, *words):
        return self._step(*self._buildah, *words)

    def _step(self, *command):
        # In a mount namespace, so that nothing stays mounted however it ends.
        return run_step(["unshare", "--mount", *command], self._folder / "buildah.log")
