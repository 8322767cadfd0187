"""A namespace's planning loop: wait for quiet, read, plan, approve, report."""

import asyncio
import logging
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from prometheus_client import CollectorRegistry, Counter

from sfcplan.common.backoff import Backoff
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import CHAINS, POLICIES, Resource
from sfcplan.controller.planning.approval import activate
from sfcplan.controller.planning.attempts import Attempts
from sfcplan.controller.planning.debouncer import Debouncer
from sfcplan.controller.planning.failover import Failover
from sfcplan.controller.planning.figures import cost_phrase, disturbance_sentence, failover_sentence
from sfcplan.controller.planning.plan_input import share_plan_input
from sfcplan.controller.planning.reader import Reader
from sfcplan.controller.planning.readiness import Readiness
from sfcplan.controller.planning.reporting import Report, blocked
from sfcplan.controller.planning.revision_inputs import RevisionInputs
from sfcplan.controller.planning.solver_pool import SolverPool
from sfcplan.controller.planning.timeline import Timeline
from sfcplan.controller.revisions.history import History
from sfcplan.controller.state.conditions import RECONCILING
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.ownership import is_deleting

log = logging.getLogger(__name__)

BACKOFF = Backoff(first=1, longest=10)
# Old revisions are pruned once the policy's status names the new one, or after this long.
PRUNE_AFTER_SECONDS = 10
# Where a read takes longer than the pause between edits, no read is ever undisturbed.
MAX_DISTURBED_READS = 2
# Whoever waits for the policy to be Ready then finds the chains Ready too, unless they are many.
CHAINS_FIRST_SECONDS = 1.5


