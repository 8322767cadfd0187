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

    def add(self, instance: str, message: str, now: datetime) -> None:
        self._counts[instance] += 1
        pause = timedelta(seconds=BACKOFF.delay(self._counts[instance]))
        self.latest[instance] = PodFailure(message[:_LONGEST_MESSAGE], now + pause)

    def keep_only(self, troubled: Container[str], now: datetime) -> None:
        for instance, failure in list(self.latest.items()):
            if instance not in troubled and failure.retry_at <= now:
                del self.latest[instance], self._counts[instance]
