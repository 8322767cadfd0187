"""Instances whose Pods were refused or have failed, and the growing pause before the next try."""

from collections import Counter
from collections.abc import Container
from datetime import datetime, timedelta

from sfcplan.common.backoff import Backoff
from sfcplan.controller.enact.transition.state import PodFailure

BACKOFF = Backoff(first=1, longest=30)
_LONGEST_MESSAGE = 500


class PodBackoff:
    """The latest failure of each instance's Pod, and when it may be tried again."""

    def __init__(self) -> None:
        self.latest: dict[str, PodFailure] = {}
        self._counts: Counter[str] = Counter()
        self._refused: set[str] = set()

    def add(self, instance: str, message: str, now: datetime) -> None:
        self._counts[instance] += 1
        self._refused.discard(instance)
        pause = timedelta(seconds=BACKOFF.delay(self._counts[instance]))
        self.latest[instance] = PodFailure(message[:_LONGEST_MESSAGE], now + pause)

    def add_refusal(self, instance: str, message: str, now: datetime) -> None:
        self.add(instance, message, now)
        self._refused.add(instance)

    def end_refusal(self, instance: str) -> None:
        """A call has worked, so the refusal must not hide what goes wrong next."""
        if instance in self._refused:
            self._forget(instance)

    def keep_only(self, troubled: Container[str], now: datetime) -> None:
        for instance, failure in list(self.latest.items()):
            if instance not in troubled and failure.retry_at <= now:
                self._forget(instance)

    def _forget(self, instance: str) -> None:
        del self.latest[instance], self._counts[instance]
        self._refused.discard(instance)
