"""A copy of what matters about one cluster's Nodes: which are being emptied, and which are lost."""

from collections.abc import Callable

from sfcplan.api.pod import read_quantity
from sfcplan.controller.enact.clusters.optional_watch import OptionalWatch
from sfcplan.controller.enact.transition.constraints import Taint
from sfcplan.controller.enact.transition.state import Node
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.resources import NODES, Object
from sfcplan.controller.state.clock import Clock

# Autoscalers announce a drain by a taint, where kubectl cordons.
_DRAIN_TAINTS = {"ToBeDeletedByClusterAutoscaler", "karpenter.sh/disrupted"}


def watch_nodes(client: Client, clock: Clock, changed: Callable[[], None]) -> OptionalWatch[Node]:
    def read(body: Object, before: Node | None) -> Node:
        spec, conditions = body.get("spec", {}), body.get("status", {}).get("conditions") or ()
        taints = [
            Taint(t["key"], t.get("value", ""), t["effect"]) for t in spec.get("taints") or ()
        ]
        cordoned = spec.get("unschedulable") or any(each.key in _DRAIN_TAINTS for each in taints)
        allocatable = body.get("status", {}).get("allocatable") or {}
        return Node(
            labels=body["metadata"].get("labels", {}),
            taints=tuple(each for each in taints if each.effect != "PreferNoSchedule"),
            allocatable={name: read_quantity(amount) for name, amount in allocatable.items()},
            cordoned_since=((before and before.cordoned_since) or clock.now())
            if cordoned
            else None,
            lost=any(each["type"] == "Ready" and each["status"] != "True" for each in conditions),
        )

    return OptionalWatch(client, NODES, None, read, changed)
