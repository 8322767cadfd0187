"""The network namespace that holds the control plane, the tests and the guests. It has no way out.

The API server dials the Nodes' private addresses, which elsewhere might be someone else's.
"""

import ctypes
import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

BRIDGE = "nodes"
GATEWAY = "10.200.0.1"
# The address of the Service `kubernetes`, so Pods reach the API server without kube-proxy.
API_SERVER = "10.96.0.1"

_CLONE_NEWNET = 0x40000000
_CURRENT = Path("/proc/thread-self/ns/net")


def node_address(number):
    return f"10.200.0.{10 + number}"


def pod_range(number):
    return f"10.244.{number}.0/24"


class ClosedNetwork:
    """Moves this thread into a new namespace, with the threads and processes that it starts.

    The namespace has no name, so it goes with the last of them.
    """

    def __enter__(self):
        self._outside = _CURRENT.open()
        _call("unshare", _CLONE_NEWNET)
        _ip(
            "link set lo up",
            f"address add {API_SERVER}/32 dev lo",
            # A bridge would otherwise change its address with each port that is added.
            f"link add {BRIDGE} address 52:54:00:00:01:00 up type bridge",
            f"address add {GATEWAY}/24 dev {BRIDGE}",
        )
        return self

    def __exit__(self, *_):
        with self._outside:
            _enter(self._outside)

    @contextmanager
    def outside(self):
        """For a while this thread has the machine's network again, and not the cluster's."""
        with _CURRENT.open() as inside:
            _enter(self._outside)
            try:
                yield
            finally:
                _enter(inside)


def add_port(name, number):
    """A tap for a guest, and the route to its Pods."""
    _ip(
        f"tuntap add {name} mode tap",
        f"link set {name} master {BRIDGE} up",
        f"route add {pod_range(number)} via {node_address(number)}",
    )


def _ip(*commands):
    subprocess.run(["ip", "-batch", "-"], input="\n".join(commands), text=True, check=True)


def _enter(namespace):
    _call("setns", namespace.fileno(), _CLONE_NEWNET)


def _call(name, *arguments):
    # Python has os.unshare and os.setns only from 3.12.
    if getattr(ctypes.CDLL(None, use_errno=True), name)(*arguments):
        raise OSError(ctypes.get_errno(), f"{name}: {os.strerror(ctypes.get_errno())}")
