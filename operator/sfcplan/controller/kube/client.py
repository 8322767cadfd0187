"""Calls to an API server in plain JSON, with retries, fencing and a bound on each answer.

They use the official client's generic requests. Its typed APIs would build a model of every answer,
and importing the one for Pods takes over 100 MB.
"""

import asyncio
import json
import math
import random
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any, Self

import aiohttp

from sfcplan.common.backoff import Backoff
from sfcplan.controller.kube.credentials import Login
from sfcplan.controller.kube.errors import ApiError, CredentialsError, FencedError, UnreachableError
from sfcplan.controller.kube.resources import Object, Resource
from sfcplan.controller.kube.session import Session

MERGE_PATCH = "application/merge-patch+json"
JSON_PATCH = "application/json-patch+json"
STRATEGIC_PATCH = "application/strategic-merge-patch+json"
_METADATA_ONLY = "application/json;as=PartialObjectMetadataList;g=meta.k8s.io;v=v1"

PAGE_SIZE = 500  # as kubectl
WATCH_SECONDS = 30
MAX_RETRIES = 3  # for a brief fault; an outage is for the caller's own loop
BACKOFF = Backoff(first=0.25, longest=1)
MAX_RETRY_AFTER_SECONDS = 10
# A token that stays bad must not run a credential plugin once for every request.
REREAD_AFTER_401_SECONDS = 1
_TIMEOUT = aiohttp.ClientTimeout(total=30, sock_connect=5)

_Texts = Mapping[str, str]


@dataclass(frozen=True)
class Listing:
    """The objects of a list, and the version from which a watch can follow them."""

    items: list[Object]
    resource_version: str


