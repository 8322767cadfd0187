"""The loop of a namespace whose policy is gone, while its chains still name Pods."""

import asyncio
from contextlib import closing
from dataclasses import replace

from prometheus_client import CollectorRegistry

from sfcplan.api.policy import TransitionSpec
from sfcplan.controller.enact.caretaker import Caretaker
from sfcplan.controller.enact.clusters.finalizer import has_finalizer
from sfcplan.controller.enact.clusters.pool import ClusterPool
from sfcplan.controller.enact.desired import empty_plan
from sfcplan.controller.enact.metrics import EnactMetrics
from sfcplan.controller.enact.pods.calls import CallContext
from sfcplan.controller.enact.pods.lineage import Lineage, PodNames
from sfcplan.controller.enact.pods.template import Owner
from sfcplan.controller.enact.reporting import EnactReporter
from sfcplan.controller.enact.steering_table import SteeringTable
from sfcplan.controller.enact.transition.state import ObservedState
from sfcplan.controller.kube.resources import CHAINS
from sfcplan.controller.state.domain import Domain, View
from sfcplan.controller.state.steering import HOME, pods_in

REST_SECONDS = 0.1


async def look_after_orphans(domain: Domain, steered: PodNames, wake: asyncio.Event) -> PodNames:
    """Returns the Pods that are left when a policy takes over. It changes none of them."""
    nobody, metrics = Owner(domain.namespace, "", ""), EnactMetrics(CollectorRegistry())
    context = CallContext(nobody, Lineage(nobody, steered), domain.clock, metrics, lambda: True)
    clusters = {cluster for cluster, _ in steered} | {HOME}
    table, reporter = SteeringTable(domain.statuses), EnactReporter(domain, nobody, metrics)
    caretaker = Caretaker(table)
    async with asyncio.TaskGroup() as tasks:
        with closing(ClusterPool(domain, context, tasks, wake, clusters - {HOME})) as pool:
            while _is_unattended(domain.view):
                wake.clear()
                pool.connect(frozenset())
                pool.allow_evictions()
                table.read(domain.view.objects[CHAINS])
                pods, unreachable = pool.observe(clusters, "")
                observed = ObservedState(
                    pods=pods, table=table.rows, draining=table.drains, unreachable=unreachable
                )
                nothing = empty_plan(domain.view, TransitionSpec()).desired
                decision = await caretaker.take_turn(nothing, domain.clock.now(), observed)
                named = any(map(pods_in, table.rows.values()))
                if not (named or (caretaker.rows and any(pod.alive for pod in pods.values()))):
                    reporter.hide_serving()
                    return set()
                rows = {chain: table.rows[chain] for chain in caretaker.rows}
                reporter.show_serving(replace(observed, table=rows), rows)
                await asyncio.sleep(REST_SECONDS)
                await domain.clock.sleep_until(decision.wake_at, wake)
            return pool.pod_names or steered


def _is_unattended(view: View) -> bool:
    return view.abandoned and not (view.policy_object and has_finalizer(view.policy_object))
