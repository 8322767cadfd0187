"""A list and a watch of a kind that we can do without, as the right to it may be withheld."""

import asyncio
import logging
from collections.abc import Callable, Mapping
from http import HTTPStatus
from typing import Generic, TypeVar

from sfcplan.common.backoff import Backoff
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import Object, Resource

log = logging.getLogger(__name__)

BACKOFF = Backoff(first=1, longest=60)

Item = TypeVar("Item")


class OptionalWatch(Generic[Item]):
    """Keeps what `read` makes of each object. `read` is also given what it made of it before."""

    def __init__(
        self,
        client: Client,
        resource: Resource,
        namespace: str | None,
        read: Callable[[Object, Item | None], Item],
        changed: Callable[[], None],
    ) -> None:
        self._client, self._resource, self._namespace = client, resource, namespace
        self._read, self._changed = read, changed
        self.items: Mapping[str, Item] | None = None
        """By name, or None while they cannot be read. It is replaced, never changed."""
        self.refusal = ""
        """Why they cannot be read, unless the fault should pass by itself."""
        self.tried = asyncio.Event()
        """Set once the first list has come, or has been refused."""

    async def run(self) -> None:
        failures = 0
        while True:
            try:
                version = await self._list()
                while True:
                    version, failures = await self._follow(version), 0
            except ApiError as error:
                if not error.transient and error.status != HTTPStatus.GONE:
                    if not failures:
                        log.info("%s are not watched: %s", self._resource.plural, error)
                    self.items, self.refusal = None, str(error)
                    self._changed()
            self.tried.set()
            failures += 1
            await asyncio.sleep(BACKOFF.delay(failures))

    async def _list(self) -> str:
        listing = await self._client.list(self._resource, self._namespace)
        bodies, before = (
            {each["metadata"]["name"]: each for each in listing.items},
            self.items or {},
        )
        self._show({name: self._read(body, before.get(name)) for name, body in bodies.items()})
        self.tried.set()
        return listing.resource_version

    async def _follow(self, version: str) -> str:
        async for kind, body in self._client.watch(self._resource, self._namespace, version):
            version, items = body["metadata"]["resourceVersion"], self.items or {}
            if kind == "DELETED":
                self._show({n: item for n, item in items.items() if n != body["metadata"]["name"]})
            elif kind != "BOOKMARK":
                name = body["metadata"]["name"]
                if (item := self._read(body, items.get(name))) != items.get(name):
                    self._show({**items, name: item})
        return version

    def _show(self, items: Mapping[str, Item]) -> None:
        if items != self.items:
            self.items, self.refusal = items, ""
            self._changed()
