"""kopf watches the resources and tells of each change. It writes nothing.

Only `on.event` handlers are used: the other kinds put finalizers or annotations on users' objects.
kopf has a thread and a loop of its own, as an error in one watch ends it, and what it leaves
behind must then be cleared away before it starts again.
"""

import asyncio
import itertools
import logging
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

import aiohttp
import kopf

from sfcplan.controller.kube.client import PAGE_SIZE, Client
from sfcplan.controller.kube.credentials import Login
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import INPUTS, REVISIONS, Resource
from sfcplan.controller.kube.session import Signer, open_session
from sfcplan.controller.planning.debouncer import mark
from sfcplan.controller.runtime.health import STARTING, WATCHES, Health
from sfcplan.controller.runtime.options import Options

log = logging.getLogger(__name__)

WATCHED = (*INPUTS, REVISIONS)
RETRY_SECONDS = 2


@dataclass(frozen=True, slots=True)
class WatchEvent:
    resource: Resource
    namespace: str
    name: str
    mark: Hashable | None
    """None where it was deleted."""
    listed: bool
    """It comes from a list, not from an event."""
    finalizers: tuple[str, ...]


class Watcher:
    """`on_sighting` and `on_gap` are called on the loop of whoever starts it."""

    def __init__(
        self,
        login: Login,
        options: Options,
        health: Health,
        on_sighting: Callable[[WatchEvent], None],
        on_gap: Callable[[], None],
    ) -> None:
        self._login, self._options, self._health = login, options, health
        self._on_sighting, self._on_gap = on_sighting, on_gap
        self._troubles: dict[str, str | None] = {}
        self._relisted: set[str] = set()

    @contextmanager
    def running(self) -> Iterator[threading.Thread]:
        self._home = asyncio.get_running_loop()
        loop = asyncio.new_event_loop()
        # Tasks of kopf's that are cut short complain here. The cause is reported as health.
        loop.set_exception_handler(lambda _, context: log.debug("kopf: %s", context))
        task = loop.create_task(self._keep_watching())

        def run() -> None:
            with suppress(asyncio.CancelledError):
                loop.run_until_complete(task)

        thread = threading.Thread(target=run, name="kopf", daemon=True)
        thread.start()
        try:
            yield thread
        finally:
            loop.call_soon_threadsafe(task.cancel)
            thread.join(timeout=5)

    async def _keep_watching(self) -> None:
        task = asyncio.current_task()
        while task and not task.cancelling():
            try:
                if missing := await self._missing_kinds():
                    self._health.report(WATCHES, f"install the CRDs for {', '.join(missing)}")
                else:
                    await self._run_kopf()
            except Exception as error:
                self._health.report(WATCHES, str(error) or repr(error))
            await asyncio.sleep(RETRY_SECONDS)

    async def _missing_kinds(self) -> list[str]:
        """kopf would notice new CRDs only with the right to watch them all."""
        async with Client(self._login) as client:
            try:
                served = (await client.call("GET", REVISIONS.root))["resources"]
            except ApiError as error:
                if error.status != HTTPStatus.NOT_FOUND:
                    raise
                served = []
        plurals = {each["name"] for each in served}
        return [resource.kind for resource in WATCHED if resource.plural not in plurals]

    async def _run_kopf(self) -> None:
        namespaces = self._options.namespaces
        self._troubles = {
            resource.path(namespace): STARTING
            for resource in WATCHED
            for namespace in namespaces or (None,)
        }
        registry = kopf.OperatorRegistry()
        for resource in WATCHED:
            on_event = kopf.on.event(resource.api_version, resource.plural, registry=registry)
            on_event(self._handler(resource))
        sessions: list[aiohttp.ClientSession] = []

        @kopf.on.login(registry=registry)
        async def login(**_: Any) -> kopf.AiohttpSession:
            if sessions:
                await sessions.pop().close()
                await asyncio.sleep(RETRY_SECONDS)  # kopf asks again at once after each 401
            signer = Signer(self._login)
            credentials = await signer.credentials()
            sessions.append(open_session(credentials, self._observe, signer))
            return kopf.AiohttpSession(server=credentials.server, aiohttp_session=sessions[0])

        try:
            tasks = await kopf.spawn_tasks(
                registry=registry,
                settings=self._settings(),
                standalone=True,
                clusterwide=not namespaces,
                namespaces=namespaces,
            )
            ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            ended.pop().result()
        finally:
            await _cancel_other_tasks()
            for session in sessions:
                await session.close()

    def _settings(self) -> kopf.OperatorSettings:
        settings = kopf.OperatorSettings()
        settings.posting.enabled = False
        settings.scanning.disabled = True
        settings.process.ultimate_exiting_timeout = None  # or kopf's end arms a SIGKILL
        settings.networking.connect_timeout = 5
        settings.networking.request_timeout = 30
        settings.networking.error_backoffs = itertools.repeat(RETRY_SECONDS)
        settings.watching.chunk_size = PAGE_SIZE
        # The server ends each watch on time. One that lasts longer has gone silent.
        settings.watching.server_timeout = self._options.watch_seconds
        settings.watching.client_timeout = self._options.watch_seconds + 5
        settings.queueing.idle_timeout = 0.2  # of a task per object, which a boundary multiplies
        return settings

    def _handler(self, resource: Resource) -> Callable[..., Any]:
        async def tell(event: kopf.RawEvent, **_: Any) -> None:
            body = event["object"]
            sighting = WatchEvent(
                resource=resource,
                namespace=body["metadata"]["namespace"],
                name=body["metadata"]["name"],
                mark=None if event["type"] == "DELETED" else mark(resource, body),
                listed=event["type"] is None,
                finalizers=tuple(body["metadata"].get("finalizers", ())),
            )
            self._home.call_soon_threadsafe(self._on_sighting, sighting)

        return tell

    async def _observe(
        self, request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
    ) -> aiohttp.ClientResponse:
        """kopf tells neither of a failing watch nor of what was deleted while it had none."""
        path = request.url.path
        if path not in self._troubles:
            return await send(request)
        try:
            response = await send(request)
        except Exception as error:
            self._note(path, str(error) or repr(error))
            raise
        if response.status == HTTPStatus.GATEWAY_TIMEOUT and "watch" in request.url.query:
            # After a restore of etcd our resourceVersion is "too large". kopf would retry it for
            # ever, so it is ended here, and lists afresh when it starts again.
            response.close()
            raise RuntimeError(f"{path}: the watch cannot be resumed")
        if not response.ok:
            self._note(path, f"{response.status} {response.reason}")
        elif "watch" not in request.url.query:
            self._relisted.add(path)
        else:
            self._note(path, None)
            if path in self._relisted:
                self._relisted.remove(path)
                self._home.call_soon_threadsafe(self._on_gap)
        return response

    def _note(self, path: str, trouble: str | None) -> None:
        self._troubles[path] = trouble
        failing = [
            f"{at}: {why}" for at, why in self._troubles.items() if why not in (None, STARTING)
        ]
        if failing or not any(self._troubles.values()):
            self._health.report(WATCHES, failing[0] if failing else None)


async def _cancel_other_tasks() -> None:
    """kopf's own shutdown cancels once, and waits for ever on a watch that wants a new login."""
    for _ in range(5):
        if others := asyncio.all_tasks() - {asyncio.current_task()}:
            for task in others:
                task.cancel()
            await asyncio.wait(others, timeout=0.5)
