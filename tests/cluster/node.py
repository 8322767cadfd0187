"""What the real Nodes of both back ends, vm and kind, have in common."""

from contextlib import contextmanager

from tests.waiting import eventually

NAMES = ("a", "b")
FUNCTION_IMAGE = "localhost/function:test"
"""Has busybox, ip, nft and conntrack. Without a command, it waits until it is told to stop."""
FUNCTION_PACKAGES = ("busybox-static", "iproute2", "nftables", "conntrack")
IDLE = ["sh", "-c", "trap exit TERM INT; sleep 1000000 & wait"]
# Only Guaranteed Pods of whole cores notice the policy, so one kind of Node serves every test.
KUBELET = {
    "kind": "KubeletConfiguration",
    "cpuManagerPolicy": "static",
    "kubeReserved": {"cpu": "500m"},
}


class Node:
    """A real Node. A back end adds `run`, `pause` and `resume`."""

    def __init__(self, cluster, name):
        self.cluster, self.name = cluster, name
        self.target = {"nodeSelector": {"kubernetes.io/hostname": name}}
        """The spec.target of a site that is this Node."""

    def get(self):
        listed = self.cluster.api.call("GET", "/api/v1/nodes")["items"]
        return {each["metadata"]["name"]: each for each in listed}[self.name]

    @property
    def cores(self):
        """The whole cores that Pods can have. Half a core more is allocatable."""
        return int(self.get()["status"]["capacity"]["cpu"]) - 1

    def takes_pods(self):
        found = self.get()
        conditions = {each["type"]: each["status"] for each in found["status"]["conditions"]}
        return conditions["Ready"] == "True" and not found["spec"].get("taints")

    @contextmanager
    def dead(self):
        """Stop the Node without warning. Afterwards it is back, with what was running on it."""
        self.pause()
        try:
            yield
        finally:
            self.resume()
            eventually(self.takes_pods)
