"""A copy of our Pods in one cluster, which never runs behind our own writes.

Answers to calls arrive apart from the watch, and in no order with it. Resource versions, which
Kubernetes lets clients compare within one kind, tell which of two accounts is the later.
"""

import asyncio
import time
from collections.abc import Callable
from dataclasses import replace
from http import HTTPStatus
from typing import NamedTuple

from sfcplan.controller.enact.pods.lineage import Lineage
from sfcplan.controller.enact.pods.observation import read_pod
from sfcplan.controller.enact.pods.template import POLICY_UID
from sfcplan.controller.enact.transition.state import Pod, Refusal
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import PODS, Object
from sfcplan.controller.state.clock import Clock

PAUSE_BEFORE_LISTING_SECONDS = 0.5
# For a restore that broke no watch, and whose versions had caught up before anyone looked.
LIST_AGAIN_SECONDS = 600


class Marks(NamedTuple):
    """Whose a Pod says that it is."""

    policy_uid: str
    owners: list[Object]


class PodCache:
    """Our Pods in one cluster, by name, from a list, a watch and the answers to our calls."""

    def __init__(
        self,
        client: Client,
        namespace: str,
        cluster: str,
        lineage: Lineage,
        clock: Clock,
        changed: Callable[[], None],
    ) -> None:
        self.client, self.namespace, self.cluster = client, namespace, cluster
        self.changed, self._clock = changed, clock
        self._lineage, self._selector = lineage, lineage.selector(cluster)
        self.pods: dict[str, Pod] = {}
        self.marks: dict[str, Marks] = {}
        self.strangers: set[str] = set()
        """The policy UIDs of listed Pods that look like ours, and are not proven to be."""
        self.foreign: set[str] = set()
        """Names that we would have used, and that Pods which are not ours have."""
        self._versions: dict[str, int] = {}
        self._watched_to, self._list_again_at = 0, 0.0

    async def load(self) -> None:
        # What is known so far yields to the list, even if a restore has set the versions back.
        self._versions, self._watched_to = dict.fromkeys(self._versions, 0), 0
        listing = await self.client.list(PODS, self.namespace, labels=self._selector)
        listed_at = int(listing.resource_version)
        for body in listing.items:
            self._lineage.learn(body, self.cluster)
        ours = {body["metadata"]["name"]: body for body in listing.items if self._is_ours(body)}
        for name in self.pods.keys() - ours.keys():
            self._drop(name, listed_at)
        for body in ours.values():
            self._keep(body)
        self.strangers = {_marks(body).policy_uid for body in listing.items} - self._lineage.uids
        self._watched_to, self._list_again_at = listed_at, time.monotonic() + LIST_AGAIN_SECONDS
        self.changed()

    async def follow(self, seconds: int) -> None:
        """Watch for a while, or list again if the server cannot go on from where we are."""
        if time.monotonic() > self._list_again_at:
            await self.load()
        try:
            async for kind, body in self.client.watch(
                PODS, self.namespace, str(self._watched_to), labels=self._selector, seconds=seconds
            ):
                self._watched_to = _version(body)
                if kind in ("ADDED", "MODIFIED") and self._is_ours(body):
                    self._keep(body)
                elif kind != "BOOKMARK":
                    self._drop(body["metadata"]["name"], self._watched_to)
        except ApiError as error:
            if error.status != HTTPStatus.GONE:
                raise
            await asyncio.sleep(PAUSE_BEFORE_LISTING_SECONDS)
            await self.load()

    def record_answer(self, body: Object) -> None:
        """Take in the answer to a call, unless the watch is past it."""
        if not self._is_ours(body):
            self.foreign.add(body["metadata"]["name"])
        elif _version(body) > self._watched_to:
            self._keep(body)

    async def look_up(self, name: str) -> None:
        """Find out what became of a call whose answer does not tell."""
        if body := await self.client.get(PODS, self.namespace, name):
            self.record_answer(body)

    def note_refusal(self, pod: Pod, refusal: Refusal | None) -> None:
        if (known := self.pods.get(pod.name)) and known.uid == pod.uid:
            self.pods[pod.name] = replace(known, refusal=refusal, resizable=refusal is None)

    def _is_ours(self, body: Object) -> bool:
        return self._lineage.owns(body, self.cluster)

    def _keep(self, body: Object) -> None:
        name = body["metadata"]["name"]
        if _version(body) > self._versions.get(name, 0):
            before, marked = self.pods.get(name), self.marks.get(name)
            self.pods[name] = read_pod(body, self.cluster, self._clock.now(), before)
            self._versions[name], self.marks[name] = _version(body), _marks(body)
            if self.pods[name] != before or self.marks[name] != marked:
                self.changed()

    def _drop(self, name: str, version: int) -> None:
        if name in self.pods and self._versions[name] <= version:
            del self.pods[name], self.marks[name], self._versions[name]
            self.changed()


def _marks(body: Object) -> Marks:
    metadata = body["metadata"]
    return Marks(metadata["labels"][POLICY_UID], metadata.get("ownerReferences", []))


def _version(body: Object) -> int:
    return int(body["metadata"]["resourceVersion"])
