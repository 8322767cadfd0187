"""Instances that stay saturated: their forecasts are wrong, and are read again early."""

from datetime import datetime, timedelta

from sfcplan.analysis.replay.present import Present
from sfcplan.common.text import listed
from sfcplan.controller.kube.resources import POLICIES
from sfcplan.controller.state.domain import Domain

# Bursting has had its turn well before this.
LASTING = timedelta(minutes=5)


class Saturation:
    """Keeps the time since which each instance has had more load than it carries."""

    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._since: dict[str, datetime] = {}
        self._lasting: set[str] = set()

    def note(self, now: datetime, saturated: set[str], present: Present) -> None:
        self._since = {name: self._since.get(name, now) for name in saturated}
        lasting = {name for name, since in self._since.items() if now >= since + LASTING}
        if (new := lasting - self._lasting) and (policy := self._domain.view.policy_object):
            note = f"More traffic than their cores can carry, for 5 minutes: {listed(sorted(new))}."
            self._domain.events.post(POLICIES, policy, "Saturated", note, warning=True)
        if lasting != self._lasting:
            self._tell(frozenset(present.forecasts_of(lasting)))
        self._lasting = lasting

    def clear(self) -> None:
        self._since, self._lasting = {}, set()
        self._tell(frozenset())

    def _tell(self, exceeded: frozenset[str]) -> None:
        if exceeded != self._domain.exceeded:
            self._domain.exceeded = exceeded
            self._domain.notify()
