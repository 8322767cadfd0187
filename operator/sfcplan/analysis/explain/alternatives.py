"""Tries a chain at one site for the whole cycle, while every other flow stays where it is."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache
from operator import sub

from sfcplan.analysis.explain.detours import Detour, FullLink, Router
from sfcplan.analysis.explain.relocation import Destination, Relocated, Relocator
from sfcplan.analysis.placements import Placements
from sfcplan.common.text import cores_text, counted, latency, quantity
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Chain, Problem, Site
from sfcplan.model.units import to_cores


class Rule(StrEnum):
    """What can keep a chain away from a site."""

    SITE_SELECTOR = "siteSelector"
    CORDONED = "cordoned"
    UNREACHABLE = "unreachable"
    MAX_LATENCY = "maxLatency"
    STANDBY = "standby"
    LINK_CAPACITY = "linkCapacity"
    SITE_CORES = "siteCores"
    SITE_RESOURCES = "siteResources"
    TENANT = "tenant"
    MOVABLE = "movable"


Obstacle = tuple[Rule, str]


@dataclass(frozen=True, slots=True)
class Alternative:
    """What it would take for the chain's working flows to run at one site."""

    site: str
    rule: Rule | None = None
    """The first rule that keeps the chain out."""
    detail: str = ""
    """Of that rule. With none, what adds to the cost beside the site's prices."""
    extra_cost: float | None = None
    """Of the whole plan, per cycle. With a rule: if the site had the room and all could move."""
    instances: list[list[str]] = field(default_factory=list)
    """Per flow and function, as is `detours` per flow and interval: what was priced."""
    detours: list[list[Detour]] = field(default_factory=list)
    standby_site: str | None = None
    """Where an unplaced chain's standby would run. Its flows then follow the working ones."""


