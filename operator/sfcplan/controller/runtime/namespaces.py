"""Keeps one set of tasks running for each namespace that is ours to serve."""

import asyncio
import logging
from collections import defaultdict

from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import Login
from sfcplan.controller.planning.debouncer import Debouncer, WatchEvent
from sfcplan.controller.planning.solver_pool import SolverPool
from sfcplan.controller.runtime.leadership import SoleLeadership
from sfcplan.controller.runtime.options import OperatorOptions
from sfcplan.controller.runtime.scope import Scope
from sfcplan.controller.runtime.tasks import serve
from sfcplan.controller.state.clock import Clock
from sfcplan.controller.state.domain import Domain

log = logging.getLogger(__name__)

TICK_SECONDS = 0.25


class NamespaceManager:
    """Serves the namespaces while we lead. A standby tracks them too, to be ready for its turn."""

    def __init__(
        self,
        login: Login,
        options: OperatorOptions,
        leader: SoleLeadership,
        scope: Scope,
        solvers: SolverPool,
    ) -> None:
        self._login, self._options, self._leader = login, options, leader
        self._scope, self._solvers = scope, solvers
        self._debouncers: defaultdict[str, Debouncer] = defaultdict(Debouncer)
        self.domains: dict[str, Domain] = {}
        self.watches_tried = asyncio.Event()
        """A namespace that is read before every watch has its starting point is read again."""

    def on_input(self, event: WatchEvent) -> None:
        self._debouncers[event.namespace].add(event)

    def wake(self, namespace: str) -> None:
        if namespace in self._debouncers:
            self._debouncers[namespace].wake()

    def invalidate(self) -> None:
        for debouncer in self._debouncers.values():
            debouncer.invalidate()

    async def run(self) -> None:
        await self.watches_tried.wait()
        while True:
            if term := self._leader.term:
                log.info("Leading")
                await self._lead(term)
                log.warning("No longer leading")
            self._forget_empty_namespaces()
            await asyncio.sleep(TICK_SECONDS)

    async def _lead(self, term: int) -> None:
        """Each term starts from what the API server holds, as another may have led in between."""

        def leading() -> bool:
            return self._leader.term == term

        tasks: dict[str, asyncio.Task[None]] = {}
        async with Client(self._login, may_write=leading) as client, asyncio.TaskGroup() as group:
            while leading():
                self._forget_empty_namespaces()
                tasks = {name: task for name, task in tasks.items() if not task.done()}
                for name in self._debouncers:
                    if name not in tasks and name in self._scope:
                        tasks[name] = group.create_task(self._serve(name, client))
                    elif name in tasks and name not in self._scope:
                        tasks[name].cancel()
                await asyncio.sleep(TICK_SECONDS)
            for task in tasks.values():
                task.cancel()

    async def _serve(self, namespace: str, client: Client) -> None:
        debouncer = self._debouncers[namespace]
        domain = Domain(namespace, client, Clock(), self._options.watch_seconds)
        self.domains[namespace] = domain
        try:
            await serve(domain, debouncer, self._solvers, self._options)
            if not debouncer.stale:
                debouncer.fingerprints.clear()  # of objects deleted while no watch was open
        finally:
            del self.domains[namespace]

    def _forget_empty_namespaces(self) -> None:
        for name, debouncer in list(self._debouncers.items()):
            if not (debouncer.fingerprints or name in self.domains):
                del self._debouncers[name]
