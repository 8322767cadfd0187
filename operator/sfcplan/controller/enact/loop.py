"""Runs an Enactor while the namespace's policy has Pods or should have. Otherwise, nothing."""

import asyncio
from contextlib import closing

from sfcplan.controller.enact.clusters.finalizer import has_finalizer
from sfcplan.controller.enact.enactor import Enactor
from sfcplan.controller.enact.metrics import EnactMetrics
from sfcplan.controller.enact.reporting import shows_enactment
from sfcplan.controller.kube.resources import POLICIES, Object
from sfcplan.controller.state.domain import Domain


async def run(domain: Domain) -> None:
    with domain.subscription() as wake:
        while True:
            wake.clear()
            if (policy := domain.view.policy_object) and _has_work(domain, policy):
                await _enact(domain, policy, wake)
            if domain.view.policy_object is policy:
                await wake.wait()


def _has_work(domain: Domain, policy: Object) -> bool:
    if "deletionTimestamp" in policy["metadata"]:
        return has_finalizer(policy)
    enacting = domain.view.policy is not None and domain.view.policy.spec.mode == "Enact"
    recorded = shows_enactment(domain.statuses.stored(POLICIES, domain.view.policy_name))
    return enacting or recorded


async def _enact(domain: Domain, policy: Object, wake: asyncio.Event) -> None:
    with domain.metrics() as registry:
        async with asyncio.TaskGroup() as tasks:
            with closing(Enactor(domain, policy, wake, EnactMetrics(registry), tasks)) as enactor:
                await enactor.run()
