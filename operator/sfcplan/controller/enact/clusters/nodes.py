"""A copy of what matters about one cluster's Nodes: which are being emptied, and which are lost."""

from collections.abc import Callable

from sfcplan.controller.enact.clusters.optional_watch import OptionalWatch
from sfcplan.controller.enact.transition.state import Node
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.resources import NODES, Object
from sfcplan.controller.state.clock import Clock

# Autoscalers announce a drain by a taint, where kubectl cordons.
_DRAIN_TAINTS = {"ToBeDeletedByClusterAutoscaler", "karpenter.sh/disrupted"}


def watch_nodes(client: Client, clock: Clock, changed: Callable[[], None]) -> OptionalWatch[Node]:
    def read(body: Object, before: Node | None) -> Node:
        spec, conditions = body.get("spec", {}), body.get("status", {}).get("conditions") or ()
        taints = {taint["key"] for taint in spec.get("taints") or ()}
        cordoned = spec.get("unschedulable") or taints & _DRAIN_TAINTS
        return Node(
            labels=body["metadata"].get("labels", {}),
            cordoned_since=((before and before.cordoned_since) or clock.now())
            if cordoned
            else None,
            lost=any(each["type"] == "Ready" and each["status"] != "True" for each in conditions),
        )

    return OptionalWatch(client, NODES, None, read, changed)
