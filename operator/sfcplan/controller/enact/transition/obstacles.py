"""Why an instance cannot get the Pod that it should have."""

from collections.abc import Collection, Iterable, Iterator

from sfcplan.controller.enact.transition.actions import Cause, Stuck
from sfcplan.controller.enact.transition.goals import Goal, Slot
from sfcplan.controller.enact.transition.state import DesiredState, ObservedState
from sfcplan.controller.enact.transition.timing import Timing


class Obstacles:
    def __init__(self, blueprint: DesiredState, timing: Timing, observed: ObservedState) -> None:
        self._blueprint, self._timing, self._observed = blueprint, timing, observed

    def can_fill(self, goal: Goal, slot: Slot) -> bool:
        """Whether the slot's Pod could be grown or made right now, given room."""
        if slot.pod:
            return True
        setback = self._observed.setbacks.get(goal.name)
        backing_off = setback is not None and self._timing.now < setback.retry_at
        return not backing_off and self._lack(goal, slot) is None

    def stuck(self, goals: Iterable[Goal], without_room: Collection[str]) -> Iterator[Stuck]:
        for goal in goals:
            for slot in goal.slots:
                if found := self._why(goal, slot, goal.name in without_room):
                    yield Stuck(goal.name, slot.site, *found)
                    break

    def _why(self, goal: Goal, slot: Slot, no_room: bool) -> tuple[Cause, str] | None:
        pod = slot.pod
        if pod is None and (lack := self._lack(goal, slot)):
            return lack
        if not slot.ready and (setback := self._observed.setbacks.get(goal.name)):
            return Cause.POD_FAILED, setback.message
        if no_room:
            cores = self._blueprint.sites[slot.site].cores
            return Cause.NO_ROOM, f"other Pods hold too many of the site's {cores} cores"
        if pod and self._timing.is_overdue(pod):
            trouble = f": {pod.trouble}" if pod.trouble else ""
            return Cause.POD_NOT_READY, f"Pod {pod.name} is not Ready{trouble}"
        return None

    def _lack(self, goal: Goal, slot: Slot) -> tuple[Cause, str] | None:
        site = self._blueprint.sites[slot.site]
        if not site.declared:
            return Cause.NO_SITE, f'there is no valid CloudInfrastructure "{slot.site}"'
        if site.cluster in self._observed.unreachable:
            return Cause.CLUSTER_UNREACHABLE, self._observed.unreachable[site.cluster]
        if (goal.function, slot.site) not in self._blueprint.versions:
            return Cause.NO_TEMPLATE, (
                f'NetworkFunction "{goal.function}" needs a spec.template with a container'
            )
        return None
