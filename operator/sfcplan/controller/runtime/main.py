"""Puts the operator together, and runs it until SIGTERM or SIGINT."""

import asyncio
import logging
import signal
from contextlib import AsyncExitStack
from functools import partial

from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import Login
from sfcplan.controller.planning.solver_pool import SolverPool
from sfcplan.controller.runtime.endpoints import OperatorMetrics, serve_endpoints
from sfcplan.controller.runtime.health import Health
from sfcplan.controller.runtime.leadership import Leadership, SoleLeadership
from sfcplan.controller.runtime.namespaces import NamespaceManager
from sfcplan.controller.runtime.options import OperatorOptions
from sfcplan.controller.runtime.scope import Scope
from sfcplan.controller.runtime.tasks import supervise
from sfcplan.controller.runtime.watching import Watcher

log = logging.getLogger(__name__)


async def run_operator(login: Login, options: OperatorOptions) -> None:
    stop = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)

    async with AsyncExitStack() as stack:
        client = await stack.enter_async_context(Client(login))
        health = Health()
        leader = _leadership(client, options, health)
        heartbeat = partial(health.heartbeat, client)
        scope = Scope(client, options.namespace_selector, health)
        solvers = SolverPool(options.solvers)
        manager = NamespaceManager(login, options, leader, scope, solvers)
        watcher = Watcher(login, options, health, manager)

        watches = stack.enter_context(watcher.running())
        metrics = OperatorMetrics(manager, leader, health)
        endpoints = serve_endpoints(options.host, options.port, metrics, health, watches.is_alive)
        port = await stack.enter_async_context(endpoints)
        log.info("Using the API server at %s", client.server)
        log.info("Serving metrics and probes on http://%s:%d", options.host or "0.0.0.0", port)

        # The Lease is given up only after the last of our writes has stopped.
        stack.push_async_callback(leader.resign)
        async with asyncio.TaskGroup() as group:
            loops = (heartbeat, leader.run, scope.run, solvers.keep_spare, manager.run)
            tasks = [group.create_task(supervise("operator", run)) for run in loops]
            await stop.wait()
            log.info("Stopping")
            for task in tasks:
                task.cancel()


def _leadership(client: Client, options: OperatorOptions, health: Health) -> SoleLeadership:
    if not options.leader_election:
        return SoleLeadership()
    namespace = options.lease_namespace or client.default_namespace
    name = options.lease_name or options.shard_name
    return Leadership(client, namespace, name, options.lease_seconds, health)
