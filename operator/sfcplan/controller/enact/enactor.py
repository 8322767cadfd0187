"""The transition loop of one policy: observe, step, act, report, and sleep until there is news."""

import asyncio
import time
from dataclasses import replace
from datetime import datetime, timedelta

from sfcplan.api.policy import PolicySpec
from sfcplan.controller.enact.caretaker import Caretaker
from sfcplan.controller.enact.clusters.finalizer import (
    Finalizer,
    RemoteRecord,
    namespace_is_terminating,
)
from sfcplan.controller.enact.clusters.forgetting import forgetting_times
from sfcplan.controller.enact.clusters.pool import ClusterPool
from sfcplan.controller.enact.desired import AdoptedPlan, declared_clusters, empty_plan
from sfcplan.controller.enact.failures import PodBackoff
from sfcplan.controller.enact.handover import Bequest, Handover
from sfcplan.controller.enact.metrics import EnactMetrics
from sfcplan.controller.enact.node_events import NodeEvents
from sfcplan.controller.enact.pods.calls import CallContext
from sfcplan.controller.enact.pods.lineage import Lineage, PodNames
from sfcplan.controller.enact.pods.template import Owner
from sfcplan.controller.enact.reporting import EnactReporter, shows_enactment
from sfcplan.controller.enact.running import running
from sfcplan.controller.enact.settling import InputSettler
from sfcplan.controller.enact.sites.monitor import SiteMonitor
from sfcplan.controller.enact.steering_table import SteeringTable
from sfcplan.controller.enact.transition.actions import Create, Decision
from sfcplan.controller.enact.transition.state import CONNECTING, ObservedState, StepMemory
from sfcplan.controller.enact.transition.step import step
from sfcplan.controller.kube.resources import CHAINS, POLICIES, Object
from sfcplan.controller.state.bursts import NO_BURSTS, Bursts
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.steering import HOME, pods_in, retire, steer

