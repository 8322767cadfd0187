"""What each Pod is kept for, and how far it may shrink. A Pod with no role is on its way out."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sfcplan.controller.enact.transition.goals import Goal
from sfcplan.controller.enact.transition.state import Pod
from sfcplan.controller.enact.transition.timing import Timing


@dataclass(slots=True)
class Role:
    pod: Pod
    size: float
    """The cores that it is to have. This starts at no more than it holds, and grants raise it."""
    lasting: float = 0
    """The cores that it needs for a slot of its own."""
    until: frozenset[str] = field(default_factory=frozenset)
    """The instances that it stands in for."""


def assign_roles(
    goals: Mapping[str, Goal],
    pods: Mapping[str, Pod],
    stand_ins: Mapping[str, set[str]],
    evicting: frozenset[str],
    timing: Timing,
) -> dict[str, Role]:
    roles = {}
    for goal in goals.values():
        for slot in goal.slots:
            if pod := slot.pod:
                # The Pod that a move leaves behind may yet have to serve the next interval.
                cores = slot.cores if slot is goal.coming else max(slot.cores, goal.highest)
                roles[pod.name] = Role(pod, min(pod.held, cores), lasting=min(pod.held, cores))
        if spare := _last_resort(goal, stand_ins, evicting):
            roles[spare.name] = Role(spare, spare.asked, until=frozenset({goal.name}))

    for name, instances in stand_ins.items():
        if (pod := pods.get(name)) is None:
            continue
        role = roles.setdefault(name, Role(pod, 0))
        role.until = frozenset(instances)
        own = goals.get(pod.instance)
        if own and instances == {own.name} and timing.can_resize(pod):
            role.size = max(role.size, min(pod.held, own.highest))
        else:
            # It carries flows of an earlier plan, whose load is no longer known.
            role.size = max(role.size, pod.asked)
    return roles


def _last_resort(
    goal: Goal, stand_ins: Mapping[str, set[str]], evicting: frozenset[str]
) -> Pod | None:
    """While its new Pod is not Ready, an instance keeps one old one, which may recover."""
    if goal.slot.ready or any(pod.name in stand_ins for pod in goal.pods):
        return None
    in_slots = [slot.pod for slot in goal.slots]
    old = (pod for pod in goal.pods if pod not in in_slots and pod.name not in evicting)
    return next(old, None)
