"""Runs kopf with the handlers of `handlers.py`, and reports how its watches are doing.

kopf has a thread and a loop of its own, as an error in one watch ends it, and what it leaves
behind must then be cleared away before it starts again.
"""

import asyncio
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http import HTTPStatus

import aiohttp
import kopf

from sfcplan.controller.handlers import RETRY_SECONDS
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import Login
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import OURS, REVISIONS
from sfcplan.controller.kube.session import Session
from sfcplan.controller.runtime.health import STARTING, WATCHES, Health
from sfcplan.controller.runtime.namespaces import NamespaceManager
from sfcplan.controller.runtime.options import OperatorOptions

log = logging.getLogger(__name__)


class Watcher:
    """Keeps kopf running. The manager is called on the loop of whoever starts the watcher."""

    def __init__(
        self, login: Login, options: OperatorOptions, health: Health, manager: NamespaceManager
    ) -> None:
        self._login, self._options, self._health, self._manager = login, options, health, manager
        self._session: Session | None = None
        self._failures: dict[str, str | None] = {}
        self._relisted: set[str] = set()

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
        return [resource.kind for resource in OURS.values() if resource.plural not in plurals]

    async def _run_kopf(self) -> None:
        namespaces = self._options.namespaces
        self._failures = {
            resource.path(namespace): STARTING
            for resource in OURS.values()
            for namespace in namespaces or (None,)
        }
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
        path = request.url.path
        if path not in self._failures:
            return await send(request)
        try:
            response = await send(request)
        except Exception as error:
            self._report(path, str(error) or repr(error))
            raise
        if response.status == HTTPStatus.GATEWAY_TIMEOUT and "watch" in request.url.query:
            # After a restore of etcd our resourceVersion is "too large". kopf would retry it for
            # ever, so it is ended here, and lists afresh when it starts again.
            response.close()
            raise RuntimeError(f"{path}: the watch cannot be resumed")
        if not response.ok:
            self._report(path, f"{response.status} {response.reason}")
        elif "watch" not in request.url.query:
            self._relisted.add(path)
        else:
            self._report(path, None)
            if path in self._relisted:
                self._relisted.remove(path)
                self._call_soon(self._manager.invalidate)
        return response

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
