"""The finalizer that keeps a policy until its Pods in other clusters are gone.

Pods at home need none: the garbage collector removes them, even while no operator runs.
"""

import asyncio
import logging
from http import HTTPStatus

from sfcplan.common.backoff import Backoff
from sfcplan.controller.enact.pods.template import Owner
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import PODS, POLICIES, Object

log = logging.getLogger(__name__)

FINALIZER = "sfcplan.dev/remote-pods"
BACKOFF = Backoff(first=1, longest=5)


def has_finalizer(policy: Object) -> bool:
    return FINALIZER in policy["metadata"].get("finalizers", ())


class Finalizer:
    """Adds the finalizer to the policy or takes it off, until it is as wanted."""

    def __init__(self, client: Client, owner: Owner, policy: Object, wake: asyncio.Event) -> None:
        self._client, self._owner, self._wake = client, owner, wake
        self._metadata = policy["metadata"]
        self._wanted = self.present
        self._to_do = asyncio.Event()
        self.trouble = ""

    @property
    def present(self) -> bool:
        return FINALIZER in self._metadata.get("finalizers", ())

    def want(self, wanted: bool, policy: Object) -> None:
        self._see(policy)
        self._wanted = wanted
        if self.present != wanted:
            self._to_do.set()

    async def run(self) -> None:
        failures = 0
        while True:
            await self._to_do.wait()
            try:
                await self._change()
            except ApiError as error:
                if error.status != HTTPStatus.CONFLICT:
                    self.trouble = f"the policy's finalizer cannot be changed: {error}"
                    log.warning("%s: %s", self._owner.namespace, self.trouble)
                    failures += 1
                    await asyncio.sleep(BACKOFF.delay(failures))
            if self.present == self._wanted:
                self.trouble, failures = "", 0
                self._to_do.clear()
            self._wake.set()

    async def _change(self) -> None:
        owner = self._owner
        policy = await self._client.get(POLICIES, owner.namespace, owner.name)
        if policy is None or policy["metadata"]["uid"] != owner.uid:
            self._metadata, self._wanted = {**self._metadata, "finalizers": []}, False
            return
        self._see(policy)
        if self.present != self._wanted:
            others = [each for each in self._metadata.get("finalizers", ()) if each != FINALIZER]
            change = {
                "resourceVersion": self._metadata["resourceVersion"],  # spares others' finalizers
                "finalizers": [*others, FINALIZER] if self._wanted else others,
            }
            patch = {"metadata": change}
            self._see(await self._client.patch(POLICIES, owner.namespace, owner.name, patch))

    def _see(self, policy: Object) -> None:
        if int(policy["metadata"]["resourceVersion"]) > int(self._metadata["resourceVersion"]):
            self._metadata = policy["metadata"]


async def namespace_is_terminating(client: Client, namespace: str) -> bool:
    """Ask by the dry run of an empty Pod, as reading a Namespace would take a wider right."""
    probe = {"apiVersion": "v1", "kind": "Pod", "metadata": {"name": "sfcplan-probe"}}
    try:
        await client.call("POST", PODS.path(namespace), probe, params={"dryRun": "All"})
    except ApiError as error:
        causes = (error.body.get("details") or {}).get("causes") or ()
        return any(cause.get("reason") == "NamespaceTerminating" for cause in causes)
    return False
