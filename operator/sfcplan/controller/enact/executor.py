"""One step in the real world: gather what it is to see, and carry out what it decides."""

import asyncio
from dataclasses import replace
from datetime import datetime

from sfcplan.controller.enact.caretaker import Caretaker
from sfcplan.controller.enact.clusters.finalizer import (
    Finalizer,
)
from sfcplan.controller.enact.clusters.pool import ClusterPool
from sfcplan.controller.enact.desired import AdoptedPlan
from sfcplan.controller.enact.node_events import NodeEvents
from sfcplan.controller.enact.pods.calls import CallContext
from sfcplan.controller.enact.reporting import EnactReporter
from sfcplan.controller.enact.running import running
from sfcplan.controller.enact.steering_table import SteeringTable
from sfcplan.controller.enact.transition.actions import Create, Decision
from sfcplan.controller.enact.transition.state import ObservedState, StepMemory
from sfcplan.controller.enact.transition.step import step
from sfcplan.controller.kube.resources import CHAINS, Object
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.ownership import is_deleting
from sfcplan.controller.state.steering import HOME, pods_in


class Executor:
    """Stands between the transition step, which does no I/O, and the clusters and statuses."""

    def __init__(
        self,
        domain: Domain,
        context: CallContext,
        pool: ClusterPool,
        finalizer: Finalizer,
        reporter: EnactReporter,
    ) -> None:
        self._domain, self._context, self._pool = domain, context, pool
        self._finalizer, self._reporter = finalizer, reporter
        self.table = SteeringTable(domain.statuses)
        self._caretaker = Caretaker(self.table)
        self._node_events = NodeEvents(reporter.post)
        self._memory = StepMemory()

    def observe(self, policy: Object) -> ObservedState:
        recorded = self._reporter.recorded
        on_record = set() if recorded is None else {HOME}
        if self._finalizer.present or is_deleting(policy):
            on_record.update((recorded or {}).get("clusters", ()))
        pods, unreachable = self._pool.observe(on_record, self._finalizer.trouble)
        self.table.read(self._domain.view.objects[CHAINS])
        return ObservedState(
            pods=pods,
            table=self.table.rows,
            unconfirmed=self.table.unconfirmed,
            draining=self.table.drains,
            still_listed=self.table.still_listed,
            unreachable=unreachable,
            nodes=self._pool.nodes,
            failures=dict(self._context.backoff.latest),
            admissions=dict(self._context.admissions),
        )

    async def step(self, now: datetime, adopted: AdoptedPlan, observed: ObservedState) -> Decision:
        view = self._domain.view
        # A large plan takes long enough to hold up other namespaces and the Lease.
        decision = await asyncio.to_thread(step, adopted.desired, now, observed, self._memory)
        if self._domain.view is not view:
            # The next turn is due already.
            return replace(decision, rows={}, draining={}, actions=(), stopped_first=())
        self._memory = decision.memory
        self.table.write(decision.rows, decision.draining)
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

    async def keep_steering(
        self, now: datetime, nothing: AdoptedPlan, observed: ObservedState
    ) -> Decision:
        """A step that touches no Pod."""
        decision = await self._caretaker.take_turn(nothing.desired, now, observed)
        self._show(nothing, observed, decision)
        return decision

    def _show(self, adopted: AdoptedPlan, observed: ObservedState, decision: Decision) -> None:
        before, found = self._domain.running, running(adopted.desired, observed, decision)
        self._domain.running = found
        if before is None or before.taken_over != found.taken_over:
            self._domain.notify()
        self._context.metrics.show(adopted, observed, decision, found.held, self._pool.remote_up)
