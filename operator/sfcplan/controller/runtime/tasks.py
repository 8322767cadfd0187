"""The tasks that serve one namespace. One that fails is started again, and spares the others."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from functools import partial

from sfcplan.common.backoff import Backoff
from sfcplan.controller.burst import loop as burst
from sfcplan.controller.enact import loop as enact
from sfcplan.controller.forecasts import refresher
from sfcplan.controller.planning.debouncer import Debouncer
from sfcplan.controller.planning.metrics import PlanMetrics
from sfcplan.controller.planning.planner import Planner
from sfcplan.controller.planning.solver_pool import SolverPool
from sfcplan.controller.runtime.options import OperatorOptions
from sfcplan.controller.state.domain import Domain

log = logging.getLogger(__name__)

BACKOFF = Backoff(first=1, longest=60)


async def serve(
    domain: Domain, debouncer: Debouncer, solvers: SolverPool, options: OperatorOptions
) -> None:
    """Returns when the namespace has none of our objects left."""
    with domain.metrics() as registry:
        planner = Planner(domain, debouncer, solvers, registry, options.resync_seconds)
        registry.register(PlanMetrics(domain, planner, per_chain=options.chain_metrics))

        async def after_first_read(run: Callable[[], Awaitable[None]]) -> None:
            await planner.reader.has_read.wait()
            await supervise(domain.namespace, run)

        loops = (
            domain.statuses.run,
            domain.events.run,
            planner.timeline.run,
            planner.failover.watch,
            partial(refresher.run, domain, options.prometheus),
            partial(burst.run, domain, options.prometheus),
            partial(enact.run, domain, options.home_name),
        )
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(after_first_read(run)) for run in loops]
            await supervise(domain.namespace, planner.run)
            for task in tasks:
                task.cancel()


async def supervise(subject: str, run: Callable[[], Awaitable[None]]) -> None:
    failures = 0
    while True:
        started = time.monotonic()
        try:
            return await run()
        except Exception:
            failures = 1 if time.monotonic() - started > BACKOFF.longest else failures + 1
            delay = BACKOFF.delay(failures)
            log.exception("%s: a task failed, and starts again in %d s", subject, delay)
        await asyncio.sleep(delay)
