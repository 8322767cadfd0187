"""Runs an Enactor while the namespace's policy has Pods or should have.

Where Pods have outlived their policy, it keeps their steering true. Otherwise it does nothing.
"""

import asyncio
from contextlib import closing

from sfcplan.controller.enact.clusters.finalizer import has_finalizer
from sfcplan.controller.enact.enactor import Enactor
from sfcplan.controller.enact.metrics import EnactMetrics
from sfcplan.controller.enact.orphans import look_after_orphans
from sfcplan.controller.enact.pods.lineage import PodNames, identify_home, steered_pods
from sfcplan.controller.enact.pods.template import Owner
from sfcplan.controller.enact.reporting import shows_enactment
from sfcplan.controller.kube.resources import POLICIES, Object
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.ownership import is_deleting


async def run(domain: Domain, home_name: str = "") -> None:
    searched_for, left = None, PodNames()
    with domain.subscription() as wake:
        while True:
            wake.clear()
            view = domain.view
            policy = view.policy_object
            # Chains are many, so they are searched for Pods only once for each policy.
            is_new = policy is None or searched_for != (searched_for := policy["metadata"]["uid"])
            steered = steered_pods(domain) if is_new or view.abandoned else set()
            if policy and _has_work(domain, policy, inherits=bool(steered or left)):
                known = left | (steered or steered_pods(domain))
                home = await identify_home(domain.client, home_name)
                owner = Owner(domain.namespace, view.policy_name, policy["metadata"]["uid"], home)
                left = await _enact(domain, policy, owner, known, wake)
            elif steered:
                left = await look_after_orphans(domain, steered, wake)
            if domain.view is view:
                await wake.wait()


def _has_work(domain: Domain, policy: Object, inherits: bool) -> bool:
    if is_deleting(policy):
        return has_finalizer(policy)
    enacting = domain.view.policy is not None and domain.view.policy.spec.mode == "Enact"
    recorded = shows_enactment(domain.statuses.stored(POLICIES, domain.view.policy_name))
    return enacting or recorded or inherits or has_finalizer(policy)


async def _enact(
    domain: Domain, policy: Object, owner: Owner, known: PodNames, wake: asyncio.Event
) -> PodNames:
    """Returns the Pods that it leaves to the next policy."""
    with domain.metrics() as registry:
        async with asyncio.TaskGroup() as tasks:
            metrics = EnactMetrics(registry)
            with closing(Enactor(domain, policy, owner, known, wake, metrics, tasks)) as enactor:
                await enactor.run()
                return enactor.pods