class Client:
    """Use as `async with Client(login) as client`. Every failure is an ApiError.

    `may_write` is asked just before each write is sent, so a deposed leader sends none.
    `max_bytes` bounds each answer, each event of a watch, and all pages of a list together.
    """

    def __init__(
        self,
        login: Login,
        may_write: Callable[[], bool] = lambda: True,
        max_bytes: float = math.inf,
    ) -> None:
        self.may_write = may_write
        self._max_bytes = max_bytes
        self._session = Session(login, self._guard)

    async def __aenter__(self) -> Self:
        await self._session.open()
        self.server, self.default_namespace = self._session.server, self._session.namespace
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._session.close()

    async def get(self, resource: Resource, namespace: str | None, name: str) -> Object | None:
        return await self._unless_missing("GET", resource.path(namespace, name))

    async def list(
        self,
        resource: Resource,
        namespace: str | None,
        *,
        labels: str = "",
        name: str = "",
        metadata_only: bool = False,
    ) -> Listing:
        """Read one consistent snapshot, a page at a time, without the bulky managedFields."""
        items: list[Object] = []
        params = {"limit": str(PAGE_SIZE), "labelSelector": labels}
        if name:
            params = {"fieldSelector": f"metadata.name={name}"}
        headers = {"Accept": _METADATA_ONLY} if metadata_only else {}
        path, total = resource.path(namespace), 0
        while True:
            page, size = await self._exchange("GET", path, None, params, headers)
            total += size
            self._check_size(total)
            for item in page["items"] or ():
                item["metadata"].pop("managedFields", None)
                items.append(item)
            if not page["metadata"].get("continue"):
                return Listing(items, page["metadata"]["resourceVersion"])
            params["continue"] = page["metadata"]["continue"]

    async def is_behind(self, resource: Resource, namespace: str | None, version: str) -> bool:
        """Whether the server has gone back from a version that it gave out, as a restored etcd has.

        It does not refuse a watch from such a version. It accepts it, and sends nothing.
        """
        page = await self.call(
            "GET",
            resource.path(namespace),
            params={"limit": "1"},
            headers={"Accept": _METADATA_ONLY},
        )
        return int(page["metadata"]["resourceVersion"]) < int(version)

    async def create(self, resource: Resource, namespace: str | None, body: Object) -> Object:
        """A 409 may be the echo of our own first attempt, so give every object a fixed name."""
        typed = {"apiVersion": resource.api_version, "kind": resource.kind, **body}
        return await self.call("POST", resource.path(namespace), typed)

    async def patch(
        self,
        resource: Resource,
        namespace: str | None,
        name: str,
        patch: Any,
        *,
        subresource: str = "",
        content_type: str = MERGE_PATCH,
    ) -> Object:
        path = resource.path(namespace, name, subresource)
        return await self.call("PATCH", path, patch, headers={"Content-Type": content_type})

    async def apply(self, resource: Resource, namespace: str | None, body: Object) -> Object:
        """Create the object or set these fields of it, whoever has set them before."""
        typed = {"apiVersion": resource.api_version, "kind": resource.kind, **body}
        return await self.call(
            "PATCH",
            resource.path(namespace, body["metadata"]["name"]),
            typed,
            params={"fieldManager": "sfcplan", "force": "true"},
            headers={"Content-Type": "application/apply-patch+yaml"},
        )

    async def delete(
        self, resource: Resource, namespace: str | None, name: str, *, uid: str | None = None
    ) -> None:
        """Succeeds if it is gone. With `uid`, any other of that name is spared, with a 409."""
        options = {"preconditions": {"uid": uid}} if uid else None
        await self._unless_missing("DELETE", resource.path(namespace, name), options)

    async def watch(
        self,
        resource: Resource,
        namespace: str | None,
        since: str,
        *,
        labels: str = "",
        seconds: int = WATCH_SECONDS,
    ) -> AsyncIterator[tuple[str, Object]]:
        """Yield (type, object), BOOKMARKs too, for `seconds`. A 410 means: list again.

        A stream that outlasts its time has gone silent, and raises UnreachableError.
        """
        params = {
            "watch": "true",
            "allowWatchBookmarks": "true",
            "resourceVersion": since,
            "labelSelector": labels,
            "timeoutSeconds": str(seconds),
        }
        timeout = aiohttp.ClientTimeout(total=seconds + 5, sock_connect=_TIMEOUT.sock_connect)
        path = resource.path(namespace)
        async with self._open("GET", path, timeout, query_params=params) as response:
            if await self.is_behind(resource, namespace, since):
                raise ApiError(HTTPStatus.GONE, f"the server has gone back from version {since}")
            rest = bytearray()
            async for chunk in response.content.iter_any():
                rest += chunk
                self._check_size(len(rest))
                if b"\n" not in chunk:
                    continue
                *lines, rest = rest.split(b"\n")
                for event in map(json.loads, lines):
                    body = event["object"]
                    if event["type"] == "ERROR":
                        raise ApiError(body.get("code", 500), body.get("message", ""), body)
                    yield event["type"], body

    async def call(
        self,
        method: str,
        path: str,
        body: Any = None,
        *,
        params: _Texts | None = None,
        headers: _Texts | None = None,
        retry: bool = True,
    ) -> Object:
        answer, _ = await self._exchange(method, path, body, params or {}, headers or {}, retry)
        return answer

    async def _exchange(
        self, method: str, path: str, body: Any, params: _Texts, headers: _Texts, retry: bool = True
    ) -> tuple[Object, int]:
        """The answer, and its size."""
        parts = {"body": body, "query_params": dict(params), "header_params": dict(headers)}
        failures = 0
        while True:
            try:
                async with self._open(method, path, _TIMEOUT, **parts) as response:
                    text = await self._read(response)
                    return json.loads(text), len(text)
            except ApiError as error:
                failures += 1
                retryable = error.transient or error.status == HTTPStatus.UNAUTHORIZED
                if not (retry and retryable) or failures > MAX_RETRIES:
                    raise
                asked = (error.body.get("details") or {}).get("retryAfterSeconds", 0)
                delay = max(BACKOFF.delay(failures), min(asked, MAX_RETRY_AFTER_SECONDS))
                await asyncio.sleep(delay * random.uniform(1, 1.5))

    async def _unless_missing(self, method: str, path: str, body: Any = None) -> Object | None:
        try:
            return await self.call(method, path, body)
        except ApiError as error:
            if error.missing:
                return None
            raise

    @asynccontextmanager
    async def _open(
        self, method: str, path: str, limit: aiohttp.ClientTimeout, **parts: Any
    ) -> AsyncIterator[aiohttp.ClientResponse]:
        try:
            async with await self._session.send(method, path, limit, **parts) as response:
                yield response
        except (aiohttp.ClientError, CredentialsError, TimeoutError, json.JSONDecodeError) as error:
            cause = str(error) or "timed out"
            raise UnreachableError(f"no answer from {self.server}: {cause}") from error

    async def _read(self, response: aiohttp.ClientResponse) -> str:
        body = bytearray()
        async for chunk in response.content.iter_any():
            body += chunk
            self._check_size(len(body))
        return body.decode(errors="replace")

    def _check_size(self, size: int) -> None:
        if size > self._max_bytes:
            message = f"an answer is larger than {self._max_bytes / 2**20:g} MiB"
            raise ApiError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)

    async def _guard(
        self, request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
    ) -> aiohttp.ClientResponse:
        """Runs just before a request is sent, and raises before a redirect can be followed."""
        if request.method != "GET" and not self.may_write():
            raise FencedError
        response = await send(request)
        if response.status < HTTPStatus.MULTIPLE_CHOICES:
            return response
        async with response:
            if response.status == HTTPStatus.UNAUTHORIZED:
                await self._session.refresh(max_age=REREAD_AFTER_401_SECONDS)
            raise _refusal(response, await self._read(response))


def _refusal(response: aiohttp.ClientResponse, text: str) -> ApiError:
    """Proxies and the server's own rate limiter answer in plain text, not with a Status."""
    body = json.loads(text) if text.startswith("{") else {}
    if (retry_after := response.headers.get("Retry-After", "")).isdigit():
        body["details"] = {**(body.get("details") or {}), "retryAfterSeconds": int(retry_after)}
    message = body.get("message") or f"{response.status} {text.strip()[:200] or response.reason}"
    return ApiError(response.status, message, body)