class Planner:
    """Keeps a namespace's active revision in step with its input."""

    def __init__(
        self,
        domain: Domain,
        debouncer: Debouncer,
        solvers: SolverPool,
        registry: CollectorRegistry,
        resync_seconds: float,
    ) -> None:
        self.reader, self.timeline = Reader(domain), Timeline(domain)
        self._inputs = RevisionInputs(domain)
        self.failover = Failover(domain, self._inputs, solvers, debouncer.wake)
        self.report: Report | None = None
        self._domain, self._debouncer, self._solvers = domain, debouncer, solvers
        self._attempts = Attempts(solvers, registry, on_end=debouncer.wake)
        self._resync_seconds, self._resync_at = resync_seconds, 0.0
        self._disturbed_reads = 0
        self._errors = Counter(
            "sfcplan_reconcile_errors",
            "Passes of the planning loop that the API server refused or did not answer.",
            registry=registry,
        )

    async def run(self) -> None:
        """Returns when the namespace has none of our objects left."""
        debouncer, failures = self._debouncer, 0
        debouncer.invalidate()
        try:
            while True:
                try:
                    await self._reconcile()
                except ApiError as error:
                    failures += 1
                    self._show_failure(error)
                    await asyncio.sleep(BACKOFF.delay(failures))
                    debouncer.invalidate()
                    continue
                failures = 0
                if not (debouncer.stale or any(self._domain.view.objects.values())):
                    return
                retries = filter(None, (self._attempts.retry_at, self.failover.retry_at))
                await debouncer.wait(until=min([self._resync_at, *retries]))
        finally:
            self._attempts.abandon()
            self.failover.abandon()

    async def _reconcile(self) -> None:
        debouncer, history = self._debouncer, self.reader.history
        # The first read never waits: a new leader must follow the stored plan even in mid-sync.
        overdue = self.reader.has_read.is_set() and await self._wait_for_quiet()
        resync = time.monotonic() >= self._resync_at
        if debouncer.stale or resync:
            changed_chains = debouncer.begin_read()
            if resync or changed_chains is None:
                changed_chains, self._resync_at = None, time.monotonic() + self._resync_seconds
            await self.reader.read_all(changed_chains)
        if self.reader.history is not history:
            self._attempts.abandon()
            self.failover.abandon()
        # A change during the read means that the lists may not belong together.
        self._disturbed_reads = self._disturbed_reads + 1 if debouncer.batch else 0
        if debouncer.batch is None or overdue or self._disturbed_reads > MAX_DISTURBED_READS:
            await self._decide()

    async def _wait_for_quiet(self) -> bool:
        """True if the changes have not stopped, but have been waited for long enough."""
        debouncer = self._debouncer
        while (batch := debouncer.batch) and time.monotonic() < batch.due_at:
            if debouncer.policy_changed:
                debouncer.policy_changed = False
                await self.reader.read_policy()
                if self.reader.history:
                    await self.reader.history.adopt()
            self._show_change()
            # A sync may take minutes, and the chains of a lost site must not wait for it.
            if (history := self.reader.history) and not self._domain.view.frozen:
                await self.failover.advance(self.reader.snapshot, history)
                self._publish(solving=True)
            await debouncer.wait(until=batch.due_at)
        debouncer.batch = None
        return batch is not None and batch.due_at < batch.quiet_at

    async def _decide(self) -> None:
        domain, history = self._domain, self.reader.history
        blocked_by = await self._plan(history) if history else None
        self._publish(solving=blocked_by is not None and blocked_by.ready is None)
        await self.timeline.catch_up()

        self.report = Report(domain.view, self.reader.snapshot, history, blocked_by)
        if not domain.view.frozen:
            await self.report.write_objects(domain.statuses)
            if blocked_by is None:
                await self._wait_for_statuses(CHAINS, self._unseen_chains(), CHAINS_FIRST_SECONDS)
        self.report.write_policies(domain.statuses)
        await share_plan_input(domain, self.reader.snapshot, history, self._inputs)
        if self._debouncer.batch:
            self._show_change()
        if history and (policy := domain.view.policy) and not domain.view.frozen:
            await self._wait_for_statuses(POLICIES, [policy.name], PRUNE_AFTER_SECONDS)
            await history.prune(policy.spec.revision_history_limit, policy.spec.approved_revision)

    async def _plan(self, history: History) -> Readiness | None:
        """Bring the history up to date, or say what is in the way."""
        view, snapshot = self._domain.view, self.reader.snapshot
        if view.frozen or snapshot.blockers:
            self._attempts.abandon()
        if view.frozen:
            self.failover.abandon()
        if view.policy_object and is_deleting(view.policy_object):
            return Readiness(False, "Deleting", "The policy is being deleted.")
        await history.restore()
        if view.policy and view.policy.spec.suspend:
            message = "Nothing changes while spec.suspend is true."
            return Readiness(view.plan is not None, "Suspended", message)
        if view.policy is None or snapshot.blockers:
            if view.policy:
                await self.failover.advance(snapshot, history)
            return blocked(snapshot.blockers)
        if snapshot.awaits_prometheus and history.latest is None:
            return Readiness.progressing("The forecasts are being read from Prometheus.")
        await self._attempts.collect(snapshot, history)
        # Before any solve starts, as it must start from the plan that the Pods will follow.
        refusal = await activate(view.policy.spec, snapshot, history)
        failing_over = await self.failover.advance(snapshot, history)
        return self._attempts.advance(snapshot, history) or refusal or failing_over

    def _publish(self, *, solving: bool) -> None:
        view, history = self._domain.view, self.reader.history
        active = history.followed if history else None
        lost = history.stand_in.sites if history and history.stand_in else frozenset()
        settled = not solving and self._debouncer.batch is None
        if active and active.name != view.revision and view.policy_object:
            note = f"Revision {active.name} is active, at {cost_phrase(active.plan)}."
            # An older one was made from another plan, and so was the one that ends a failover.
            if lost or (history and active is history.latest and not view.lost_sites):
                note += disturbance_sentence(active.plan)
            note += failover_sentence(lost)
            self._domain.events.post(POLICIES, view.policy_object, "RevisionActivated", note)
            view = replace(view, revision=active.name, plan=active.plan)
        if view is not self._domain.view or (settled, lost) != (view.settled, view.lost_sites):
            self._domain.publish(replace(view, settled=settled, lost_sites=lost))

    def _unseen_chains(self) -> Iterable[str]:
        for name, chain in self._domain.view.objects[CHAINS].items():
            seen = self._domain.statuses.stored(CHAINS, name).get("observedGeneration")
            if seen != chain["metadata"]["generation"]:
                yield name

    async def _wait_for_statuses(self, kind: Resource, names: Iterable[str], limit: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(limit):
                await self._domain.statuses.written(kind, names)

    def _show_change(self) -> None:
        """At once, so that `kubectl wait` after `kubectl apply` waits for the new plan."""
        domain = self._domain
        if domain.view.settled:
            domain.publish(replace(domain.view, settled=False))
        if domain.view.policy and not domain.view.frozen:
            readiness = Readiness.progressing("The input is changing.")
            readiness.write(domain.statuses, POLICIES, domain.view.policy_name)
            self._solvers.warm_up()

    def _show_failure(self, error: ApiError) -> None:
        domain = self._domain
        log.warning("%s: planning is held up: %s", domain.namespace, error)
        self._errors.inc()
        name = domain.view.policy_name
        domain.statuses.set_condition(POLICIES, name, RECONCILING, True, "ApiError", str(error))
