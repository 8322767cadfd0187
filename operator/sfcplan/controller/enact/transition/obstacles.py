"""Why an instance cannot get the Pod that it should have."""

from collections.abc import Iterable, Iterator, Mapping

from sfcplan.common.text import cores_text
from sfcplan.controller.enact.transition.actions import Create, Stuck, StuckReason
from sfcplan.controller.enact.transition.goals import Goal, Slot
from sfcplan.controller.enact.transition.roles import PodRole
from sfcplan.controller.enact.transition.room import Claim
from sfcplan.controller.enact.transition.scheduling import NodeRoom
from sfcplan.controller.enact.transition.state import Admission, DesiredState, ObservedState, Pod
from sfcplan.controller.enact.transition.timing import Timing
from sfcplan.model.units import to_cores

Cause = tuple[StuckReason, str]


class Obstacles:
    """Tells which slots can be filled, and why the others are stuck."""

    def __init__(self, desired: DesiredState, timing: Timing, observed: ObservedState) -> None:
        self._desired, self._timing, self._observed = desired, timing, observed
        self._doubts: dict[str, Cause] = {}

    def can_fill(self, goal: Goal, slot: Slot) -> bool:
        """Whether the slot's Pod could be grown or made right now, given room."""
        if slot.pod:
            return not slot.fixed
        return self._may_create(goal, slot)

    def dry_run(self, goal: Goal, slot: Slot, size: int) -> Create | None:
        """The dry run of a new Pod, unless its outcome is known."""
        known = self._admission(goal, slot, size)
        if (known and self._timing.now < known.fresh_until) or not self._may_create(goal, slot):
            return None
        overhead = self._desired.overhead(goal.function)
        return Create(goal.name, goal.function, slot.site, size, overhead, dry_run=True)

    def doubt(
        self, claims: Iterable[Claim], goals: Mapping[str, Goal], roles: Iterable[PodRole]
    ) -> set[str]:
        """The instances whose new Pods would be of no use, so that nothing is stopped for them."""
        room = NodeRoom(self._observed, roles)
        for claim in claims:
            if cause := self._doubt(goals[claim.instance], claim.size, room):
                self._doubts[claim.instance] = cause
        return set(self._doubts)

    def stuck(
        self, goals: Iterable[Goal], without_room: Mapping[str, list[str]]
    ) -> Iterator[Stuck]:
        for goal in goals:
            for slot in goal.slots:
                if found := self._why(goal, slot, without_room.get(goal.name)):
                    yield Stuck(goal.name, slot.site, *found)
                    break

    def _may_create(self, goal: Goal, slot: Slot) -> bool:
        failure = self._observed.failures.get(goal.name)
        backing_off = failure is not None and self._timing.now < failure.retry_at
        return not backing_off and self._lack(goal, slot) is None

    def _admission(self, goal: Goal, slot: Slot, size: int) -> Admission | None:
        version = self._desired.versions.get((goal.function, slot.site), "")
        return self._observed.admissions.get((version, size))

    def _doubt(self, goal: Goal, size: int, room: NodeRoom) -> Cause | None:
        admission = self._admission(goal, goal.slot, size)
        if admission and admission.lowered:
            return _lowered(admission)
        here = (pod for pod in goal.pods if pod.site == goal.slot.site)
        outgrown = {pod.node for pod in here if _outgrows_its_node(pod, size)}
        if not self._observed.nodes.get(self._desired.sites[goal.slot.site].cluster):
            if not outgrown:
                return None
            why = f"Node {min(outgrown)} has no room for {_cores(size)}, and no other Node is known"
        elif admission is None or room.book(admission.pod, but_not=outgrown):
            return None
        else:
            why = f"no Node would have room for a Pod of {_cores(size)}"
        return StuckReason.NO_ROOM, f"{why}, so no Pod is stopped to make way for a new one"

    def _why(self, goal: Goal, slot: Slot, scarce: list[str] | None) -> Cause | None:
        pod = slot.pod
        if pod is None and (lack := self._lack(goal, slot)):
            return lack
        unmet = pod is None or not pod.ready or pod.usable < slot.size
        if unmet and (failure := self._observed.failures.get(goal.name)):
            return StuckReason.POD_FAILED, failure.message
        if scarce and goal.name in self._doubts:
            return self._doubts[goal.name]
        if scarce:
            return StuckReason.NO_ROOM, (
                f"other Pods leave too little of the site's {' and '.join(scarce)}"
            )
        if pod and pod.usable < goal.needed and (cause := self._too_small(goal, slot, pod)):
            return cause
        if pod and pod.ready and pod.trouble:
            return StuckReason.NO_NETWORK, f"Pod {pod.name} serves as before, but {pod.trouble}"
        if pod and self._timing.is_overdue(pod):
            trouble = f": {pod.trouble}" if pod.trouble else ""
            return StuckReason.POD_NOT_READY, f"Pod {pod.name} is not Ready{trouble}"
        return None

    def _too_small(self, goal: Goal, slot: Slot, pod: Pod) -> Cause | None:
        """A Pod that has been refused stays stuck while it is asked again."""
        if not (slot.fixed or pod.refusal):
            return None
        refused = f" ({pod.refusal.cause})" if pod.refusal else ""
        admission = slot.rewritten or self._admission(goal, slot, goal.needed)
        if admission and admission.lowered:
            reason, message = _lowered(admission)
            return reason, f"{message}, and Pod {pod.name} cannot grow in place{refused}"
        if goal.function not in self._desired.immovable:
            return None
        return StuckReason.NOT_RESIZABLE, (
            f"Pod {pod.name} cannot grow in place{refused}, and its function is not movable."
            " Delete the Pod to have a larger one"
        )

    def _lack(self, goal: Goal, slot: Slot) -> Cause | None:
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


def _outgrows_its_node(pod: Pod, size: int) -> bool:
    if pod.deferred:
        return size >= pod.requested
    return pod.refusal is not None and pod.refusal.by_node and size >= pod.refusal.size


def _lowered(admission: Admission) -> Cause:
    return StuckReason.REQUEST_REWRITTEN, (
        f"admission lowers the CPU request of a new Pod from {_cores(admission.asked)}"
        f" to {_cores(admission.pod.requested)}"
    )


def _cores(size: int) -> str:
    return f"{cores_text(to_cores(size))} core" + "s" * (to_cores(size) != 1)
