"""What Pods count for besides their size: what is declared, or what admission has made of it."""

from collections.abc import Iterable

from sfcplan.controller.enact.transition.goals import Goal
from sfcplan.controller.enact.transition.resources import NO_OVERHEAD, Overhead
from sfcplan.controller.enact.transition.state import DesiredState, Pod


class Overheads:
    """The overhead of each Pod, and of one that is yet to be made."""

    def __init__(self, desired: DesiredState, goals: Iterable[Goal], pods: Iterable[Pod]) -> None:
        self._desired = desired
        self._lenient = {
            goal.slot.site
            for goal in goals
            if goal.slot.pod is None and not any(pod.ready for pod in goal.pods)
        }
        """Where an instance has nothing that serves, only declared amounts can keep it out."""
        self.undeclared = _undeclared(desired, pods)

    def of(self, pod: Pod) -> Overhead:
        if pod.site in self._lenient:
            return self._desired.declared_overhead_of(pod)
        return self._desired.overhead_of(pod)

    def of_new(self, function: str, site: str) -> Overhead:
        declared = self._desired.overhead(function)
        return declared if site in self._lenient else self.undeclared.get(function, declared)


def _undeclared(desired: DesiredState, pods: Iterable[Pod]) -> dict[str, Overhead]:
    """By function, the overhead that a new Pod will have, where admission adds to the declared."""
    found: dict[str, Overhead] = {}
    for pod in pods:
        if pod.surplus is not NO_OVERHEAD and not desired.is_outdated(pod):
            declared = desired.overhead(pod.function)
            if (stored := found.get(pod.function, declared).at_least(pod.surplus)) != declared:
                found[pod.function] = stored
    return found
