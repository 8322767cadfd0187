"""A copy of our Pods in one cluster, which never runs behind our own writes.

Answers to calls arrive apart from the watch, and in no order with it. Resource versions, which
Kubernetes lets clients compare within one kind, tell which of two accounts is the later.
"""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from http import HTTPStatus

from sfcplan.controller.enact.pods.observation import read_pod
from sfcplan.controller.enact.pods.template import Owner
from sfcplan.controller.enact.transition.state import Pod
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import PODS, Object
from sfcplan.controller.state.clock import Clock

PAUSE_BEFORE_LISTING_SECONDS = 0.5


class PodCache:
    """Our Pods in one cluster, by name, from a list, a watch and the answers to our calls."""

    def __init__(
        self,
        client: Client,
        namespace: str,
        cluster: str,
        owner: Owner,
        clock: Clock,
        changed: Callable[[], None],
    ) -> None:
        self.client, self.namespace, self.cluster = client, namespace, cluster
        self.changed, self._clock = changed, clock
        self._labels = owner.labels(cluster)
        self._selector = ",".join(f"{key}={value}" for key, value in self._labels.items())
        self.pods: dict[str, Pod] = {}
        self.foreign: set[str] = set()
        """Names that we would have used, and that Pods which are not ours have."""
        self._versions: dict[str, int] = {}
        self._watched_to = 0

    async def load(self) -> None:
        listing = await self.client.list(PODS, self.namespace, labels=self._selector)
        listed_at = int(listing.resource_version)
        names = {body["metadata"]["name"] for body in listing.items}
        for name in self.pods.keys() - names:
            self._drop(name, listed_at)
        for body in listing.items:
            self._keep(body)
        self._watched_to = listed_at
        self.changed()

    async def follow(self, seconds: int = 30) -> None:
        """Watch for a while, or list again if the server cannot go on from where we are."""
        try:
            async for kind, body in self.client.watch(
                PODS, self.namespace, str(self._watched_to), labels=self._selector, seconds=seconds
            ):
                self._watched_to = _version(body)
                if kind == "DELETED":
                    self._drop(body["metadata"]["name"], self._watched_to)
                elif kind != "BOOKMARK":
                    self._keep(body)
        except ApiError as error:
            if error.status != HTTPStatus.GONE:
                raise
            await asyncio.sleep(PAUSE_BEFORE_LISTING_SECONDS)
            await self.load()

    def record_answer(self, body: Object) -> None:
        """Take in the answer to a call, unless the watch is past it."""
        if not self._labels.items() <= body["metadata"].get("labels", {}).items():
            self.foreign.add(body["metadata"]["name"])
        elif _version(body) > self._watched_to:
            self._keep(body)

    async def look_up(self, name: str) -> None:
        """Find out what became of a call whose answer does not tell."""
        if body := await self.client.get(PODS, self.namespace, name):
            self.record_answer(body)

    def mark_not_resizable(self, pod: Pod) -> None:
        if (known := self.pods.get(pod.name)) and known.uid == pod.uid:
            self.pods[pod.name] = replace(known, resizable=False)

    def _keep(self, body: Object) -> None:
        name = body["metadata"]["name"]
        if _version(body) > self._versions.get(name, 0):
            before = self.pods.get(name)
            self.pods[name] = read_pod(body, self.cluster, self._clock.now(), before)
            self._versions[name] = _version(body)
            if self.pods[name] != before:
                self.changed()

    def _drop(self, name: str, version: int) -> None:
        if name in self.pods and self._versions[name] <= version:
            del self.pods[name], self._versions[name]
            self.changed()


def _version(body: Object) -> int:
    return int(body["metadata"]["resourceVersion"])
