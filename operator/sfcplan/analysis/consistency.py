"""Whether a plan document agrees with itself, as one that was edited or merged by hand may not.

Without its manifests a plan cannot be appraised, so this is all that stands between such a
document and a wrong figure.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

from sfcplan.model.cycle import WEEK_SECONDS
from sfcplan.model.plan import COMPONENTS, Plan


def contradictions(plan: Plan) -> Iterator[str]:
    """Each starts with the field at fault."""
    period = plan.cycle.period_seconds
    if period < 1 or WEEK_SECONDS % period or plan.cycle.intervals < 1:
        yield "cycle: needs a period that divides 168h, and at least one interval"
    for field, length in _series(plan):
        if length != plan.cycle.intervals:
            yield f"{field}: has {length} entries for {plan.cycle.intervals} intervals"
    yield from _unknown_names(plan)
    yield from _lone_standbys(plan)
    parts = sum(getattr(plan.cost, name) for name in COMPONENTS)
    if not math.isclose(plan.cost.total, parts, rel_tol=1e-6):
        yield "cost.total: is not the sum of cores, bandwidth, deployment and fees"


def _series(plan: Plan) -> Iterator[tuple[str, int]]:
    yield "usage.intervals", len(plan.usage.intervals)
    for number, instance in enumerate(plan.instances):
        yield f"instances[{number}].sites", len(instance.sites)
        yield f"instances[{number}].cores", len(instance.cores)
    for number, flow in enumerate(plan.flows):
        yield f"flows[{number}].routes", len(flow.routes)
    for name, site in plan.usage.sites.items():
        yield f"usage.sites.{name}.cores", len(site.cores)
        yield f"usage.sites.{name}.rent", len(site.rent)
        yield f"usage.sites.{name}.heldCores", len(site.held)
        for resource, use in site.resources.items():
            yield f"usage.sites.{name}.resources.{resource}.held", len(use.held)
    for number, link in enumerate(plan.usage.links):
        yield f"usage.links[{number}].loadKbps", len(link.load_kbps)


def _lone_standbys(plan: Plan) -> Iterator[str]:
    keys = plan.flows_by_key()
    for number, key in enumerate(keys):
        if key._replace(standby=False) not in keys:
            yield f"flows[{number}].standby: there is no working flow for it to back"


def _unknown_names(plan: Plan) -> Iterator[str]:
    for site in sorted(plan.commitments.keys() - plan.usage.sites.keys()):
        yield f'commitments: usage.sites has no "{site}"'
    for number, instance in enumerate(plan.instances):
        for site in sorted(set(instance.sites).difference(plan.usage.sites)):
            yield f'instances[{number}].sites: usage.sites has no "{site}"'
    arcs = {(link.source, link.target) for link in plan.usage.links}
    for number, path in enumerate(plan.paths):
        for source, target in sorted(set(pairwise(path)) - arcs):
            yield f'paths[{number}]: usage.links has none from "{source}" to "{target}"'
    instances = {instance.name for instance in plan.instances}
    for number, flow in enumerate(plan.flows):
        if flow.chain not in plan.usage.chains:
            yield f'flows[{number}].chain: usage.chains has no "{flow.chain}"'
        for name in sorted(set(flow.instances) - instances):
            yield f'flows[{number}].instances: there is no instance "{name}"'
        if any(not 0 <= path < len(plan.paths) for route in set(flow.routes) for path in route):
            yield f"flows[{number}].routes: there are only {len(plan.paths)} paths"