class Alternatives:
    """The sites that one chain of a plan could have gone to."""

    def __init__(self, problem: Problem, plan: Plan, chain: Chain, paths: int) -> None:
        self._problem, self._plan, self._chain = problem, plan, chain
        self._relocator = Relocator(problem, plan, chain)
        self._router = Router(problem, chain, self._relocator.carried, paths)
        self._standbys = Placements(plan, standby=True)
        self._working_at = cache(self._try_working_flows)

    def at(self, site: Site) -> Alternative:
        working = self._working_at(site)
        if not self._chain.standby or self._chain.name in self._standbys.flows:
            return working
        # An amount that left the standby out would be too low.
        return replace(working, extra_cost=None) if working.rule else self._with_standby(working)

    def _try_working_flows(self, site: Site) -> Alternative:
        if barrier := self._barrier(site) or self._standby_at(site):
            return Alternative(site.name, *barrier)
        detours = self._router.through(site.node)
        if isinstance(detours, FullLink):
            return Alternative(site.name, Rule.LINK_CAPACITY, self._spell(detours))
        destinations = [Destination(site, detours)]
        moved = shared = self._relocator.to(destinations)
        if self._relocator.meets_other_tenants(site):
            shared = self._relocator.to(destinations, any_tenant=True)

        shortage = self._shortage(site, moved)
        if shortage and not self._shortage(site, shared):
            shortage = Rule.TENANT, f"may not share other tenants' instances, so {shortage[1]}"
        remarks = "; ".join(self._remarks(site, moved, shared))
        rule, detail = shortage or self._immovable(site) or (None, remarks)
        return Alternative(site.name, rule, detail, moved.extra_cost, moved.instances, detours)

    def _with_standby(self, working: Alternative) -> Alternative:
        """For an unplaced chain: its standby takes the cheapest other site that is open."""
        sites = self._problem.sites
        others = [self._working_at(site) for name, site in sites.items() if name != working.site]
        for other in sorted((o for o in others if not o.rule), key=lambda o: o.extra_cost or 0.0):
            detours = self._router.through(sites[other.site].node, beside=working.detours)
            if not isinstance(detours, FullLink):
                first = Destination(sites[working.site], working.detours)
                both = self._relocator.to([first, Destination(sites[other.site], detours, True)])
                detail = f"with its standby at {other.site}"
                priced = both.extra_cost, both.instances, working.detours + detours
                return Alternative(working.site, None, detail, *priced, other.site)
        return Alternative(working.site, Rule.STANDBY, "no second site can take its whole standby")

    def _barrier(self, site: Site) -> Obstacle | None:
        """A rule that would hold even if the chain were alone."""
        chain, reach = self._chain, self._router.finder.latencies_ns(site.node)
        if chain.allowed_sites is not None and site.name not in chain.allowed_sites:
            return Rule.SITE_SELECTOR, "the site's labels do not match"
        for name in chain.functions:
            allowed = self._problem.functions[name].allowed_sites
            if allowed is not None and site.name not in allowed:
                return Rule.SITE_SELECTOR, f"the site's labels do not match for function {name}"
        if site.cordoned:
            return Rule.CORDONED, "the site takes no instances"
        for end in (chain.ingress, chain.egress):
            if end not in reach:
                return Rule.UNREACHABLE, f"no links join {site.node} and {end}"
        processing, limit = self._problem.processing_ns(chain), chain.max_latency_ns
        least = reach[chain.ingress] + reach[chain.egress] + processing
        if limit is not None and least > limit:
            part = f", {latency(processing)} of it in its functions" if processing else ""
            detail = f"takes at least {latency(least)}{part}; may take {latency(limit)}"
            return Rule.MAX_LATENCY, detail
        return None

    def _standby_at(self, site: Site) -> Obstacle | None:
        cycle, name = self._problem.cycle, self._chain.name
        intervals = tuple(
            t
            for t in range(cycle.intervals)
            if any(where == site.name for _, where in self._standbys.stops(name, t))
        )
        if not intervals:
            return None
        when = "" if len(intervals) == cycle.intervals else f" at {cycle.stretches(intervals)}"
        return Rule.STANDBY, f"its standby runs there{when}"

    def _spell(self, full: FullLink) -> str:
        traffic = " for the return traffic" if full.for_return_traffic else ""
        return (
            f"{' to '.join(full.arc)} lacks room{traffic} at "
            f"{self._problem.cycle.label(full.interval)}, and no other candidate path will do"
        )

    def _shortage(self, site: Site, moved: Relocated) -> Obstacle | None:
        """In the interval in which the site is fullest."""
        without, after = moved.without.sites[site.name], moved.after.sites[site.name]
        label = self._problem.cycle.label
        if (most := max(after.held)) > site.cores:
            others = without.held[t := after.held.index(most)]
            needed, free = cores_text(most - others), cores_text(site.cores - others)
            functions = (self._problem.functions[name] for name in self._chain.functions)
            note = ", overhead included," if any(f.overhead_millicores for f in functions) else ""
            cores = f"{needed} core{'s' * (needed != '1')}{note}"
            return Rule.SITE_CORES, f"needs {cores} at {label(t)}, with {free} free"
        for name, thousandths in site.resources:
            held, limit = after.resources[name].held, to_cores(thousandths)
            if (most := max(held)) > limit:
                others = without.resources[name].held[t := held.index(most)]
                needed, free = quantity(most - others), quantity(limit - others)
                detail = f"needs {needed} of {name} at {label(t)}, with {free} free"
                return Rule.SITE_RESOURCES, detail
        return None

    def _immovable(self, site: Site) -> Obstacle | None:
        for instance in self._relocator.immovable:
            if instance.sites[0] != site.name:
                return Rule.MOVABLE, f"{instance.name} cannot leave {instance.sites[0]}"
        return None

    def _remarks(self, site: Site, moved: Relocated, shared: Relocated) -> Iterator[str]:
        if site.machine_cores > 1:
            rented = (usage.sites[site.name].cores for usage in (moved.after, self._plan.usage))
            if (machines := max(map(sub, *rented)) // site.machine_cores) > 0:
                yield f"rents {counted(machines, 'more machine')} of {site.machine_cores} cores"
        if shared.extra_cost < moved.extra_cost:
            yield "may not share other tenants' instances"
