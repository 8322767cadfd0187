"""When the Pods take up a change of plan, site or template.

A sync applies its objects one by one, and each half-applied state may well have a valid plan.
So the Pods keep to the last adopted plan until the input has been at rest for a while.
"""

from datetime import datetime, timedelta

from sfcplan.api.policy import TransitionSpec
from sfcplan.api.units import to_timedelta
from sfcplan.controller.enact.desired import AdoptedPlan, adopt
from sfcplan.controller.kube.resources import FUNCTIONS, SITES, TOPOLOGIES
from sfcplan.controller.state.domain import View

# Input that never rests must not keep the Pods from the plan for ever.
LONGEST_WAIT = timedelta(minutes=10)


class InputSettler:
    """Holds each change back until the input has rested for the policy's settleTime."""

    def __init__(self, enacted_revision: str | None) -> None:
        self._enacted_before = enacted_revision
        self.adopted: AdoptedPlan | None = None
        self.due: datetime | None = None
        """When a change that waits will be taken up, if nothing else changes."""
        self._adopted_sources: object = None
        self._seen: object = None
        self._avoided: frozenset[str] = frozenset()
        self._resting_since: datetime | None = None
        self._waiting_since: datetime | None = None

    def consider(self, view: View, transition: TransitionSpec, now: datetime) -> bool:
        """Returns whether it has adopted a change."""
        sources = _sources(view, transition)
        if not view.settled:
            self._resting_since = None
        elif self._resting_since is None or sources != self._seen:
            self._resting_since = now
        self._seen = sources
        if view.plan is None or sources == self._adopted_sources:
            self.due = self._waiting_since = None
            return False

        self._waiting_since = self._waiting_since or now
        self.due = self._waiting_since + LONGEST_WAIT
        if self._resting_since:
            self.due = min(self.due, self._resting_since + to_timedelta(transition.settle_time))
        resuming = self.adopted is None and view.revision == self._enacted_before
        failing_over = bool(view.lost_sites - self._avoided)  # chains are down meanwhile
        if now < self.due and not (resuming or failing_over):
            return False
        self._avoided = view.lost_sites
        self.adopted, self._adopted_sources = adopt(view, view.plan, transition), sources
        self.due = self._waiting_since = None
        return True


def _sources(view: View, transition: TransitionSpec) -> object:
    """Specs are compared, as a restore of etcd sets generations back."""
    specs = {
        (resource, name): each.get("spec")
        for resource in (SITES, FUNCTIONS, TOPOLOGIES)
        for name, each in view.objects[resource].items()
    }
    return view.revision, transition, specs
