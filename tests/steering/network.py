"""Network namespaces that are joined only to each other, and end with the tests' process."""

import ctypes
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

from tests.cluster.base import ROOT
from tests.cluster.process import Process
from tests.steering.traffic import CLIENT, SERVER, TELNET, WEB, Connection, Server

EXAMPLE = ROOT / "examples" / "steering"
CLIENTS = "100.64.0.0/24"
CLONE_NEWNET = 0x40000000


class Host:
    """A new network namespace. A thread lives in it, and makes its sockets and processes."""

    def __init__(self):
        self._thread = ThreadPoolExecutor(1)
        self.path = self._thread.submit(self._unshare).result()
        self.run("ip link set lo up")

    @staticmethod
    def _unshare():
        if ctypes.CDLL(None, use_errno=True).unshare(CLONE_NEWNET):
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
        return Path("/proc/thread-self").resolve() / "ns/net"

    def run(self, script):
        done = self._thread.submit(
            subprocess.run, ["sh", "-ec", script], capture_output=True, text=True
        ).result()
        assert not done.returncode, f"{script} failed:\n{done.stderr}"
        return done.stdout

    def socket(self, kind=socket.SOCK_STREAM):
        return self._thread.submit(socket.socket, type=kind).result()

    def close(self):
        self._thread.shutdown()


class Edge:
    """client - gateway - server. The gateway's way to the Pods is left to the test."""

    def __init__(self):
        self.client, self.gateway, self.server = Host(), Host(), Host()
        for name, address in ("client", CLIENT), ("server", SERVER):
            host, router = getattr(self, name), address.removesuffix("2") + "1"
            self.gateway.run(f"""
                ip link add {name} up type veth peer eth0 netns {host.path}
                ip address add {router}/24 dev {name}""")
            host.run(f"""
                ip address add {address}/24 dev eth0
                ip link set eth0 up
                ip route add default via {router}""")
        self.web, self.telnet = Server(self.server, WEB), Server(self.server, TELNET)
        self._connections = []
        self._ports = count(10000)  # in order, so that connections are hashed alike in every run

    def connect(self, port=WEB, timeout=30):
        connection = Connection(self.client, next(self._ports), port, timeout)
        self._connections.append(connection)
        return connection

    def close(self):
        for each in *self._connections, self.web, self.telnet:
            each.close()
        for host in self.client, self.gateway, self.server:
            host.close()


class Consumer(Process):
    """The example as a user starts it. It steers the clients through the chain `web`."""

    def __init__(self, namespace, gateway, log_path):
        flags = "--namespace", namespace.name, "--underlay", "underlay", "--netns", gateway.path
        command = sys.executable, "-m", "examples.steering", *flags, f"web={CLIENTS}"
        super().__init__(command, log_path, namespace.cluster.env | {"PYTHONPATH": str(ROOT)})
