"""Which Pods should exist at this moment, and which of the Pods that do exist will serve."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from sfcplan.controller.enact.transition.state import DesiredState, ObservedState, Pod
from sfcplan.controller.enact.transition.timing import Timing
from sfcplan.model.plan import Instance
from sfcplan.model.units import to_millicores

# A changed template reaches this many of a function's instances at a time, whichever is more.
ROLLOUT_INSTANCES = 2
ROLLOUT_PERCENT = 5


@dataclass(slots=True)
class Slot:
    """A place for one Pod, and the Pod that has it."""

    site: str
    size: int
    pod: Pod | None
    fixed: bool = False
    """Its Pod can be neither resized nor replaced, and so stays at the size that it has."""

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

    @property
    def slots(self) -> tuple[Slot, ...]:
        return (self.slot, self.coming) if self.coming else (self.slot,)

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
    goals = {
        instance.name: _goal(
            instance, pods[instance.name, instance.function], desired, timing, crowded
        )
        for instance in desired.layout.instances
    }
    _pace_rollouts(goals.values(), desired, timing, observed)
    return goals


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
    instance: Instance, pods: list[Pod], desired: DesiredState, timing: Timing, crowded: set[str]
) -> Goal:
    def slot(site: str, size: int) -> Slot:
        # Without a template, nothing can be said against a Pod's version.
        version = desired.versions.get((instance.function, site))
        current = [pod for pod in pods if version in (None, pod.version)]
        if instance.function in desired.immovable:
            # The first is the one that chains point at.
            pod = next((pod for pod in current if pod.site == site), None)
            fixed = pod is not None and _first_fit([pod], site, size, timing) is None
            return Slot(site, size, pod, fixed)
        return Slot(site, size, _first_fit(current, site, size, timing))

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
    return Goal(instance.name, instance.function, needed, highest, present, coming, early, pods)


def _first_fit(pods: Iterable[Pod], site: str, size: int, timing: Timing) -> Pod | None:
    for pod in pods:
        if pod.site == site and (pod.allocated == size or timing.can_resize(pod)):
            return pod
    return None


def _pace_rollouts(
    goals: Iterable[Goal], desired: DesiredState, timing: Timing, observed: ObservedState
) -> None:
    """Let Pods of an older template keep their slots, but for a few of each function.

    Instances that lack a Ready Pod count against the few, so a bad template stops there.
    """
    instances: Counter[str] = Counter()
    disturbed: Counter[str] = Counter()
    outdated = []
    leaving = {(p.instance, p.site) for p in observed.pods.values() if p.leaving}
    for goal in goals:
        slot = goal.slot
        if desired.sites[slot.site].cluster in observed.unreachable:
            continue
        instances[goal.function] += 1
        at_site = [pod for pod in goal.pods if pod.site == slot.site]
        serving = (pod for pod in at_site if pod.ready)
        if slot.pod is None and (old := _first_fit(serving, slot.site, slot.size, timing)):
            outdated.append((goal, old))
        elif not slot.ready or len(at_site) > 1 or (goal.name, slot.site) in leaving:
            disturbed[goal.function] += 1
    for goal, old in outdated:
        few = max(ROLLOUT_INSTANCES, instances[goal.function] * ROLLOUT_PERCENT // 100)
        if goal.coming is None and disturbed[goal.function] < few:
            disturbed[goal.function] += 1
        else:
            goal.slot.pod = old
