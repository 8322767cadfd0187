"""What a guest boots from, made once from Debian's packages and conda-forge's kubelet."""

import os
import platform
import shutil
from pathlib import Path

from tests.cluster import conda
from tests.cluster.cache import SetupError, cache_folder, locked, say
from tests.cluster.node import FUNCTION_PACKAGES
from tests.cluster.process import run_step

HOST_PROGRAMS = ("qemu-system-x86_64", "qemu-img", "mmdebstrap", "mke2fs", "ip", "buildah")
PACKAGES = (
    *("linux-image-cloud-amd64", "tiny-initramfs", "kmod", "mount", "iptables"),
    *("containerd", "runc", "containernetworking-plugins"),
    *FUNCTION_PACKAGES,
)
RECIPE = Path(__file__).with_name("disk.sh")


def check_host():
    if os.geteuid() != 0:
        raise SetupError("CLUSTER=vm needs root, to make a network namespace and the guests' disk.")
    if platform.machine() != "x86_64":
        raise SetupError("CLUSTER=vm needs an x86-64 machine. Try CLUSTER=kind.")
    if missing := [name for name in HOST_PROGRAMS if not shutil.which(name)]:
        raise SetupError(
            f"CLUSTER=vm needs these on PATH: {', '.join(missing)}. "
            "On Debian, `make test-nodes` installs them."
        )


def provide():
    """The folder with `kernel`, `initramfs`, `root.img`, and the function image's `layer.tar`."""
    check_host()
    pins = " ".join(PACKAGES + conda.PACKAGES).encode() + RECIPE.read_bytes()
    folder = cache_folder("guest", pins)
    with locked(folder):
        if not (folder / "complete").exists():
            if not conda.tool():
                raise SetupError("The guests' kubelet needs micromamba, mamba or conda on PATH.")
            conda.install(["kubelet"])
            say(f"Making the guests' disk in {folder}, once. It takes about a minute.")
            root = debian_root(folder, "trixie", PACKAGES)
            run_step(["sh", RECIPE, folder, conda.find("kubelet")], folder / "disk.log")
            shutil.rmtree(root)
            (folder / "complete").touch()
    return folder


def debian_root(folder, release, packages):
    """Install the least of Debian, and these packages, in `folder`/root."""
    root = folder / "root"
    shutil.rmtree(root, ignore_errors=True)
    options = ("--variant=essential", f"--include={','.join(packages)}")
    # In a mount namespace, so that an interrupted install leaves nothing mounted in the folder.
    run_step(["unshare", "--mount", "mmdebstrap", *options, release, root], folder / "debian.log")
    return root
