"""The tasks that serve one namespace. One that fails is started again, and spares the others."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from functools import partial

from sfcplan.controller.enact import loop as enact
from sfcplan.controller.forecasts import refresher
from sfcplan.controller.planning.debouncer import Debouncer
from sfcplan.controller.planning.metrics import PlanMetrics
from sfcplan.controller.planning.planner import Planner
from sfcplan.controller.planning.solver_pool import SolverPool
from sfcplan.controller.runtime.options import Options
from sfcplan.controller.state.domain import Domain

log = logging.getLogger(__name__)

MAX_RESTART_SECONDS = 60


async def serve(
    domain: Domain, debouncer: Debouncer, solvers: SolverPool, options: Options
) -> None:
    """Returns when the namespace has none of our objects left."""
    with domain.metrics() as registry:
        planner = Planner(domain, debouncer, solvers, registry, options.resync_seconds)
        registry.register(PlanMetrics(domain, planner, per_chain=options.chain_metrics))

        async def after_first_read(run: Callable[[], Awaitable[None]]) -> None:
            await planner.reader.has_read.wait()
            await supervise(domain.namespace, run)

        helpers = (
            domain.statuses.run,
            domain.events.run,
            planner.timeline.run,
            partial(refresher.run, domain, options.prometheus),
            partial(enact.run, domain),
        )
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(after_first_read(run)) for run in helpers]
            await supervise(domain.namespace, planner.run)
            for task in tasks:
                task.cancel()


async def supervise(subject: str, run: Callable[[], Awaitable[None]]) -> None:
    delay = 1
    while True:
        started = time.monotonic()
        try:
            return await run()
        except Exception:
            delay = 1 if time.monotonic() - started > MAX_RESTART_SECONDS else delay
            log.exception("%s: a task failed, and starts again in %d s", subject, delay)
        await asyncio.sleep(delay)
        delay = min(2 * delay, MAX_RESTART_SECONDS)
