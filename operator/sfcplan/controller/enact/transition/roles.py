"""What each Pod is kept for, and how far it may shrink. A Pod with no role is on its way out."""

from collections.abc import Mapping
from dataclasses import dataclass

from sfcplan.controller.enact.transition.goals import Goal
from sfcplan.controller.enact.transition.state import Pod
from sfcplan.controller.enact.transition.timing import Timing


@dataclass(slots=True)
class PodRole:
    """Why a Pod is kept, and the size that it is to have."""

    pod: Pod
    size: int
    """This starts at no more than the Pod holds, and grants raise it."""
    lasting: int = 0
    """The size that it needs for a slot of its own."""
    until: frozenset[str] = frozenset()
    """The instances that fall back on it."""


def assign_roles(
    goals: Mapping[str, Goal],
    pods: Mapping[str, Pod],
    fallbacks: Mapping[str, set[str]],
    evicting: frozenset[str],
    timing: Timing,
) -> dict[str, PodRole]:
    roles = {}
    for goal in goals.values():
        for slot in goal.slots:
            if (pod := slot.pod) and slot.fixed:
                roles[pod.name] = PodRole(pod, pod.requested, lasting=pod.requested)
            elif pod:
                # The Pod that a move leaves behind may yet have to serve the next interval.
                size = slot.size if slot is goal.coming else max(slot.size, goal.highest)
                roles[pod.name] = PodRole(pod, min(pod.held, size), lasting=min(pod.held, size))
        if spare := _spare_pod(goal, fallbacks, evicting):
            roles[spare.name] = PodRole(spare, spare.requested, until=frozenset({goal.name}))

    for name, instances in fallbacks.items():
        if (pod := pods.get(name)) is None:
            continue
        role = roles.setdefault(name, PodRole(pod, 0))
        role.until = frozenset(instances)
        own = goals.get(pod.instance)
        if own and instances == {own.name} and timing.can_resize(pod):
            role.size = max(role.size, min(pod.held, own.highest))
        else:
            # It carries flows of an earlier plan, whose load is no longer known.
            role.size = max(role.size, pod.requested)
    return roles


def _spare_pod(
    goal: Goal, fallbacks: Mapping[str, set[str]], evicting: frozenset[str]
) -> Pod | None:
    """While its new Pod is not Ready, an instance keeps one old one, which may recover."""
    if goal.slot.ready or any(pod.name in fallbacks for pod in goal.pods):
        return None
    in_slots = [slot.pod for slot in goal.slots]
    old = (pod for pod in goal.pods if pod not in in_slots and pod.name not in evicting)
    return next(old, None)
