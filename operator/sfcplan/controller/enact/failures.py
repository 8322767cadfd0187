"""Instances whose Pods were refused or have failed, and the growing pause before the next try."""

from collections import Counter
from collections.abc import Container
from datetime import timedelta

from sfcplan.controller.enact.transition.state import Setback
from sfcplan.controller.state.clock import Clock

LONGEST_PAUSE_SECONDS = 30
_LONGEST_MESSAGE = 500


class Setbacks:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.latest: dict[str, Setback] = {}
        self._counts: Counter[str] = Counter()

    def add(self, instance: str, message: str) -> None:
        pause = timedelta(seconds=min(2 ** self._counts[instance], LONGEST_PAUSE_SECONDS))
        self._counts[instance] += 1
        self.latest[instance] = Setback(message[:_LONGEST_MESSAGE], self._clock.now() + pause)

    def keep_only(self, troubled: Container[str]) -> None:
        now = self._clock.now()
        for instance, setback in list(self.latest.items()):
            if instance not in troubled and setback.retry_at <= now:
                del self.latest[instance], self._counts[instance]

    def clear(self) -> None:
        self.latest.clear()
        self._counts.clear()
