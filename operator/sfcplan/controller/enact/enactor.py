"""The transition loop of one policy: do what its mode calls for, and sleep until there is news."""

import asyncio
import time
from dataclasses import replace
from datetime import datetime, timedelta

from sfcplan.api.policy import PolicySpec
from sfcplan.controller.enact.clusters.finalizer import Finalizer, RemoteRecord
from sfcplan.controller.enact.clusters.forgetting import forgetting_times
from sfcplan.controller.enact.clusters.pool import ClusterPool
from sfcplan.controller.enact.desired import AdoptedPlan, declared_clusters, empty_plan
from sfcplan.controller.enact.executor import Executor
from sfcplan.controller.enact.failures import PodBackoff
from sfcplan.controller.enact.handover import Bequest, Handover
from sfcplan.controller.enact.metrics import EnactMetrics
from sfcplan.controller.enact.pods.calls import CallContext
from sfcplan.controller.enact.pods.lineage import Lineage, PodNames
from sfcplan.controller.enact.pods.template import Owner
from sfcplan.controller.enact.reporting import EnactReporter
from sfcplan.controller.enact.settling import InputSettler
from sfcplan.controller.enact.sites.monitor import SiteMonitor
from sfcplan.controller.enact.teardown import Teardown
from sfcplan.controller.enact.transition.state import ObservedState
from sfcplan.controller.kube.resources import Object
from sfcplan.controller.state.bursts import NO_BURSTS, Bursts
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.ownership import is_deleting
from sfcplan.controller.state.steering import HOME

# News comes in bursts. Resting after a step, for a multiple of its time, gathers it.
REST_FACTOR = 6
SHORTEST_REST_SECONDS, LONGEST_REST_SECONDS = 0.02, 2.0
LONGEST_REST_WITH_TWINS_SECONDS = 0.3  # a takeover waits for the rest to end
RECHECK = timedelta(seconds=1)


