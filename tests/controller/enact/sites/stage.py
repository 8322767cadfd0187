"""The stage with the real planner in the test's place, so that a failover runs from end to end."""

import asyncio
import time
from contextlib import contextmanager, suppress
from datetime import timedelta
from functools import partial

from prometheus_client import CollectorRegistry

from sfcplan.controller.enact import loop
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import find_credentials
from sfcplan.controller.kube.resources import CHAINS, POLICIES, SITES
from sfcplan.controller.planning.debouncer import ChangeBatch, Debouncer
from sfcplan.controller.planning.planner import Planner
from sfcplan.controller.planning.solver_process import work_on
from sfcplan.controller.state.conditions import find
from sfcplan.controller.state.domain import Domain
from tests.controller.enact.stage import Stage
from tests.waiting import eventually


class SolverInAThread:
    """Spares each solve the start of a process."""

    def warm_up(self):
        pass

    async def solve(self, task):
        return await asyncio.to_thread(work_on, task)


class PlannedStage(Stage):
    def refresh(self):
        """Have the planner list again, as a watch would."""
        self._loop.call_soon_threadsafe(self._debouncer.invalidate)

    @contextmanager
    def amid_a_sync(self):
        """The planner hears of changes, and waits for their end."""
        far_off = time.monotonic() + 3600
        self._debouncer.batch = ChangeBatch(far_off, far_off, far_off, {"any object"})
        self.refresh()
        eventually(lambda: not self.domain.view.settled)
        yield
        self._debouncer.batch = None
        self.refresh()

    def let_pass(self, duration):
        """Returns once the loop has acted on the new time, and the policy's status is stored."""
        self.clock.time += duration
        self.take_turn()
        eventually(lambda: not self.domain.statuses.pending(POLICIES, "default"))

    def until(self, check):
        """Waits while the clock runs, though too slowly for any delay of hours to end."""

        def ticking():
            self.clock.time += timedelta(seconds=5)
            return check()

        return eventually(ticking)

    def serve(self, **sites):
        """Waits until each chain's traffic passes Ready Pods at these sites, and no others."""

        def served():
            pods, found = self.pods(), {}
            for chain in self.namespace.list(CHAINS):
                flows = (flow for flow in chain["status"].get("flows", ()) if flow["share"])
                if stops := [pods[stop["pod"]] for flow in flows for stop in flow["instances"]]:
                    assert all(pod.ready for pod in stops)
                    found[chain["metadata"]["name"]] = " ".join(pod.site for pod in stops)
            assert found == sites, found
            status = self.status()
            assert status["enactment"]["revision"] == status["activeRevision"]
            assert self.condition()["reason"] == "AtPlan", self.condition()
            return True

        self.until(served)

    def site_reason(self, name):
        return find(self.namespace.status(SITES, name).get("conditions", []), "Up").get("reason")

    def wait_for_site(self, name, reason):
        def reached():
            assert self.site_reason(name) == reason
            return True

        eventually(reached)

    def other_loops(self):
        return ()

    async def _run(self, started):
        self._loop, self._task = asyncio.get_running_loop(), asyncio.current_task()
        with suppress(asyncio.CancelledError):
            async with Client(partial(find_credentials, self.kubeconfig)) as client:
                self.domain = domain = Domain(self.namespace.name, client, self.clock)
                self._debouncer = Debouncer()
                planner = Planner(
                    domain, self._debouncer, SolverInAThread(), CollectorRegistry(), 3600
                )
                async with asyncio.TaskGroup() as tasks:
                    tasks.create_task(planner.run())
                    await planner.reader.has_read.wait()
                    writers = domain.statuses.run(), domain.events.run()
                    loops = planner.failover.watch(), loop.run(domain), *self.other_loops()
                    for run in (*writers, *loops):
                        tasks.create_task(run)
                    started.set()
