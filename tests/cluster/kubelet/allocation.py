"""The cores that a Node has promised to its Pods, and whether it can promise more."""

from collections import defaultdict

from sfcplan.api.pod import read_quantity
from tests.cluster.kubelet import statuses


class Allocations:
    """What the kubelet keeps in its checkpoint, in millicores. Devices are the scheduler's."""

    def __init__(self):
        self._by_node = defaultdict(dict)

    def recall(self, pod):
        """Take a Pod that an earlier run admitted from its status."""
        if known := statuses.containers(pod):
            held = sum(_cpu(each.get("allocatedResources", {})) for each in known)
            self._neighbours(pod).setdefault(pod["metadata"]["uid"], held)

    def grant(self, pod):
        self._neighbours(pod)[pod["metadata"]["uid"]] = _requested(pod)

    def release(self, pod):
        self._neighbours(pod).pop(pod["metadata"]["uid"], None)

    def objection(self, pod, capacity):
        """Why the Pod's spec does not fit, as the reason and message of a pending resize."""
        asked, neighbours = _requested(pod), self._neighbours(pod)
        used = sum(neighbours.values()) - neighbours.get(pod["metadata"]["uid"], 0)
        if asked > capacity:
            figures = f"requested: {asked}, capacity: {capacity}"
            return "Infeasible", f"Node didn't have enough capacity: cpu, {figures}"
        if asked + used > capacity:
            figures = f"requested: {asked}, used: {used}, capacity: {capacity}"
            return "Deferred", f"Node didn't have enough resource: cpu, {figures}"
        return None

    def _neighbours(self, pod):
        return self._by_node[pod["spec"].get("nodeName")]


def _requested(pod):
    return sum(_cpu(each["resources"].get("requests", {})) for each in pod["spec"]["containers"])


def _cpu(amounts):
    return read_quantity(amounts.get("cpu", 0))
