"""The conditions that every object may have."""

from typing import NamedTuple

from sfcplan.controller.kube.resources import Object

READY = "Ready"
# Flux and kstatus read these two, which are present only while they are true.
RECONCILING = "Reconciling"
STALLED = "Stalled"
# Only chains have this one, and only in mode Enact.
SERVING = "Serving"


class Condition(NamedTuple):
    """What a condition says, without its type and time. A status of None is Unknown."""

    status: bool | None
    reason: str
    message: str


def find(conditions: list[Object], kind: str) -> Object:
    """The condition, or an empty one."""
    return next((each for each in conditions if each["type"] == kind), {})
