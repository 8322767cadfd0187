"""The conditions that every object may have."""

from sfcplan.controller.kube.resources import Object

READY = "Ready"
# Flux and kstatus read these two, which are present only while they are true.
RECONCILING = "Reconciling"
STALLED = "Stalled"
# Only chains have this one, and only in mode Enact.
SERVING = "Serving"


def find(conditions: list[Object], kind: str) -> Object:
    """The condition, or an empty one."""
    return next((each for each in conditions if each["type"] == kind), {})
