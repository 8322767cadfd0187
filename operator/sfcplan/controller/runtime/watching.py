"""Runs kopf with the handlers of `handlers.py`, and reports how its watches are doing.

kopf has a thread and a loop of its own, as an error in one watch ends it, and what it leaves
behind must then be cleared away before it starts again. That is also how it is made to list
again: of itself it resumes each watch where it was, even on a server that has been restored.
"""

import asyncio
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus

import aiohttp
import kopf

from sfcplan.controller.handlers import RETRY_SECONDS
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import Login
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import OURS, REVISIONS, Resource
from sfcplan.controller.kube.session import Session
from sfcplan.controller.runtime.health import STARTING, WATCHES, Health
from sfcplan.controller.runtime.namespaces import NamespaceManager
from sfcplan.controller.runtime.options import OperatorOptions

log = logging.getLogger(__name__)


@dataclass
class _Watch:
    """One of kopf's watches, since its last list."""

    resource: Resource
    namespace: str | None
    stream: aiohttp.StreamReader | None = None
    """The body of its latest request."""
    tried: bool = False
    failed: bool = False

    @property
    def lost_contact(self) -> bool:
        return self.failed or (self.stream is not None and not self.stream.is_eof())


class Watcher:
    """Keeps kopf running. The manager is called on the loop of whoever starts the watcher."""

    def __init__(
        self, login: Login, options: OperatorOptions, health: Health, manager: NamespaceManager
    ) -> None:
        self._login, self._options, self._health, self._manager = login, options, health, manager
        self._session: Session | None = None
        self._failures: dict[str, str | None] = {}
        self._watches: dict[str, _Watch] = {}

    @contextmanager
    def running(self) -> Iterator[threading.Thread]:
        self._call_soon: Callable[..., object] = asyncio.get_running_loop().call_soon_threadsafe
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
                async with Client(self._login) as self._client:
                    if missing := await self._missing_kinds():
                        self._health.report(WATCHES, f"install the CRDs for {', '.join(missing)}")
                    else:
                        await self._run_kopf()
            except Exception as error:
                self._health.report(WATCHES, str(error) or repr(error))
            await asyncio.sleep(RETRY_SECONDS)

    async def _missing_kinds(self) -> list[str]:
        """kopf would notice new CRDs only with the right to watch them all."""
        try:
            served = (await self._client.call("GET", REVISIONS.root))["resources"]
        except ApiError as error:
            if error.status != HTTPStatus.NOT_FOUND:
                raise
            served = []
        plurals = {each["name"] for each in served}
        return [resource.kind for resource in OURS.values() if resource.plural not in plurals]

    async def _run_kopf(self) -> None:
        namespaces = self._options.namespaces
        self._watches = {
            resource.path(namespace): _Watch(resource, namespace)
            for resource in OURS.values()
            for namespace in namespaces or (None,)
        }
        self._failures = dict.fromkeys(self._watches, STARTING)
        memo = kopf.Memo(
            watch_seconds=self._options.watch_seconds,
            log_in=self._log_in,
            on_input=partial(self._call_soon, self._manager.on_input),
            on_revision_deleted=partial(self._call_soon, self._manager.wake),
        )
        try:
            tasks = await kopf.spawn_tasks(
                memo=memo, standalone=True, clusterwide=not namespaces, namespaces=namespaces
            )
            ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            ended.pop().result()
        finally:
            await _cancel_other_tasks()
            await self._log_out()

    async def _log_in(self) -> kopf.AiohttpSession:
        if self._session:
            await self._log_out()
            await asyncio.sleep(RETRY_SECONDS)  # kopf asks again at once after each 401
        session = Session(self._login, self._observe)
        await session.open()
        self._session = session
        return kopf.AiohttpSession(server=session.server, aiohttp_session=session.for_kopf())

    async def _log_out(self) -> None:
        session, self._session = self._session, None
        if session:
            await session.close()

    async def _observe(
        self, request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
    ) -> aiohttp.ClientResponse:
        """kopf tells neither of a failing watch nor of what was deleted while it had none."""
        if (watch := self._watches.get(request.url.path)) is None:
            return await send(request)
        try:
            return await self._follow(watch, request, send)
        finally:
            watch.tried = True
            if all(each.tried for each in self._watches.values()):
                self._call_soon(self._manager.watches_tried.set)

    async def _follow(
        self, watch: _Watch, request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
    ) -> aiohttp.ClientResponse:
        path, query = request.url.path, request.url.query
        try:
            response = await send(request)
        except BaseException as error:  # a timeout arrives here as a cancellation
            watch.failed = True
            if isinstance(error, Exception):
                self._report(path, str(error) or repr(error))
            raise
        if not response.ok:
            watch.failed |= response.status >= HTTPStatus.INTERNAL_SERVER_ERROR
            self._report(path, f"{response.status} {response.reason}")
        elif "watch" in query:
            if gap := await self._gap_in(watch, query["resourceVersion"]):
                response.close()
                log.info("Listing everything again: %s", gap)
                raise RuntimeError(f"{path}: {gap}")
            watch.stream = response.content
            self._report(path, None)
        elif "continue" not in query:
            # The first page fixes where the watch begins, so any read from now on leaves no gap.
            watch.stream, watch.failed = None, False
            self._call_soon(self._manager.invalidate)
        return response

    async def _gap_in(self, watch: _Watch, version: str) -> str | None:
        """Why a watch that the server has just accepted may yet miss changes."""
        if watch.lost_contact:
            return "contact was lost"
        try:
            if watch.stream and await self._client.is_behind(
                watch.resource, watch.namespace, version
            ):
                return f"the server has gone back from version {version}"
        except ApiError as error:
            return str(error)
        return None

    def _report(self, path: str, failure: str | None) -> None:
        self._failures[path] = failure
        failing = [
            f"{at}: {why}" for at, why in self._failures.items() if why not in (None, STARTING)
        ]
        if failing or not any(self._failures.values()):
            self._health.report(WATCHES, failing[0] if failing else None)


async def _cancel_other_tasks() -> None:
    """kopf's own shutdown cancels once, and waits for ever on a watch that wants a new login."""
    for _ in range(5):
        if others := asyncio.all_tasks() - {asyncio.current_task()}:
            for task in others:
                task.cancel()
            await asyncio.wait(others, timeout=0.5)