# News comes in bursts. Resting after a step, for a multiple of its time, gathers it.
REST_FACTOR = 6
SHORTEST_REST_SECONDS, LONGEST_REST_SECONDS = 0.02, 2.0
LONGEST_REST_WITH_TWINS_SECONDS = 0.3  # a takeover waits for the rest to end
RECHECK = timedelta(seconds=1)
# A namespace that is being deleted waits this long for a cluster that is silent or refuses.
GIVE_UP_AFTER = timedelta(seconds=15)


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
        self._context = CallContext(owner, lineage, domain.clock, metrics, lambda: self._suspended)
        self._is_new, self._inherits = self._recorded is None, bool(known or marked.clusters)
        inherited = marked.clusters.union(cluster for cluster, _ in known) - {HOME}
        recorded: Object = {"clusters": inherited} if self._is_new else self._recorded or {}
        self._pool = ClusterPool(domain, self._context, tasks, wake, recorded.get("clusters", ()))
        self._settler = InputSettler(recorded.get("revision"))
        self._finalizer = Finalizer(domain.client, domain.namespace, policy, lineage, wake)
        self._handover = Handover(domain, self._pool, lineage)
        self._table = SteeringTable(domain.statuses)
        self._caretaker = Caretaker(self._table)
        self._reporter = EnactReporter(domain, owner, metrics)
        self._node_events = NodeEvents(self._reporter.post)
        self._sites = SiteMonitor(domain, self._pool, metrics.site_up)
        self._memory = StepMemory()
        self._blocked_since: datetime | None = None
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
        return "deletionTimestamp" in self._policy["metadata"]

    @property
    def _suspended(self) -> bool:
        """An invalid policy is as good as suspended."""
        return self._domain.view.frozen and not self._deleting

    @property
    def _recorded(self) -> Object | None:
        return self._domain.statuses.stored(POLICIES, self._owner.name).get("enactment")

    @property
    def _never_began(self) -> bool:
        """No Pod is made off the record, so there is none to look for when Enact is left."""
        return self._recorded is None and not (self._inherits or self._pool.reached)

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
        if self._recorded is not None or self._inherits or self._pool.in_use or self.pods:
            self._reporter.record((self._recorded or {}).get("revision"), self._pool.in_use)
            observed = self._sites.check(self._domain.clock.now(), self._observe())
            self._reporter.show_serving(observed, adopted.chains if adopted else observed.table)

    async def _keep_steering(self, now: datetime, spec: PolicySpec) -> datetime:
        """Without a plan no Pod is touched, but the chains must not name one that is gone."""
        self._watch_only()
        if self._domain.view.plan is None:
            self._pool.allow_evictions()
        nothing, observed = empty_plan(self._domain.view, spec.transition), self._observe()
        decision = await self._caretaker.take_turn(nothing.desired, now, observed)
        self._show(nothing, observed, decision)
        return decision.wake_at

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
        decision = await self._step(now, adopted, observed)
        self._table.add_versions()
        steered = self._table.settled
        self._reporter.show_serving(replace(observed, table=self._table.rows), adopted.chains)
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
        statuses = self._domain.statuses
        self._settler = InputSettler(None)
        self._sites.erase()
        self._forget_clusters(now, keep=frozenset())
        self._pool.connect(frozenset())
        self._reporter.hide_serving()
        if self._never_began or self._pool.empty or await self._gives_up(now):
            self._pool.in_use.clear()
            self._inherits = False
            self._finalizer.want((), self._policy)
            self._reporter.erase()
            erased = not shows_enactment(statuses.stored(POLICIES, self._owner.name))
            self._finished = not self._finalizer.present and (self._deleting or erased)
            return now if self._finished else None
        if not (self._deleting and self._pool.in_use):
            self._finalizer.want(self._pool.in_use, self._policy)
        observed = self._observe()
        # In mode Plan the rows are written elsewhere, unless there is no plan to write.
        served = {chain: pods_in(row) for chain, row in observed.table.items() if pods_in(row)}
        nothing = empty_plan(self._domain.view, spec.transition)
        for chain in (chain for chain in served if not statuses.pending(CHAINS, chain)):
            retire(statuses, chain, now + nothing.desired.drain)
            steer(statuses, chain, None)
        observed = replace(
            observed, table={}, unconfirmed=observed.unconfirmed.union(*served.values())
        )
        decision = await self._step(now, nothing, observed)
        self._reporter.report(now, observed, decision, steered=False)
        self._reporter.record(None, self._pool.in_use)
        unseen = [cause for cause in observed.unreachable.values() if cause != CONNECTING]
        self._reporter.condition("Removing", min(unseen, default="The Pods are being removed."))
        return min(decision.wake_at, now + RECHECK)

    async def _gives_up(self, now: datetime) -> bool:
        """Only a namespace's deletion is worth leaving Pods behind for: its Secrets are gone."""
        up = self._pool.remote_up
        working = any(up[name] for name in up.keys() - self._context.not_deleting)
        if not self._deleting or not up or working:
            self._blocked_since = None
            return False
        self._blocked_since = self._blocked_since or now
        if now < self._blocked_since + GIVE_UP_AFTER:
            return False
        if not await namespace_is_terminating(self._domain.client, self._owner.namespace):
            self._blocked_since = now
            return False
        self._reporter.abandon(up, self._context.lineage.uids)
        return True

    def _observe(self) -> ObservedState:
        recorded = self._recorded
        on_record = set() if recorded is None else {HOME}
        if self._finalizer.present or self._deleting:
            on_record.update((recorded or {}).get("clusters", ()))
        pods, unreachable = self._pool.observe(on_record, self._finalizer.trouble)
        self._table.read(self._domain.view.objects[CHAINS])
        return ObservedState(
            pods=pods,
            table=self._table.rows,
            unconfirmed=self._table.unconfirmed,
            draining=self._table.drains,
            still_listed=self._table.still_listed,
            unreachable=unreachable,
            nodes=self._pool.nodes,
            failures=dict(self._context.backoff.latest),
            admissions=dict(self._context.admissions),
        )

    async def _step(self, now: datetime, adopted: AdoptedPlan, observed: ObservedState) -> Decision:
        view = self._domain.view
        # A large plan takes long enough to hold up other namespaces and the Lease.
        decision = await asyncio.to_thread(step, adopted.desired, now, observed, self._memory)
        if self._domain.view is not view:
            # The next turn is due already.
            return replace(decision, rows={}, draining={}, actions=(), stopped_first=())
        self._memory = decision.memory
        self._table.write(decision.rows, decision.draining)
        steered = observed.unconfirmed
        if any(isinstance(action, Create) for action in decision.actions):
            steered = steered.union(*map(pods_in, observed.table.values()))
        for action in decision.actions:
            self._pool.carry_out(action, adopted, steered)
        unheld = self._pool.hold_evictions(decision, observed.unreachable)
        self._node_events.tell(observed, decision, unheld)
        troubled = decision.late | {each.instance for each in decision.stuck}
        self._context.backoff.keep_only(troubled, now)
        self._context.keep_admissions_of(adopted.desired.versions.values())
        self._show(adopted, observed, decision)
        return decision

    def _show(self, adopted: AdoptedPlan, observed: ObservedState, decision: Decision) -> None:
        before, found = self._domain.running, running(adopted.desired, observed, decision)
        self._domain.running = found
        if before is None or before.taken_over != found.taken_over:
            self._domain.notify()
        self._metrics.show(adopted, observed, decision, found.held, self._pool.remote_up)
