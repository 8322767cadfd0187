"""How far a changed template may spread: a few instances at a time, and only while they stay up."""

from collections import Counter
from collections.abc import Iterable

from sfcplan.controller.enact.transition.actions import Stuck, StuckReason
from sfcplan.controller.enact.transition.goals import Goal, first_fit
from sfcplan.controller.enact.transition.state import DesiredState, ObservedState, Pod
from sfcplan.controller.enact.transition.timing import Timing

# A changed template reaches this many of a function's instances at a time, whichever is more.
ROLLOUT_INSTANCES = 2
ROLLOUT_PERCENT = 5


def pace_rollouts(
    goals: Iterable[Goal], desired: DesiredState, timing: Timing, observed: ObservedState
) -> list[Pod]:
    """Let Pods of an older template keep their slots, but for a few of each function.

    Instances without a steady Pod count against the few, so a bad template stops there. A new Pod
    that crashes halts its function's rollout, and is returned. One that has ended must be kept
    meanwhile, as nothing else would show that it crashed.
    """
    rolling = {p.function for p in observed.pods.values() if p.alive and desired.is_outdated(p)}
    leaving = {(p.instance, p.site) for p in observed.pods.values() if p.leaving and not p.lost}
    instances: Counter[str] = Counter()
    disturbed: Counter[str] = Counter()
    waiting, crashing = [], []
    for goal in (goal for goal in goals if goal.function in rolling):
        slot = goal.slot
        if desired.sites[slot.site].cluster in observed.unreachable:
            continue
        instances[goal.function] += 1
        at_site = [pod for pod in goal.pods if pod.site == slot.site]
        # One that crashes itself has nothing to lose by its replacement.
        sound = (p for p in at_site if p.ready and not timing.is_crashing(p))
        if slot.pod is None and (old := first_fit(sound, slot.site, slot.size, timing)):
            waiting.append((goal, old))
        elif slot.pod and timing.is_crashing(slot.pod) and not desired.is_outdated(slot.pod):
            crashing.append(slot.pod)
        elif not (slot.pod and timing.is_steady(slot.pod)) or len(at_site) > 1:
            disturbed[goal.function] += 1
        else:
            disturbed[goal.function] += (goal.name, slot.site) in leaving

    exited = (
        p for p in observed.pods.values() if p.function in rolling and timing.has_just_exited(p)
    )
    crashing += _latest_of_each_instance(p for p in exited if not desired.is_outdated(p))
    halted = {pod.function for pod in crashing}
    for goal, old in waiting:
        few = max(ROLLOUT_INSTANCES, instances[goal.function] * ROLLOUT_PERCENT // 100)
        if goal.coming is None and goal.function not in halted and disturbed[goal.function] < few:
            disturbed[goal.function] += 1
        else:
            goal.slot.pod = old
    return crashing


def _latest_of_each_instance(pods: Iterable[Pod]) -> Iterable[Pod]:
    return {pod.instance: pod for pod in sorted(pods, key=lambda pod: pod.created)}.values()


def halted_by(pod: Pod) -> Stuck:
    crash = "ended" if pod.exited else "restarted"
    message = f"Pod {pod.name} has {crash}, so the template of {pod.function} goes no further"
    return Stuck(pod.instance, pod.site, StuckReason.ROLLOUT_HALTED, message)
