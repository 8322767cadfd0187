"""Keeps one set of tasks running for each namespace that is ours to serve."""

import asyncio
import logging

from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import Login
from sfcplan.controller.kube.resources import POLICIES, REVISIONS
from sfcplan.controller.planning.debouncer import Debouncer
from sfcplan.controller.planning.solver_pool import SolverPool
from sfcplan.controller.runtime.leadership import SoleLeadership
from sfcplan.controller.runtime.options import Options
from sfcplan.controller.runtime.scope import Scope
from sfcplan.controller.runtime.tasks import serve
from sfcplan.controller.runtime.watching import WatchEvent
from sfcplan.controller.state.clock import Clock
from sfcplan.controller.state.domain import Domain

log = logging.getLogger(__name__)

TICK_SECONDS = 0.25


class NamespaceManager:
    """A standby keeps its debouncers too, so that it knows the namespaces when its turn comes."""

    def __init__(
        self,
        login: Login,
        options: Options,
        leader: SoleLeadership,
        scope: Scope,
        solvers: SolverPool,
    ) -> None:
        self._login, self._options, self._leader = login, options, leader
        self._scope, self._solvers = scope, solvers
        self._debouncers: dict[str, Debouncer] = {}
        self.domains: dict[str, Domain] = {}

    def hear(self, seen: WatchEvent) -> None:
        if seen.resource == REVISIONS:
            if seen.mark is None and seen.namespace in self._debouncers:
                self._debouncers[seen.namespace].nudge()
            return
        if (debouncer := self._debouncers.get(seen.namespace)) is None:
            debouncer = self._debouncers[seen.namespace] = Debouncer()
        debouncer.hear(seen.resource, seen.name, seen.mark, listed=seen.listed)
        if seen.resource == POLICIES and seen.finalizers != debouncer.policy_finalizers:
            debouncer.policy_finalizers = seen.finalizers
            debouncer.recheck()

    def recheck(self) -> None:
        for debouncer in self._debouncers.values():
            debouncer.recheck()

    async def run(self) -> None:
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
        debouncer = self._debouncers.setdefault(namespace, Debouncer())
        domain = self.domains[namespace] = Domain(namespace, client, Clock())
        try:
            await serve(domain, debouncer, self._solvers, self._options)
            if not debouncer.stale:
                debouncer.marks.clear()  # of objects that were deleted while no watch was open
        finally:
            del self.domains[namespace]

    def _forget_empty_namespaces(self) -> None:
        self._debouncers = {
            name: debouncer
            for name, debouncer in self._debouncers.items()
            if debouncer.marks or name in self.domains
        }
