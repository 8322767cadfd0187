"""What a site's cluster, Nodes and Pods say of it at one moment. It does no I/O."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from sfcplan.common.text import counted
from sfcplan.controller.enact.transition.state import Node, Pod

SLOW_START = timedelta(minutes=1)
_CONTROL_PLANE = "node-role.kubernetes.io/control-plane"


class Verdict(NamedTuple):
    """Whether a site is up, and if not, why."""

    up: bool
    reason: str = ""
    message: str = ""


UP = Verdict(True)
CLUSTER_UNREACHABLE = "ClusterUnreachable"


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """What is known of a site whose cluster answers."""

    pods: Sequence[Pod] = ()
    nodes: Mapping[str, Node] | None = None
    """Those of its cluster, if they may be read."""
    selector: Mapping[str, str]
    probe: Verdict | None = None

    def verdict(self, now: datetime) -> Verdict | None:
        """None where nothing tells. A Pod that fails by itself never speaks against its site."""
        if self._serves():
            return UP
        if nodes := self._own_nodes():
            return _by_nodes(nodes)
        if self.probe:
            return self.probe
        bound = [pod for pod in self.pods if pod.node]
        if bound and all(pod.stranded for pod in bound):
            return Verdict(False, "PodsStranded", "The Nodes of all its Pods have gone silent.")
        if self.nodes is not None and self._is_slow(now):
            return Verdict(False, "NoNodes", "No Node matches its nodeSelector.")
        return None

    def needs_probe(self, now: datetime, has_outage: bool) -> bool:
        """Whether there is doubt about the site, and only a Pod of our own can settle it."""
        if self._serves() or self._own_nodes():
            return False
        stranded = any(pod.stranded for pod in self.pods)
        return has_outage or stranded or self._is_slow(now)

    def slow_from(self) -> Iterable[datetime]:
        """When each Pod that is not Ready has had the time to start."""
        return (pod.created + SLOW_START for pod in self.pods if pod.alive and not pod.ready)

    def _is_slow(self, now: datetime) -> bool:
        return any(moment <= now for moment in self.slow_from())

    def _serves(self) -> bool:
        nodes = self.nodes or {}
        return any(pod.ready and not nodes.get(pod.node, Node()).lost for pod in self.pods)

    def _own_nodes(self) -> list[Node]:
        wanted = self.selector.items()
        nodes = [node for node in (self.nodes or {}).values() if wanted <= node.labels.items()]
        # A site that selects a whole cluster is not kept up by a Node which takes no Pods.
        return [node for node in nodes if _CONTROL_PLANE not in node.labels] or nodes


def _by_nodes(nodes: Sequence[Node]) -> Verdict:
    lost = sum(node.lost for node in nodes)
    if not all(node.lost or node.cordoned for node in nodes):
        return UP
    states = f"{lost} lost and {len(nodes) - lost} cordoned" if lost < len(nodes) else "all lost"
    return Verdict(False, "NodesLost", f"It has {counted(len(nodes), 'Node')}: {states}.")
