"""What is valid, and yet unlikely to be meant. None of it stops a plan."""

from collections.abc import Iterator

from sfcplan.api.function import NetworkFunction
from sfcplan.api.site import CloudInfrastructure
from sfcplan.manifests.faults import Fault
from sfcplan.manifests.resources import Resources
from sfcplan.manifests.template import undeclared_requests


def warnings_of(resources: Resources) -> Iterator[Fault]:
    sites = resources.of(CloudInfrastructure).values()
    for function in resources.of(NetworkFunction).values():
        selector = function.spec.site_selector
        if sites and selector and not any(selector.matches(s.metadata.labels) for s in sites):
            cause = "matches the labels of no site, so no chain through this function is placed"
            yield resources.fault(function, ("spec", "siteSelector"), cause, "NoMatchingSite")
        for path, cause in undeclared_requests(function.spec):
            yield resources.fault(function, path, cause, "UndeclaredRequests")
