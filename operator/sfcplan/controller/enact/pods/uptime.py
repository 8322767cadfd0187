"""How long a Pod has been Ready or not, and when one of its containers last restarted.

A change that we see is dated by our own clock, as the cluster's may differ. Only at first sight
do we go by the times in the Pod's status.
"""

from datetime import datetime, timedelta

from sfcplan.controller.enact.transition.state import Uptime
from sfcplan.controller.kube.resources import Object

# The kubelet first writes Ready=False as it takes the Pod. A later date means that it was Ready.
_FIRST_STATUS_WITHIN = timedelta(seconds=2)


def read_uptime(status: Object, ready: bool, now: datetime, before: Uptime | None) -> Uptime:
    containers = status.get("containerStatuses") or []
    restarts = sum(each.get("restartCount", 0) for each in containers)
    if before is None:
        return _at_first_sight(status, ready, restarts, now)
    return Uptime(
        ready_since=(before.ready_since or now) if ready else None,
        unready_since=None if ready else (now if before.ready_since else before.unready_since),
        restarts=restarts,
        restarted_at=now if restarts > before.restarts else before.restarted_at,
    )


def _at_first_sight(status: Object, ready: bool, restarts: int, now: datetime) -> Uptime:
    def moment(text: str | None) -> datetime:
        return min(datetime.fromisoformat(text), now) if text else now

    condition: Object = next((c for c in status.get("conditions", []) if c["type"] == "Ready"), {})
    changed = moment(condition.get("lastTransitionTime"))
    was_ready = changed > moment(status.get("startTime")) + _FIRST_STATUS_WITHIN
    restarted = (
        moment(each.get("state", {}).get("running", {}).get("startedAt"))
        for each in status.get("containerStatuses") or []
        if each.get("restartCount")
    )
    return Uptime(
        ready_since=changed if ready else None,
        unready_since=changed if was_ready and not ready else None,
        restarts=restarts,
        restarted_at=max(restarted, default=None),
    )
