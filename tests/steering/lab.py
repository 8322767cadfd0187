"""Network namespaces that stand for Pods with the example's functions, and statuses for them."""

import re
from ipaddress import IPv4Network
from zlib import crc32

from examples.steering.chains import Chain, versions_of
from examples.steering.gateway import Gateway
from tests.steering.network import CLIENTS, EXAMPLE, Edge, Host

GATEWAY = "10.0.0.1"


class Pod(Host):
    def __init__(self, gateway, function, number):
        super().__init__()
        self.function, self.name, self.address = function, f"pod{number}", f"10.0.0.{number}"
        gateway.run(
            f"ip link add {self.name} up master underlay type veth peer eth0 netns {self.path}"
        )
        self.run(f"""
            ip address add {self.address}/24 dev eth0
            ip link set eth0 up
            sh '{EXAMPLE}/functions/attach.sh' {GATEWAY}
            nft -f '{EXAMPLE}/functions/{function}.nft'""")

    def refused(self):
        return refused(self.run("nft list ruleset"))


def refused(ruleset):
    """How many packets the firewall with this ruleset has dropped."""
    return int(re.search(r'packets (\d+) bytes \d+ comment "refused"', ruleset)[1])


class Lab(Edge):
    """An edge whose Pods are on a bridge in the gateway."""

    def __init__(self):
        super().__init__()
        self.gateway.run(f"""
            ip link add underlay up address 02:00:00:00:01:01 type bridge
            ip address add {GATEWAY}/24 dev underlay""")
        self._pods = []
        self._consumer = Gateway("underlay", self.gateway.path)

    def pods(self, *functions):
        for function in functions:
            self._pods.append(Pod(self.gateway, function, len(self._pods) + 2))
        return self._pods[-len(functions) :]

    def steer(self, *flows, draining=(), name="web", others=()):
        """Give the consumer this status, with no API server between."""
        versions = versions_of(name, {"flows": list(flows), "draining": list(draining)})
        self._consumer.steer([*others, Chain(name, IPv4Network(CLIENTS), versions)])

    def labels(self):
        """Each label in the gateway's kernel, with the address that it leads to."""
        return set(re.findall(r"(0x\w+) : ([\d.]+)", self.gateway.run("nft list map sfcplan pod")))

    def close(self):
        for pod in self._pods:
            pod.close()
        super().close()


def flow(*pods, number=0, share=1, **more):
    """An entry of `status.flows`. None is a stop that has no Pod."""
    stops = [{"name": "lost-0", "function": "lost", "site": "west"} for _ in pods]
    for stop, pod in zip(stops, pods, strict=True):
        if pod:
            addresses = [f"fd00::{pod.name.removeprefix('pod')}", pod.address]
            stop |= {"name": f"{pod.function}-0", "function": pod.function, "pod": pod.name}
            stop |= {"address": addresses[0], "addresses": addresses}
    way = {"instances": stops, "paths": [["west"]] * (len(stops) + 1)}
    return (
        {"id": number, "version": f"{crc32(repr(stops).encode()):08x}", "share": share} | way | more
    )


def drained(entry):
    """The same version as an entry of `status.draining`."""
    kept = {key: entry[key] for key in ("id", "version", "instances", "paths")}
    return kept | {"until": "2100-01-01T00:00:00Z"}
