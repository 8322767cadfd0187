"""Lists of conditions. Each function leaves its argument as it was."""

from datetime import datetime

from sfcplan.controller.kube.resources import Object
from sfcplan.controller.state.clock import timestamp

READY = "Ready"
# Flux and kstatus read these two, which are present only while they are true.
RECONCILING = "Reconciling"
STALLED = "Stalled"

MAX_MESSAGE = 2000


def find(conditions: list[Object], kind: str) -> Object:
    """The condition, or an empty one."""
    return next((each for each in conditions if each["type"] == kind), {})


def with_condition(
    conditions: list[Object],
    kind: str,
    holds: bool | None,
    reason: str,
    message: str,
    now: datetime,
) -> list[Object]:
    old = find(conditions, kind)
    status = "Unknown" if holds is None else str(holds)
    new = {
        "type": kind,
        "status": status,
        "reason": reason,
        "message": message[:MAX_MESSAGE],
        "lastTransitionTime": (
            old["lastTransitionTime"] if old.get("status") == status else timestamp(now)
        ),
    }
    if new == old:
        return conditions
    return [new if each is old else each for each in conditions] if old else [*conditions, new]


def without(conditions: list[Object], kind: str) -> list[Object]:
    return [each for each in conditions if each["type"] != kind]
