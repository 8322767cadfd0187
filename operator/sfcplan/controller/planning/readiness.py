"""What an object's Ready condition says, and the two conditions that go with it."""

from dataclasses import dataclass

from sfcplan.controller.kube.resources import Resource
from sfcplan.controller.state.conditions import READY, RECONCILING, STALLED
from sfcplan.controller.state.statuses import Statuses


@dataclass(frozen=True)
class Readiness:
    """The status, reason and message of a Ready condition."""

    ready: bool | None
    """None while work is under way."""
    reason: str
    message: str
    terminal: bool = False
    """Only a change of the input will help."""

    @staticmethod
    def stalled(reason: str, message: str) -> "Readiness":
        return Readiness(False, reason, message, terminal=True)

    @staticmethod
    def progressing(message: str) -> "Readiness":
        return Readiness(None, "Progressing", message)

    def write(self, statuses: Statuses, resource: Resource, name: str) -> None:
        statuses.set_condition(resource, name, READY, self.ready, self.reason, self.message)
        for kind, holds in ((RECONCILING, self.ready is None), (STALLED, self.terminal)):
            if holds:
                statuses.set_condition(resource, name, kind, True, self.reason, self.message)
            else:
                statuses.drop_condition(resource, name, kind)
