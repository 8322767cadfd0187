"""Old Pods that hold the devices which their own replacements wait for.

Where the site or the function does not declare a device, the site seems to have room, and only
the scheduler's answer shows that it has not.
"""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta

from sfcplan.controller.enact.transition.goals import Goal
from sfcplan.controller.enact.transition.roles import PodRole
from sfcplan.controller.enact.transition.scheduling import accepts
from sfcplan.controller.enact.transition.state import DesiredState, ObservedState, Pod
from sfcplan.controller.enact.transition.timing import Timing

# The scheduler may take ten seconds to look at a Pod again, after a device has come free.
SCHEDULER_LAG = timedelta(seconds=15)
_NOT_DEVICES = frozenset({"cpu", "memory", "ephemeral-storage"})


class DeviceDeadlocks:
    """Finds one Pod to stop in each ring of instances that wait for each other's devices."""

    def __init__(
        self,
        desired: DesiredState,
        timing: Timing,
        goals: Mapping[str, Goal],
        roles: Mapping[str, PodRole],
        observed: ObservedState,
        seen_before: Mapping[str, datetime],
    ) -> None:
        self._desired, self._roles, self._observed = desired, roles, observed
        self._waiting = {
            name: pod
            for name, goal in goals.items()
            if (pod := goal.slot.pod) and pod.lacks - _NOT_DEVICES
        }
        in_the_way = {
            name: holder
            for name, pod in self._waiting.items()
            if timing.is_overdue(pod) and (holder := self._holder(pod))
        }
        self.stop_at = {
            in_the_way[name].name: seen_before.get(
                in_the_way[name].name, timing.now + SCHEDULER_LAG
            )
            for ring in _rings({name: pod.instance for name, pod in in_the_way.items()})
            if (name := next((n for n in ring if self._is_due(goals[n])), None))
        }
        """By Pod, when it is stopped if nothing has changed by then."""
        self.evictions = [observed.pods[n] for n, at in self.stop_at.items() if at <= timing.now]

    def _is_due(self, goal: Goal) -> bool:
        """As on a full site, traffic is not cut for a Pod that serves well enough where it is."""
        here = (pod for pod in goal.pods if pod.site == goal.slot.site and pod.ready)
        return all(pod.usable < goal.needed or self._desired.is_outdated(pod) for pod in here)

    def _holder(self, new: Pod) -> Pod | None:
        """An old Pod whose place would do for the new one, unless devices come free anyway."""
        devices, candidates = new.lacks - _NOT_DEVICES, []
        for pod in self._observed.pods.values():
            bound_here = pod.site == new.site and pod.node and pod.holds_room
            if not bound_here or devices.isdisjoint(pod.requests):
                continue
            role = self._roles.get(pod.name)
            if role and role.lasting:
                continue
            if role is None or (role.until == {pod.instance} and pod.instance not in self._waiting):
                return None
            if role.until == {pod.instance} and self._makes_way(pod, new):
                candidates.append(pod)
        return min(candidates, key=lambda p: (p.instance != new.instance, p.name), default=None)

    def _makes_way(self, old: Pod, new: Pod) -> bool:
        if any(old.requests.get(name, 0) < new.requests.get(name, 0) for name in new.lacks):
            return False
        if node := self._observed.node_of(old):
            return accepts(node, new)
        return old.constraints == new.constraints and "were unschedulable" not in new.trouble


def _rings(waits_for: Mapping[str, str]) -> Iterator[list[str]]:
    seen: set[str] = set()
    for start in sorted(waits_for):
        path, name = [], start
        while name in waits_for and name not in seen:
            seen.add(name)
            path.append(name)
            name = waits_for[name]
        if name in path:
            yield path[path.index(name) :]
