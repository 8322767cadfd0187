"""Which stuck instances are news, and so get an Event."""

import re
from collections import defaultdict

from sfcplan.controller.enact.transition.actions import Stuck, StuckReason

CAUSES_PER_REASON = 10
# Names of Pods and counts of Nodes change while the cause stays what it was.
_NAMES_AND_NUMBERS = re.compile(r"Pod \S+|\S*\d\S*")


class StuckNews:
    """An instance is news when it gets stuck, and when it shows a cause that has not been told.

    Causes are remembered while any instance is stuck for their reason, so two that alternate, as
    ErrImagePull and ImagePullBackOff do, are each told once.
    """

    def __init__(self, told: list[Stuck]) -> None:
        self._instances: set[tuple[str, StuckReason]] = set()
        self._causes: dict[StuckReason, set[str]] = {}
        self.among(told)

    def among(self, stuck: list[Stuck]) -> dict[StuckReason, list[Stuck]]:
        news: dict[StuckReason, list[Stuck]] = defaultdict(list)
        self._causes = {each.reason: self._causes.get(each.reason, set()) for each in stuck}
        for each in stuck:
            told, cause = self._causes[each.reason], _NAMES_AND_NUMBERS.sub("", each.message)
            if cause not in told and len(told) < CAUSES_PER_REASON:
                told.add(cause)
                news[each.reason].insert(0, each)  # an Event quotes its first
            elif (each.instance, each.reason) not in self._instances:
                news[each.reason].append(each)
        self._instances = {(each.instance, each.reason) for each in stuck}
        return news
