"""Follows a stand-in for the active revision while sites that it uses are lost.

Ordinary planning and approval go on as if nothing had happened. The stand-in is made from the input
of the active revision, so it carries no edit that still waits for approval, and needs none itself.
"""

import asyncio
import hashlib
import time
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from sfcplan.analysis.outage.layouts import sites_used, with_immovables_of
from sfcplan.common.backoff import Backoff
from sfcplan.common.text import listed
from sfcplan.controller.kube.resources import POLICIES
from sfcplan.controller.planning.readiness import Readiness
from sfcplan.controller.planning.revision_inputs import RevisionInput, RevisionInputs
from sfcplan.controller.planning.snapshot import Snapshot
from sfcplan.controller.planning.solver_pool import SolverError, SolverPool, UnsolvableError
from sfcplan.controller.planning.solver_process import OutageTask, SolveTask
from sfcplan.controller.revisions.history import History, StandIn
from sfcplan.controller.revisions.revision import Revision
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.outages import read_outages
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem, Site

BACKOFF = Backoff(first=1, longest=60)


class Failover:
    """Keeps a history's stand-in in step with the lost sites that the policy's status lists."""

    def __init__(
        self, domain: Domain, inputs: RevisionInputs, solvers: SolverPool, wake: Callable[[], None]
    ) -> None:
        self._domain, self._inputs, self._solvers, self._wake = domain, inputs, solvers, wake
        self._running: asyncio.Task[StandIn | Readiness] | None = None
        self._running_for: frozenset[str] = frozenset()
        self._failures = 0
        self._failure: Readiness | None = None
        self._replanned_for: StandIn | None = None
        # Each new Problem would have its digest taken again.
        self._capped = lru_cache(maxsize=1)(_capped_by_present_sites)
        self.retry_at: float | None = None
        """On the monotonic clock."""

    async def watch(self) -> None:
        """Only a stored outage counts, so an operator that is cut off itself moves nothing."""
        seen: frozenset[str] = frozenset()
        while True:
            if seen != (seen := self._lost_sites()):
                self._wake()
            await self._domain.statuses.progress()

    async def advance(self, snapshot: Snapshot, history: History) -> Readiness | None:
        """Work towards the stand-in that is due, or towards none. None means that this is done."""
        base, lost = history.active, self._lost_sites()
        needed = bool(base and lost and lost & sites_used(base.plan))
        if base is None or not (needed or history.stand_in):
            self.abandon()
            return None
        made_for = await self._inputs.of(base, snapshot, history)
        problem = self._capped(made_for, base, snapshot)
        if not needed:
            self.abandon()
            self._go_back(base, problem if snapshot.automatic else None, history)
            return None
        if problem is None:
            self.abandon()
            message = f"Revision {base.name} cannot be repaired without the sites and topology."
            return Readiness.stalled("FailoverFailed", message)

        lost = frozenset(name for name in lost if _is_open(problem.sites.get(name)))
        # A solve for older input may end, or steady edits would leave the chains down.
        if lost != self._running_for:
            self.abandon()
        if self._running and self._running.done():
            await self._collect(self._running.result(), history)
        sources = f"{base.name} {problem.digest} {sorted(lost)}"
        digest = hashlib.sha256(sources.encode()).hexdigest()[:20]
        if history.stand_in and history.stand_in.digest == digest:
            self.abandon()
            return None
        if not self._running and (self.retry_at or 0) <= time.monotonic():
            task = SolveTask(
                policy=history.policy["metadata"]["name"],
                declared=digest,
                problem=problem,
                settings=snapshot.settings,
                specs=made_for.specs,
                active=_start_of_the_repair(base.plan, history.stand_in, problem, lost),
                outage=OutageTask(base.plan, lost),
            )
            self._running_for, self.retry_at = lost, None
            self._running = asyncio.create_task(self._solve(task, lost, digest))
            self._running.add_done_callback(lambda _: self._wake())
        waiting = Readiness.progressing(f"A plan is being made without {listed(sorted(lost))}.")
        return self._failure or waiting

    def abandon(self) -> None:
        """Stop the running solve, or the wait for the next try."""
        if self._running:
            self._running.cancel()
        self._running = self._failure = self.retry_at = None
        self._failures = 0

    def _lost_sites(self) -> frozenset[str]:
        view = self._domain.view
        if not (view.policy and view.policy.spec.failover and view.policy.spec.mode == "Enact"):
            return frozenset()
        outages = read_outages(self._domain.statuses.stored(POLICIES, view.policy_name))
        return frozenset(site for site, outage in outages.items() if outage.lost)

    def _go_back(self, base: Revision, problem: Problem | None, history: History) -> None:
        """With a problem, instances that cannot move and have had to are not moved once more."""
        stand_in = history.stand_in
        assert stand_in
        if problem and self._replanned_for is not stand_in:
            self._replanned_for = stand_in
            if with_immovables_of(base.plan, stand_in.revision.plan, problem) != base.plan:
                history.withdraw_latest()
        if history.planned or not problem:
            history.stand_in = None

    async def _solve(
        self, task: SolveTask, lost: frozenset[str], digest: str
    ) -> StandIn | Readiness:
        try:
            return StandIn((await self._solvers.solve(task)).revision, lost, digest)
        except (SolverError, UnsolvableError) as error:
            return Readiness(False, "FailoverFailed", f"Retrying: {error}.")

    async def _collect(self, result: StandIn | Readiness, history: History) -> None:
        """If storing fails, the solve stays as it is, and need not be made again."""
        if isinstance(result, StandIn):
            await history.record_stand_in(result)
            self.abandon()
        else:
            self._running, self._failure, self._failures = None, result, self._failures + 1
            self.retry_at = time.monotonic() + BACKOFF.delay(self._failures)


def plan_to_start_from(history: History, snapshot: Snapshot) -> Plan | None:
    """For ordinary planning. Where a lost site is given up for good, its chains move only once."""
    base, stand_in, problem = history.active, history.stand_in, snapshot.problem
    if stand_in is None or problem is None:
        return base.plan if base else None
    if base is None or not all(_is_open(problem.sites.get(name)) for name in stand_in.sites):
        return stand_in.revision.plan
    if snapshot.automatic:
        return with_immovables_of(base.plan, stand_in.revision.plan, problem)
    return base.plan


def _capped_by_present_sites(
    made_for: RevisionInput, base: Revision, snapshot: Snapshot
) -> Problem | None:
    """A site that has since been shrunk or closed keeps what it has, and takes no more."""
    problem, present = made_for.problem, snapshot.problem
    if problem is None or present is None or problem is present:
        return problem

    def capped(site: Site) -> Site:
        left = present.sites[site.name].usable_cores if site.name in present.sites else 0
        cores = max(left - left % site.machine_cores, *base.plan.usage.sites[site.name].cores)
        return replace(site, cores=min(site.cores, cores))

    return replace(problem, sites={name: capped(each) for name, each in problem.sites.items()})


def _start_of_the_repair(
    base: Plan, stand_in: StandIn | None, problem: Problem, lost: frozenset[str]
) -> Plan:
    """What runs now, unless one of several lost sites is back and is to have its chains again."""
    if stand_in is None:
        return base
    if (stand_in.sites - lost) & sites_used(base):
        return with_immovables_of(base, stand_in.revision.plan, problem)
    return stand_in.revision.plan


def _is_open(site: Site | None) -> bool:
    return site is not None and not site.cordoned
