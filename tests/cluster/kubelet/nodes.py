"""A Node's JSON, as its kubelet and the node lifecycle controller write it."""

import hashlib
import json

PREFIX = "stand-in-"
UNREACHABLE = "node.kubernetes.io/unreachable"
FEATURES = {"declaredFeatures": ["InPlacePodLevelResourcesVerticalScaling"]}  # since 1.36


def name_for(pod):
    """The Node that is registered for a Pod which selects no other."""
    wishes = json.dumps([pod["spec"].get("nodeSelector"), taints_for(pod)], sort_keys=True)
    return PREFIX + hashlib.sha256(wishes.encode()).hexdigest()[:8]


def taints_for(pod):
    return [
        {"key": each["key"], "value": each["value"], "effect": each.get("effect") or "NoSchedule"}
        for each in pod["spec"].get("tolerations", [])
        if each.get("key") and each.get("value")
    ]


def manifest(name, labels, cores, devices, now):
    room = {"cpu": str(cores), "memory": "1Pi", "pods": "100000"}
    room |= {device: str(amount) for device, amount in devices.items()}
    return {
        "apiVersion": "v1",
        "kind": "Node",
        "metadata": {"name": name, "labels": {"kubernetes.io/hostname": name} | labels},
        "status": {"capacity": room, "allocatable": room, **FEATURES, **ready(now)},
    }


def ready(now):
    return _ready(now, "True", "KubeletReady", "kubelet is posting ready status", **_beat(now))


def heartbeat(now):
    return {"conditions": [{"type": "Ready", **_beat(now)}]}


def unknown(now):
    return _ready(now, "Unknown", "NodeStatusUnknown", "Kubelet stopped posting node status.")


def unreachable_taints(now):
    return [
        {"key": UNREACHABLE, "effect": effect, "timeAdded": now}
        for effect in ("NoSchedule", "NoExecute")
    ]


def _ready(now, status, reason, message, **more):
    fields = {"status": status, "reason": reason, "message": message, "lastTransitionTime": now}
    return {"conditions": [{"type": "Ready", **fields, **more}]}


def _beat(now):
    return {"lastHeartbeatTime": now}
