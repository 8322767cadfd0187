"""Why an instance cannot get the Pod that it should have."""

from collections.abc import Iterable, Iterator, Mapping

from sfcplan.controller.enact.transition.actions import Stuck, StuckReason
from sfcplan.controller.enact.transition.goals import Goal, Slot
from sfcplan.controller.enact.transition.state import DesiredState, ObservedState
from sfcplan.controller.enact.transition.timing import Timing


class Obstacles:
    """Tells which slots can be filled, and why the others are stuck."""

    def __init__(self, desired: DesiredState, timing: Timing, observed: ObservedState) -> None:
        self._desired, self._timing, self._observed = desired, timing, observed

    def can_fill(self, goal: Goal, slot: Slot) -> bool:
        """Whether the slot's Pod could be grown or made right now, given room."""
        if slot.pod:
            return not slot.fixed
        failure = self._observed.failures.get(goal.name)
        backing_off = failure is not None and self._timing.now < failure.retry_at
        return not backing_off and self._lack(goal, slot) is None

    def stuck(
        self, goals: Iterable[Goal], without_room: Mapping[str, list[str]]
    ) -> Iterator[Stuck]:
        for goal in goals:
            for slot in goal.slots:
                if found := self._why(goal, slot, without_room.get(goal.name)):
                    yield Stuck(goal.name, slot.site, *found)
                    break

    def _why(
        self, goal: Goal, slot: Slot, scarce: list[str] | None
    ) -> tuple[StuckReason, str] | None:
        pod = slot.pod
        if pod is None and (lack := self._lack(goal, slot)):
            return lack
        if not slot.ready and (failure := self._observed.failures.get(goal.name)):
            return StuckReason.POD_FAILED, failure.message
        if scarce:
            return StuckReason.NO_ROOM, (
                f"other Pods leave too little of the site's {' and '.join(scarce)}"
            )
        if pod and slot.fixed and pod.usable < goal.needed:
            return StuckReason.NOT_RESIZABLE, (
                f"Pod {pod.name} cannot grow in place, and its function is not movable."
                " Delete the Pod to have a larger one"
            )
        if pod and pod.ready and pod.trouble:
            return StuckReason.NO_NETWORK, f"Pod {pod.name} serves as before, but {pod.trouble}"
        if pod and self._timing.is_overdue(pod):
            trouble = f": {pod.trouble}" if pod.trouble else ""
            return StuckReason.POD_NOT_READY, f"Pod {pod.name} is not Ready{trouble}"
        return None

    def _lack(self, goal: Goal, slot: Slot) -> tuple[StuckReason, str] | None:
        site = self._desired.sites[slot.site]
        if not site.declared:
            return StuckReason.NO_SITE, f'there is no valid CloudInfrastructure "{slot.site}"'
        if site.cluster in self._observed.unreachable:
            return StuckReason.CLUSTER_UNREACHABLE, self._observed.unreachable[site.cluster]
        if (goal.function, slot.site) not in self._desired.versions:
            return StuckReason.NO_TEMPLATE, (
                f'NetworkFunction "{goal.function}" needs a spec.template with a container'
            )
        return None
