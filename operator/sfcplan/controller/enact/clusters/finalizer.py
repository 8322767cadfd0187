"""The finalizer that keeps a policy until its Pods in other clusters are gone.

Pods at home need none: the garbage collector removes them, even while no operator runs.
Two annotations go with it. A backup keeps those, and drops the status and the UID.
"""

import asyncio
import logging
from collections.abc import Collection
from http import HTTPStatus
from typing import NamedTuple

from sfcplan.common.backoff import Backoff
from sfcplan.controller.enact.clusters.retrying import RetryLoop
from sfcplan.controller.enact.pods.lineage import Lineage
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import PODS, POLICIES, REVISIONS, Object

log = logging.getLogger(__name__)

FINALIZER = "sfcplan.dev/remote-pods"
CLUSTERS = "sfcplan.dev/remote-clusters"
POLICY_UIDS = "sfcplan.dev/policy-uids"
BACKOFF = Backoff(first=1, longest=5)


def has_finalizer(policy: Object) -> bool:
    return FINALIZER in policy["metadata"].get("finalizers", ())


class RemoteRecord(NamedTuple):
    """What a policy's metadata says of its Pods in other clusters."""

    finalizer: bool = False
    clusters: frozenset[str] = frozenset()
    uids: frozenset[str] = frozenset()

    @classmethod
    def of(cls, policy: Object) -> "RemoteRecord":
        annotations = policy["metadata"].get("annotations", {})
        lists = (annotations.get(key, "").split(",") for key in (CLUSTERS, POLICY_UIDS))
        return cls(has_finalizer(policy), *(frozenset(filter(None, each)) for each in lists))


class Finalizer:
    """Puts the finalizer and its annotations on the policy, or takes them off."""

    def __init__(
        self, client: Client, namespace: str, policy: Object, lineage: Lineage, wake: asyncio.Event
    ) -> None:
        self._client, self._namespace, self._lineage, self._wake = client, namespace, lineage, wake
        self._shown = policy
        self._stored = self._wanted = RemoteRecord.of(policy)
        self._writer = RetryLoop(self.try_once, BACKOFF)
        self.trouble = ""

    @property
    def present(self) -> bool:
        return self._stored.finalizer

    def want(self, clusters: Collection[str], policy: Object) -> None:
        """`clusters` may hold Pods. `policy` may be older or newer than our own last write."""
        in_doubt = policy is not self._shown and RemoteRecord.of(policy) != self._stored
        self._shown, self._wanted = policy, RemoteRecord()
        if clusters:
            self._wanted = RemoteRecord(True, frozenset(clusters), frozenset(self._lineage.uids))
        if in_doubt or self._stored != self._wanted:
            self._writer.request()

    async def run(self) -> None:
        await self._writer.run()

    async def try_once(self) -> bool:
        try:
            await self._change()
            self.trouble = ""
        except ApiError as error:
            if error.status != HTTPStatus.CONFLICT:
                self.trouble = f"the policy's finalizer cannot be changed: {error}"
                log.warning("%s: %s", self._namespace, self.trouble)
        self._wake.set()
        if self._stored != self._wanted:  # after a conflict, or a change of mind
            self._writer.request()
        return not self.trouble

    async def _change(self) -> None:
        name, uid = self._shown["metadata"]["name"], self._shown["metadata"]["uid"]
        policy = await self._client.get(POLICIES, self._namespace, name)
        if policy is None or policy["metadata"]["uid"] != uid:
            self._stored = self._wanted = RemoteRecord()
            return
        self._stored, wanted, metadata = RemoteRecord.of(policy), self._wanted, policy["metadata"]
        if self._stored != wanted:
            others = [each for each in metadata.get("finalizers", ()) if each != FINALIZER]
            change = {
                "resourceVersion": metadata["resourceVersion"],  # spares others' finalizers
                "finalizers": [*others, FINALIZER] if wanted.finalizer else others,
                "annotations": {
                    CLUSTERS: ",".join(sorted(wanted.clusters)) or None,
                    POLICY_UIDS: ",".join(sorted(wanted.uids)) or None,
                },
            }
            await self._client.patch(POLICIES, self._namespace, name, {"metadata": change})
            self._stored = wanted


async def is_orphaning(
    client: Client, namespace: str, policy: Object, revision: str | None
) -> bool:
    """Whether the policy is being deleted with --cascade=orphan.

    Its finalizer for that lasts only a moment. After it, the sign is a revision without its owner.
    """
    if "orphan" in policy["metadata"].get("finalizers", ()):
        return True
    try:
        found = await client.get(REVISIONS, namespace, revision) if revision else None
    except ApiError as error:
        if error.transient:
            raise
        return False
    owners = found["metadata"].get("ownerReferences", ()) if found else ()
    return found is not None and all(each["uid"] != policy["metadata"]["uid"] for each in owners)


async def namespace_is_terminating(client: Client, namespace: str) -> bool:
    """Ask by the dry run of an empty Pod, as reading a Namespace would take a wider right."""
    probe = {"apiVersion": "v1", "kind": "Pod", "metadata": {"name": "sfcplan-probe"}}
    try:
        await client.call("POST", PODS.path(namespace), probe, params={"dryRun": "All"})
    except ApiError as error:
        causes = (error.body.get("details") or {}).get("causes") or ()
        return any(cause.get("reason") == "NamespaceTerminating" for cause in causes)
    return False
