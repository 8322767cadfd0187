"""The Pods that cannot be moved off a cordoned Node, and so must not hold up its drain."""

from collections.abc import Collection, Mapping

from sfcplan.controller.enact.transition.actions import Stuck, StuckReason
from sfcplan.controller.enact.transition.roles import PodRole
from sfcplan.controller.enact.transition.state import ObservedState
from sfcplan.controller.enact.transition.steering import UNPLANNED
from sfcplan.controller.enact.transition.timing import LONGEST_HOLD, Timing


def unmovable_pods(
    roles: Mapping[str, PodRole],
    stuck: Collection[Stuck],
    waiting: Collection[str],
    observed: ObservedState,
    timing: Timing,
) -> dict[str, str]:
    """By name, with the cause. `waiting` are the instances whose successor has no room yet."""
    causes = {each.instance: each.message for each in stuck}
    # Successors that do not start keep the room that the next ones wait for.
    moving = {role.pod.instance for role in roles.values() if role.pod.displaced}
    jammed = {
        each.site: each.message
        for each in stuck
        if each.reason is StuckReason.POD_NOT_READY and each.instance in moving
    }
    unmovable = {}
    for name, role in roles.items():  # a Pod without one is draining, and will go by itself
        pod, node = role.pod, observed.node_of(role.pod)
        # The budget also holds a Pod that is Ready to Kubernetes and lacks its network.
        if not ((pod.ready or pod.uptime.ready_since) and node and node.cordoned_since):
            continue
        if not pod.displaced:
            unmovable[name] = "it tolerates the cordon"
        elif UNPLANNED in role.until:
            unmovable[name] = "the active plan leaves its chain out"
        elif waits_for := sorted({pod.instance, *role.until} & causes.keys()):
            unmovable[name] = causes[waits_for[0]]
        elif pod.instance in waiting and pod.site in jammed:
            unmovable[name] = jammed[pod.site]
        elif timing.now >= node.cordoned_since + LONGEST_HOLD:
            unmovable[name] = "it has had no successor for an hour"
    return unmovable