class Enactor:
    """Brings one policy's Pods and steering to the plan, and keeps them there."""

    def __init__(
        self,
        domain: Domain,
        policy: Object,
        owner: Owner,
        known: PodNames,
        wake: asyncio.Event,
        metrics: EnactMetrics,
        tasks: asyncio.TaskGroup,
    ) -> None:
        self._domain, self._policy, self._wake, self._metrics = domain, policy, wake, metrics
        self._owner, marked = owner, RemoteRecord.of(policy)
        lineage = Lineage(owner, known, marked.uids)
        context = CallContext(owner, lineage, domain.clock, metrics, lambda: self._suspended)
        self._context = context
        self._reporter = reporter = EnactReporter(domain, owner, metrics)
        self._is_new, self._inherits = reporter.recorded is None, bool(known or marked.clusters)
        inherited = marked.clusters.union(cluster for cluster, _ in known) - {HOME}
        recorded: Object = {"clusters": inherited} if self._is_new else reporter.recorded or {}
        self._pool = pool = ClusterPool(domain, context, tasks, wake, recorded.get("clusters", ()))
        self._settler = InputSettler(recorded.get("revision"))
        self._finalizer = Finalizer(domain.client, domain.namespace, policy, lineage, wake)
        self._handover = Handover(domain, pool, lineage)
        self._sites = SiteMonitor(domain, pool, metrics.site_up)
        self._executor = Executor(domain, context, pool, self._finalizer, reporter)
        self._teardown = Teardown(domain, context, pool, self._finalizer, reporter, self._executor)
        self._finished = False
        self._tasks = [tasks.create_task(self._finalizer.run()), tasks.create_task(self._listen())]

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        self._pool.close()
        self._domain.running = None

    async def run(self) -> None:
        """Returns when the policy is gone, or has left mode Enact and its Pods are gone."""
        clock, due = self._domain.clock, None
        while not self._finished:
            self._wake.clear()
            policy = self._domain.view.policy_object
            if policy is None or policy["metadata"]["uid"] != self._owner.uid:
                self._sites.erase()
                return
            self._policy, now, started = policy, clock.now(), time.monotonic()
            if due and now >= due:
                self._metrics.wake_delay.observe((now - due).total_seconds())
            due = await self._take_turn(now)
            rest = min(REST_FACTOR * (time.monotonic() - started), self._longest_rest)
            if due:
                rest = min(rest, (due - clock.now()).total_seconds())
            await asyncio.sleep(max(rest, SHORTEST_REST_SECONDS))
            await clock.sleep_until(due, self._wake)

    @property
    def pods(self) -> PodNames:
        return self._pool.pod_names

    async def _listen(self) -> None:
        """A stored row frees the Pods that it has left, and a stored record opens a cluster."""
        while True:
            await self._domain.statuses.progress()
            self._wake.set()

    @property
    def _longest_rest(self) -> float:
        has_twins = self._settler.adopted and self._settler.adopted.has_twins
        return LONGEST_REST_WITH_TWINS_SECONDS if has_twins else LONGEST_REST_SECONDS

    @property
    def _deleting(self) -> bool:
        return is_deleting(self._policy)

    @property
    def _suspended(self) -> bool:
        """An invalid policy is as good as suspended."""
        return self._domain.view.frozen and not self._deleting

    @property
    def _never_began(self) -> bool:
        """No Pod is made off the record, so there is none to look for when Enact is left."""
        return self._reporter.recorded is None and not (self._inherits or self._pool.reached)

    async def _take_turn(self, now: datetime) -> datetime | None:
        """Returns when the next turn is due."""
        policy = self._domain.view.policy
        if self._suspended:
            self._reporter.condition("Suspended", "Pods and steering stay as they are.")
            self._watch_only()
            return None
        if (
            self._deleting
            and (bequest := await self._handover.advance(self._policy)) != Bequest.NONE
        ):
            return self._leave_pods(now, bequest)
        if self._deleting or policy is None or policy.spec.mode == "Plan":
            return await self._remove_pods(now, policy.spec if policy else PolicySpec())
        if self._settler.consider(self._domain.view, policy.spec.transition, now):
            self._context.backoff = PodBackoff()
        if self._settler.adopted is None:
            self._reporter.condition("Waiting", "There is no plan yet, or its input is changing.")
            due = await self._keep_steering(now, policy.spec)
            return min(due, self._settler.due or due)
        due = await self._follow(now, self._settler.adopted)
        return min(due, self._settler.due or due)

    def _watch_only(self) -> None:
        """An outage must show even while nothing may be done about it."""
        adopted = self._settler.adopted
        self._connect(adopted.clusters if adopted else frozenset())
        recorded = self._reporter.recorded
        if recorded is not None or self._inherits or self._pool.in_use or self.pods:
            self._reporter.record((recorded or {}).get("revision"), self._pool.in_use)
            observed = self._sites.check(self._domain.clock.now(), self._observe())
            self._reporter.show_serving(observed, adopted.chains if adopted else observed.table)

    async def _keep_steering(self, now: datetime, spec: PolicySpec) -> datetime:
        """Without a plan no Pod is touched, but the chains must not name one that is gone."""
        self._watch_only()
        if self._domain.view.plan is None:
            self._pool.allow_evictions()
        nothing = empty_plan(self._domain.view, spec.transition)
        decision = await self._executor.keep_steering(now, nothing, self._observe())
        return decision.wake_at

    def _observe(self) -> ObservedState:
        return self._executor.observe(self._policy)

    def _connect(self, planned: frozenset[str]) -> None:
        pool = self._pool
        self._sites.connect(planned)
        pool.search(declared_clusters(self._domain.view))
        pool.adopt()
        self._finalizer.want(pool.in_use, self._policy)
        if self._is_new:
            self._reporter.warn_of_strangers(pool.strangers)

    def _leave_pods(self, now: datetime, bequest: Bequest) -> datetime:
        if bequest is Bequest.MADE:
            self._finalizer.want((), self._policy)
            self._finished = not self._finalizer.present
        return now if self._finished else now + RECHECK

    async def _follow(self, now: datetime, adopted: AdoptedPlan) -> datetime:
        forgetting = self._forget_clusters(now, keep=adopted.clusters)
        self._connect(adopted.clusters)
        observed = self._sites.check(now, self._observe())
        observed = replace(observed, bursts=self._bursts(observed))
        decision = await self._executor.step(now, adopted, observed)
        table = self._executor.table
        table.add_versions()
        steered = table.settled
        self._reporter.show_serving(replace(observed, table=table.rows), adopted.chains)
        self._reporter.report(now, observed, decision, steered)
        observed = self._sites.without_the_lost(observed)
        self._reporter.conclude(observed, decision, steered, waiting=self._settler.due is not None)
        if not self._never_began:
            self._reporter.record(adopted.revision, self._pool.in_use)
        return min([decision.wake_at, self._sites.due or decision.wake_at, *forgetting])

    def _bursts(self, observed: ObservedState) -> Bursts:
        """Just after a start nothing has been measured, and a large Pod may be a busy one."""
        policy = self._domain.view.policy
        if not (policy and policy.spec.burst):
            return NO_BURSTS
        unknown = frozenset(pod.instance for pod in observed.pods.values())
        return self._domain.bursts or Bursts(unknown=unknown)

    def _forget_clusters(self, now: datetime, keep: frozenset[str]) -> list[datetime]:
        """Returns when others will be due."""
        times = forgetting_times(self._pool, self._domain.view)
        if gone := {name for name, moment in times.items() if moment <= now} - keep:
            self._pool.in_use -= gone
            self._reporter.abandon(gone, self._context.lineage.uids)
        return [moment for moment in times.values() if moment > now]

    async def _remove_pods(self, now: datetime, spec: PolicySpec) -> datetime | None:
        self._settler = InputSettler(None)
        self._sites.erase()
        self._forget_clusters(now, keep=frozenset())
        self._pool.connect(frozenset())
        self._reporter.hide_serving()
        if self._never_began or await self._teardown.is_over(now, self._policy):
            self._inherits = False
            self._finished = self._teardown.release(self._policy)
            return now if self._finished else None
        due = await self._teardown.take_turn(now, self._policy, spec.transition)
        return min(due, now + RECHECK)
