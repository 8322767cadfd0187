"""Which Pods should exist at this moment, and which of the Pods that do exist will serve."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from sfcplan.controller.enact.transition.state import Admission, DesiredState, ObservedState, Pod
from sfcplan.controller.enact.transition.timing import Timing
from sfcplan.model.plan import Instance
from sfcplan.model.units import to_millicores


@dataclass(slots=True)
class Slot:
    """A place for one Pod, and the Pod that has it."""

    site: str
    size: int
    pod: Pod | None
    fixed: bool = False
    """Its Pod can be neither resized nor replaced, and so stays at the size that it has."""
    rewritten: Admission | None = None
    """Why it is fixed, if that is because admission would give a new Pod no better size."""

    @property
    def ready(self) -> bool:
        return self.pod is not None and self.pod.ready


@dataclass(slots=True)
class Goal:
    """Where an instance should run now and after the boundary, and the Pods that it has."""

    name: str
    function: str
    needed: int
    """The size that this interval's traffic needs, in millicores."""
    highest: int
    """That, or the next interval's if it is near and needs more."""
    slot: Slot
    coming: Slot | None
    """Where it moves at the boundary."""
    early: bool
    """It moves before the boundary: its site needs the room, or its Pod would be too small."""
    pods: list[Pod]
    """All of its Pods that are alive."""
    successor: Slot | None = None
    """Beside a displaced Pod, which keeps its slot for as long as it serves."""

    @property
    def slots(self) -> tuple[Slot, ...]:
        return tuple(filter(None, (self.slot, self.coming, self.successor)))

    @property
    def met(self) -> bool:
        pod = self.slot.pod
        return pod is not None and pod.ready and pod.usable >= self.needed


def set_goals(
    desired: DesiredState, timing: Timing, observed: ObservedState, steered: set[str]
) -> dict[str, Goal]:
    """`steered` are the Pods that chains point at. Of two that would do, such a one is kept."""
    pods = defaultdict(list)
    for pod in sorted(
        (pod for pod in observed.pods.values() if pod.alive),
        key=lambda pod: (not pod.ready, pod.name not in steered, pod.created, pod.name),
    ):
        pods[pod.instance, pod.function].append(pod)
    crowded = _crowded_sites(desired, timing) if timing.preparing else set()
    return {
        instance.name: _goal(
            instance, pods[instance.name, instance.function], desired, timing, observed, crowded
        )
        for instance in desired.layout.instances
    }


def _crowded_sites(desired: DesiredState, timing: Timing) -> set[str]:
    """Sites that cannot hold the Pods of both intervals at once."""
    free = {name: site.capacity for name, site in desired.sites.items()}
    for instance in desired.layout.instances:
        sizes: dict[str, int] = {}
        for interval in (timing.interval, timing.upcoming):
            site = instance.sites[interval]
            sizes[site] = max(sizes.get(site, 0), _size(instance, interval))
        for site, size in sizes.items():
            free[site] -= desired.sites[site].demand(size, desired.overhead(instance.function))
    return {name for name, left in free.items() if min(left) < 0}


def _size(instance: Instance, interval: int) -> int:
    return to_millicores(instance.cores[interval])


def _goal(
    instance: Instance,
    pods: list[Pod],
    desired: DesiredState,
    timing: Timing,
    observed: ObservedState,
    crowded: set[str],
) -> Goal:
    sound = [pod for pod in pods if not (pod.displaced or desired.is_outdated(pod))]
    # A displaced Pod that serves comes after the sound ones that do, and before those that start.
    eligible = sorted(
        sound + [p for p in pods if p.displaced and p.ready], key=lambda p: not p.ready
    )

    def slot(site: str, size: int, among: list[Pod] = eligible) -> Slot:
        current = [pod for pod in among if pod.site == site]
        immovable = instance.function in desired.immovable
        if immovable:
            del current[1:]  # the first is the one that chains point at
        pod = first_fit(current, site, size, timing) or _worth_asking_again(current, size, timing)
        if pod or not current:
            return Slot(site, size, pod)
        admissions = (observed.admissions.get((current[0].version, s)) for s in (size, needed))
        for admission in filter(None, admissions):
            if pod := _no_worse_than_new(current, size, admission):
                return Slot(site, size, pod, fixed=True, rewritten=admission)
        return Slot(site, size, current[0] if immovable else None, fixed=immovable)

    now, then = timing.interval, timing.upcoming
    here, there = instance.sites[now], instance.sites[then]
    needed = _size(instance, now)
    highest = max(needed, _size(instance, then))
    early = here != there and (here in crowded or highest > needed)
    if here == there:
        present, coming = slot(here, highest), None
    else:
        coming = slot(there, highest if early else _size(instance, then))
        if early and coming.pod and coming.pod.ready and coming.pod.usable >= needed:
            present, coming = coming, None
        else:
            present = slot(here, needed)
    goal = Goal(instance.name, instance.function, needed, highest, present, coming, early, pods)
    if present.pod and present.pod.displaced:
        goal.successor = slot(present.site, present.size, sound)
    return goal


def first_fit(pods: Iterable[Pod], site: str, size: int, timing: Timing) -> Pod | None:
    for pod in pods:
        if pod.site == site and (pod.allocated == size or timing.can_resize(pod)):
            return pod
    return None


def _worth_asking_again(pods: list[Pod], size: int, timing: Timing) -> Pod | None:
    """A Pod that was refused a size, unless its replacement is on the way."""
    pod = pods[0] if pods else None
    if not (pod and (refusal := pod.refusal)) or pod.infeasible or timing.now < refusal.retry_at:
        return None
    on_the_way = any(not (new.unschedulable and timing.is_overdue(new)) for new in pods[1:])
    return None if on_the_way or (refusal.final and refusal.size == size) else pod


def _no_worse_than_new(pods: list[Pod], size: int, admission: Admission) -> Pod | None:
    if admission.lowered:
        return next((pod for pod in pods if pod.usable >= size), pods[0])
    return next((pod for pod in pods if size <= pod.usable <= admission.pod.requested), None)
