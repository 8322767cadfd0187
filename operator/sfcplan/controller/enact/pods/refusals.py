"""What it means when the API server or the kubelet will not give a Pod another size."""

from datetime import datetime, timedelta

from sfcplan.common.backoff import Backoff
from sfcplan.controller.enact.transition.actions import Resize
from sfcplan.controller.enact.transition.state import Refusal
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import Object

BACKOFF = Backoff(first=5, longest=30)
_LONGEST_CAUSE = 300


def by_kubelet(size: int, infeasible: Object, now: datetime) -> Refusal:
    cause = infeasible.get("message") or "Infeasible"
    too_small = "enough capacity" in cause
    return Refusal(size, cause[:_LONGEST_CAUSE], _after(1, now), final=True, by_node=too_small)


def by_api_server(resize: Resize, error: ApiError, now: datetime) -> Refusal:
    """Quotas and webhooks change their minds. Kubernetes' own validation, of a field, does not."""
    causes = (error.body.get("details") or {}).get("causes") or ()
    too_small = any(cause.get("reason") == "NodeCapacity" for cause in causes)
    final = too_small or any("field" in cause for cause in causes)
    return for_now(resize, str(error), now)._replace(final=final, by_node=too_small)


def for_now(resize: Resize, cause: str, now: datetime) -> Refusal:
    before = resize.pod.refusal
    tries = 1 + (before.tries if before else 0)
    return Refusal(resize.size, cause[:_LONGEST_CAUSE], _after(tries, now), tries)


def left_by(resize: Resize, now: datetime) -> Refusal | None:
    """A size that is withdrawn stays refused, though the Pod will no longer say so."""
    pod = resize.pod
    if resize.size != pod.allocated:
        return None
    if pod.deferred:
        return Refusal(pod.requested, "its Node has no room to spare", _after(1, now), by_node=True)
    return pod.refusal


def _after(tries: int, now: datetime) -> datetime:
    return now + timedelta(seconds=BACKOFF.delay(tries))
