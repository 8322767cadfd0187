"""Whether each chain's traffic has Ready Pods: its condition Serving."""

from collections.abc import Container

from sfcplan.controller.enact.transition.state import ObservedState
from sfcplan.controller.state.conditions import Condition
from sfcplan.controller.state.steering import Row, SteeredStop

_SERVED = Condition(True, "PodsReady", "Every share of its traffic has Ready Pods.")
_BY_TWINS = Condition(True, "Standby", "Every share has Ready Pods, some of them a twin's.")
_STARTING = Condition(False, "NoPods", "It has no Ready Pods yet.")
_UNPLACED = Condition(False, "Unplaced", "It has no Pods, and the active plan gives it none.")


def serving(chain: str, row: Row, observed: ObservedState, planned: Container[str]) -> Condition:
    """It looks at the Pods too, since a suspended policy leaves the row as it was."""
    if not row:
        return _STARTING if chain in planned else _UNPLACED
    unseen = None
    for stop in (stop for flow in row if flow.carries for stop in flow.stops):
        if stop.pod and stop.cluster in observed.unreachable:
            unseen = stop
        elif not ((pod := observed.pods.get(stop.pod)) and pod.ready):
            return Condition(False, "PodMissing", f"{_place(stop)} has no Ready Pod.")
    if unseen:
        return Condition(None, "ClusterUnreachable", f"The Pod of {_place(unseen)} cannot be seen.")
    return _BY_TWINS if any(flow.swapped for flow in row) else _SERVED


def _place(stop: SteeredStop) -> str:
    return f"{stop.instance} at {stop.site}"
