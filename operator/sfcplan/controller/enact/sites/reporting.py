"""Tells users of sites' outages: in statuses, Events and the metric."""

from collections.abc import Collection

from prometheus_client import Gauge

from sfcplan.controller.enact.sites.health import Outages
from sfcplan.controller.kube.resources import POLICIES, SITES
from sfcplan.controller.state.clock import timestamp
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.outages import Outage, write_outages

UP = "Up"


class OutageReporter:
    """Writes one policy's outages, and the condition Up of its sites."""

    def __init__(self, domain: Domain, metric: Gauge) -> None:
        self._domain, self._metric = domain, metric

    def show(self, sites: Collection[str], outages: Outages) -> None:
        view, statuses = self._domain.view, self._domain.statuses
        statuses.set(POLICIES, view.policy_name, write_outages(outages))
        self._metric.clear()
        for site in sites:
            up, reason, message = _condition(outages.get(site))
            self._metric.labels(site).set(up)
            statuses.set_condition(SITES, site, UP, up, reason, message)
        for site in view.objects[SITES].keys() - sites:
            statuses.drop_condition(SITES, site, UP)

    def announce(self, site: str, before: Outage | None, after: Outage | None) -> None:
        was_down, was_lost = bool(before and not before.up_since), bool(before and before.lost)
        if after and not after.up_since and not was_down:
            self.post(site, "SiteDown", f"is down. {after.message}", warning=True)
        if after and after.lost and not was_lost:
            note = f"has been down since {timestamp(after.since)}. Plans now go around it."
            self.post(site, "SiteLost", note, warning=True)
        if was_lost and after is None:
            self.post(site, "SiteRestored", "may be used again.")
        elif was_down and (after is None or after.up_since):
            self.post(site, "SiteUp", "is up again.")

    def post(self, site: str, reason: str, predicate: str, warning: bool = False) -> None:
        view, note = self._domain.view, f"Site {site} {predicate}"
        if about := view.objects[SITES].get(site):
            self._domain.events.post(SITES, about, reason, note, warning)


def _condition(outage: Outage | None) -> tuple[bool, str, str]:
    if outage is None:
        return True, "NoOutage", "Nothing shows that it is down."
    if outage.up_since:
        return True, "Recovering", "It is used again once it has been up for failover.restoreAfter."
    return False, outage.reason, outage.message + " Plans go around it." * outage.lost
