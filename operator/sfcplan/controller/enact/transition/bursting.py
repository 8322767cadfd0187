"""Growth above the plan. It comes after all that the plan needs, and gives way to it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from sfcplan.controller.enact.transition.goals import Goal
from sfcplan.controller.enact.transition.roles import PodRole
from sfcplan.controller.enact.transition.state import DesiredState, ObservedState, Pod
from sfcplan.controller.enact.transition.timing import Timing
from sfcplan.controller.state.bursts import Bursts
from sfcplan.model.units import to_millicores


def forgive_bursts(desired: DesiredState, timing: Timing, observed: ObservedState) -> ObservedState:
    """A Pod that cannot have more than the plan gives it must not be replaced for that.

    Nor does it shrink by sizes for another plan, which may itself provide for the surge.
    """
    if observed.bursts.above not in (None, desired.layout):
        unknown = frozenset(pod.instance for pod in observed.pods.values())
        observed = replace(observed, bursts=replace(observed.bursts, unknown=unknown))
    troubled = [pod for pod in observed.pods.values() if pod.refusal or pod.resizing_since]
    if not troubled:
        return observed
    planned = {
        each.name: to_millicores(max(each.cores[timing.interval], each.cores[timing.upcoming]))
        for each in desired.layout.instances
    }
    pods = dict(observed.pods)
    for pod in (pod for pod in troubled if pod.instance in planned):
        if pod.refusal and pod.refusal.size > planned[pod.instance]:
            pods[pod.name] = replace(pods[pod.name], resizable=True)
        if pod.requested > max(pod.allocated, planned[pod.instance]):
            pods[pod.name] = replace(pods[pod.name], resizing_since=None, deferred=False)
    return replace(observed, pods=pods)


def reclaim_bursts(
    bursts: Bursts, goals: Iterable[Goal], roles: Mapping[str, PodRole], timing: Timing
) -> None:
    """The burst of a Pod that a move leaves behind must not pass for planned growth."""
    sizes = bursts.sizes.get(timing.interval, {})
    for goal in goals:
        if goal.name in sizes and goal.coming and (pod := goal.slot.pod) and timing.can_resize(pod):
            role = roles[pod.name]
            if not role.until:
                role.size = role.lasting = min(role.size, goal.needed)


def grant_bursts(
    bursts: Bursts, roles: Mapping[str, PodRole], spare: Mapping[str, int], timing: Timing
) -> dict[str, int]:
    """Raises the sizes in `roles`, and returns by how much at each site.

    `spare` is what each site has free once its waiting claims are met, and may be negative. A site
    that is not listed needs every core for the plan.
    """
    sizes = bursts.sizes.get(timing.interval, {})
    if not sizes and not bursts.unknown:
        return {}
    short = _short_of_cores((role.pod for role in roles.values()), timing)
    bursting = [
        role
        for role in roles.values()
        if (role.pod.instance in sizes or role.pod.instance in bursts.unknown)
        and role.pod.site in spare
        and not {role.pod.site, role.pod.node} & short
        and role.pod.usable >= role.size
        and timing.can_resize(role.pod)
    ]
    free, left = dict(spare), dict(spare)
    for role in bursting:
        left[role.pod.site] += role.pod.held - role.size

    rank = {name: number for number, name in enumerate(sizes)}
    granted = dict.fromkeys(spare, 0)
    for role in sorted(bursting, key=lambda role: rank.get(role.pod.instance, -1)):
        pod, site = role.pod, role.pod.site
        size = max(sizes.get(pod.instance, 0), role.size)
        size = max(size, pod.requested) if pod.instance in bursts.unknown else size
        room = min(role.size + left[site], max(pod.requested, pod.held + free[site]))
        if size > room:
            size = room - room % bursts.steps.get(pod.function, size)
        if not _may_ask(pod, size, timing):
            size = pod.requested
        if 0 < size - role.size <= left[site]:
            free[site] -= max(size - pod.held, 0)
            left[site] -= size - role.size
            granted[site] += size - role.size
            role.size = size
    return granted


def _short_of_cores(pods: Iterable[Pod], timing: Timing) -> set[str]:
    """The Nodes on which planned growth waits, and the sites at which a new Pod finds no Node."""
    short = set()
    for pod in pods:
        if pod.deferred:
            short.add(pod.node or pod.site)
        elif "cpu" in pod.lacks and not timing.is_overdue(pod):
            short.add(pod.site)
    return short


def _may_ask(pod: Pod, size: int, timing: Timing) -> bool:
    refusal = pod.refusal
    if size <= pod.requested:
        return refusal is None or refusal.size > pod.requested or timing.now >= refusal.retry_at
    if refusal is None:
        return pod.ready
    return timing.now >= refusal.retry_at and not (refusal.final and size >= refusal.size)
