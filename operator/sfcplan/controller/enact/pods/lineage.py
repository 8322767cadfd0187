"""Which Pods are a namespace's own, whichever of its policies made them.

At home, that is every Pod that the operator made in the namespace. Another cluster may be shared
with a home that uses the same names, so there it takes proof: a label with this home's identity,
or the UID of a policy that the namespace is known to have had.
"""

import asyncio
from collections.abc import Iterable

from sfcplan.controller.enact.pods.template import (
    CLUSTER,
    HOME_ID,
    POLICY_NAMESPACE,
    POLICY_UID,
    Owner,
)
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import CHAINS, NAMESPACES, Object
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.ownership import is_policy
from sfcplan.controller.state.steering import HOME

PodNames = set[tuple[str, str]]
"""Each Pod's cluster and name."""


class Lineage:
    """The UIDs of the namespace's policies, present and past, as far as there is proof of them."""

    def __init__(self, owner: Owner, known: PodNames, recorded: Iterable[str] = ()) -> None:
        """`known` are Pods that the namespace's chains name, or that its last policy had."""
        self._owner, self._known = owner, known
        self.uids = {owner.uid, *recorded} - {""}
        self.home_tried = asyncio.Event()
        """Other clusters are read after this, as the Pods at home may prove a UID."""

    def selector(self, cluster: str) -> str:
        """It matches our Pods, and may match more."""
        return ",".join([POLICY_UID, *(f"{k}={v}" for k, v in self._labels(cluster).items())])

    def learn(self, pod: Object, cluster: str) -> None:
        metadata = pod["metadata"]
        if not self._may_be_ours(metadata, cluster):
            return
        has_our_mark = (
            self._owner.home_id and metadata["labels"].get(HOME_ID) == self._owner.home_id
        )
        if cluster == HOME or has_our_mark or (cluster, metadata["name"]) in self._known:
            self.uids.add(metadata["labels"][POLICY_UID])

    def owns(self, pod: Object, cluster: str) -> bool:
        self.learn(pod, cluster)
        metadata = pod["metadata"]
        return self._may_be_ours(metadata, cluster) and metadata["labels"][POLICY_UID] in self.uids

    def _may_be_ours(self, metadata: Object, cluster: str) -> bool:
        labels, references = metadata.get("labels", {}), metadata.get("ownerReferences", ())
        if any(each.get("controller") and not is_policy(each) for each in references):
            return False  # such as a ReplicaSet whose template was copied from a Pod of ours
        return bool(labels.get(POLICY_UID)) and self._labels(cluster).items() <= labels.items()

    def _labels(self, cluster: str) -> dict[str, str]:
        # A backup can be restored under another namespace's name, and its Pods at home with it.
        ours = {} if cluster == HOME else {POLICY_NAMESPACE: self._owner.namespace}
        return {CLUSTER: self._owner.labels(cluster)[CLUSTER], **ours}


def steered_pods(domain: Domain) -> PodNames:
    """Those in the chains' stored statuses."""
    statuses = (domain.statuses.stored(CHAINS, chain) for chain in domain.view.objects[CHAINS])
    return {
        (stop.get("cluster", HOME), stop["pod"])
        for status in statuses
        for flow in status.get("flows", []) + status.get("draining", [])
        for stop in flow["instances"]
        if "pod" in stop
    }


async def identify_home(client: Client, name: str) -> str:
    """The given name, or else the UID of kube-system. Empty if we may not read that."""
    if name:
        return name
    try:
        found = await client.get(NAMESPACES, None, "kube-system")
    except ApiError as error:
        if error.transient:
            raise
        return ""
    return str(found["metadata"]["uid"]) if found else ""
