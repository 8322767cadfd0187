"""A backup and a restore of a namespace, as Velero makes them."""

from sfcplan.controller.kube.resources import INPUTS, PODS, POLICIES, REVISIONS, SECRETS
from tests.controller.enact.upgrade import create_again
from tests.waiting import eventually

# Velero restores Secrets and Pods first, and then custom resources by name.
KINDS = (SECRETS, PODS, *sorted([*INPUTS, REVISIONS], key=lambda kind: kind.plural))


def back_up(namespace):
    return [
        {"apiVersion": kind.api_version, "kind": kind.kind} | each
        for kind in KINDS
        for each in namespace.list(kind)
    ]


def lose_everything(namespace):
    """As with a lost cluster, no finalizer gets its turn. No operator may be running."""
    for name in namespace.names(POLICIES):
        namespace.patch(POLICIES, name, {"metadata": {"finalizers": None}})
    for kind in KINDS:
        namespace.cluster.api.call("DELETE", kind.path(namespace.name))
    eventually(lambda: not any(map(namespace.list, KINDS)))


def restore(namespace, backup):
    """Each object gets a new UID and a label, and loses its status and its owners."""
    for each in backup:
        metadata = {k: v for k, v in each["metadata"].items() if k != "ownerReferences"}
        metadata["labels"] = metadata.get("labels", {}) | {"velero.io/restore-name": "last-night"}
        create_again(namespace, each | {"metadata": metadata})
