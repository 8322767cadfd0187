"""When to stop looking for Pods in a cluster that is out of reach and that no site names."""

from datetime import datetime, timedelta

from sfcplan.controller.enact.clusters.pool import ClusterPool
from sfcplan.controller.enact.desired import declared_clusters
from sfcplan.controller.kube.resources import SITES
from sfcplan.controller.state.domain import View
from sfcplan.controller.state.steering import HOME

# Its Pods are left behind, so a short fault at the time that its site is deleted must not do.
FORGET_AFTER = timedelta(minutes=1)


def forgetting_times(pool: ClusterPool, view: View) -> dict[str, datetime]:
    """By cluster, when it is to be forgotten unless it lets us in before."""
    failing = {name: since for name in pool.in_use if (since := pool.failing_since(name))}
    if not failing or not pool.answers(HOME):
        return {}
    # A plan that still uses a deleted site keeps its Pods, and we no longer know where they are.
    usage = view.plan.usage.sites if view.plan and not view.frozen else {}
    if any(any(each.cores) for name, each in usage.items() if name not in view.objects[SITES]):
        return {}
    named = declared_clusters(view)
    return {name: since + FORGET_AFTER for name, since in failing.items() if name not in named}
