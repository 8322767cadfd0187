"""Whether the scheduler would find a Node for a new Pod, once the old ones have made way."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable

from sfcplan.controller.enact.transition.roles import PodRole
from sfcplan.controller.enact.transition.state import Node, ObservedState, Pod


class NodeRoom:
    """What Nodes have beside those of our Pods that stay. Other owners' Pods cannot be seen."""

    def __init__(self, observed: ObservedState, roles: Iterable[PodRole]) -> None:
        self._nodes = observed.nodes
        self._taken: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for role in (role for role in roles if role.lasting):
            taken = self._taken[role.pod.cluster, role.pod.node]
            taken.update(role.pod.requests)
            taken["cpu"] += role.lasting - role.pod.requested

    def book(self, pod: Pod, but_not: Container[str]) -> bool:
        """Set room aside for the Pod, if a Node has it."""
        for name, node in self._nodes[pod.cluster].items():
            taken = self._taken[pod.cluster, name]
            if name not in but_not and accepts(node, pod) and _has_room(node, taken, pod):
                taken.update(pod.requests)
                return True
        return False


def accepts(node: Node, pod: Pod) -> bool:
    return not (node.cordoned or node.lost) and pod.constraints.allow(node.labels, node.taints)


def _has_room(node: Node, taken: Counter[str], pod: Pod) -> bool:
    wanted = ((name, amount) for name, amount in pod.requests.items() if amount)
    return all(taken[name] + amount <= node.allocatable.get(name, 0) for name, amount in wanted)
