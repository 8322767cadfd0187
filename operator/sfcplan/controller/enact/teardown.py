"""Removes the Pods of a policy that leaves mode Enact, or is deleted without an heir."""

from dataclasses import replace
from datetime import datetime, timedelta

from sfcplan.api.policy import TransitionSpec
from sfcplan.controller.enact.clusters.finalizer import Finalizer, namespace_is_terminating
from sfcplan.controller.enact.clusters.pool import ClusterPool
from sfcplan.controller.enact.desired import empty_plan
from sfcplan.controller.enact.executor import Executor
from sfcplan.controller.enact.pods.calls import CallContext
from sfcplan.controller.enact.reporting import EnactReporter, shows_enactment
from sfcplan.controller.enact.transition.state import CONNECTING
from sfcplan.controller.kube.resources import CHAINS, POLICIES, Object
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.ownership import is_deleting
from sfcplan.controller.state.steering import pods_in, retire, steer

# A namespace that is being deleted waits this long for a cluster that is silent or refuses.
GIVE_UP_AFTER = timedelta(seconds=15)


class Teardown:
    """Drains and deletes the Pods, and then takes every trace of them off the policy."""

    def __init__(
        self,
        domain: Domain,
        context: CallContext,
        pool: ClusterPool,
        finalizer: Finalizer,
        reporter: EnactReporter,
        executor: Executor,
    ) -> None:
        self._domain, self._context, self._pool = domain, context, pool
        self._finalizer, self._reporter, self._executor = finalizer, reporter, executor
        self._blocked_since: datetime | None = None

    async def take_turn(
        self, now: datetime, policy: Object, transition: TransitionSpec
    ) -> datetime:
        """Returns when the next turn is due."""
        statuses = self._domain.statuses
        if not (is_deleting(policy) and self._pool.in_use):
            self._finalizer.want(self._pool.in_use, policy)
        observed = self._executor.observe(policy)
        # In mode Plan the rows are written elsewhere, unless there is no plan to write.
        served = {chain: pods_in(row) for chain, row in observed.table.items() if pods_in(row)}
        nothing = empty_plan(self._domain.view, transition)
        for chain in (chain for chain in served if not statuses.pending(CHAINS, chain)):
            retire(statuses, chain, now + nothing.desired.drain)
            steer(statuses, chain, None)
        observed = replace(
            observed, table={}, unconfirmed=observed.unconfirmed.union(*served.values())
        )
        decision = await self._executor.step(now, nothing, observed)
        self._reporter.report(now, observed, decision, steered=False)
        self._reporter.record(None, self._pool.in_use)
        unseen = [cause for cause in observed.unreachable.values() if cause != CONNECTING]
        self._reporter.condition("Removing", min(unseen, default="The Pods are being removed."))
        return decision.wake_at

    async def is_over(self, now: datetime, policy: Object) -> bool:
        return self._pool.empty or await self._gives_up(now, policy)

    def release(self, policy: Object) -> bool:
        """Returns whether the API server has stored that."""
        self._pool.in_use.clear()
        self._finalizer.want((), policy)
        self._reporter.erase()
        status = self._domain.statuses.stored(POLICIES, self._context.owner.name)
        return not self._finalizer.present and (is_deleting(policy) or not shows_enactment(status))

    async def _gives_up(self, now: datetime, policy: Object) -> bool:
        """Only a namespace's deletion is worth leaving Pods behind for: its Secrets are gone."""
        up = self._pool.remote_up
        working = any(up[name] for name in up.keys() - self._context.not_deleting)
        if not is_deleting(policy) or not up or working:
            self._blocked_since = None
            return False
        self._blocked_since = self._blocked_since or now
        if now < self._blocked_since + GIVE_UP_AFTER:
            return False
        if not await namespace_is_terminating(self._domain.client, self._domain.namespace):
            self._blocked_since = now
            return False
        self._reporter.abandon(up, self._context.lineage.uids)
        return True
