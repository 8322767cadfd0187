"""Tries a chain at one site for the whole cycle, while every other chain stays where it is."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import pairwise, product

from sfcplan.analysis.explain.relocation import Relocator
from sfcplan.common.text import counted, latency
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Chain, Problem, Site
from sfcplan.model.traffic import Traffic
from sfcplan.solvers.core.paths import Path, PathFinder

_NO_OTHER = "no other candidate path will do"


class Rule(StrEnum):
    """What can keep a chain away from a site."""

    SITE_SELECTOR = "siteSelector"
    CORDONED = "cordoned"
    UNREACHABLE = "unreachable"
    MAX_LATENCY = "maxLatency"
    LINK_CAPACITY = "linkCapacity"
    SITE_CORES = "siteCores"


@dataclass(frozen=True, slots=True)
class Detour:
    """From the ingress to a site, and on to the egress."""

    there: Path
    onward: Path

    @property
    def price(self) -> float:
        return self.there.price + self.onward.price

    @property
    def latency_ns(self) -> int:
        return self.there.latency_ns + self.onward.latency_ns

    def arcs(self) -> Counter[tuple[str, str]]:
        return Counter((*pairwise(self.there.nodes), *pairwise(self.onward.nodes)))


@dataclass(frozen=True, slots=True)
class Alternative:
    """What it would take for the chain to run at one site."""

    site: str
    rule: Rule | None = None
    """The first rule that keeps the chain out."""
    detail: str = ""
    extra_cost: float | None = None
    """Of the whole plan, per cycle. For a site that is full: if it had the cores."""
    instances: list[list[str]] = field(default_factory=list)
    """Per flow and function, as is `detours` per flow and interval: what was priced."""
    detours: list[list[Detour]] = field(default_factory=list)


class Alternatives:
    """The sites that one chain of a plan could have gone to."""

    def __init__(self, problem: Problem, plan: Plan, traffic: Traffic, chain: Chain, paths: int):
        self._problem, self._chain, self._paths = problem, chain, paths
        self._finder, self._demand = PathFinder(problem), problem.demands[chain.name]
        self._relocator = Relocator(problem, plan, traffic, chain)
        self._carried = traffic.arc_loads(without=chain.name)

    def at(self, site: Site) -> Alternative:
        if barrier := self._barrier(site):
            return Alternative(site.name, *barrier)
        detours = self._route(site)
        if isinstance(detours, str):
            return Alternative(site.name, Rule.LINK_CAPACITY, detours)
        within = [(site.node,)] * (len(self._chain.functions) - 1)
        routes = [[(way.there.nodes, *within, way.onward.nodes) for way in f] for f in detours]
        moved = self._relocator.to(site, routes)

        rule, detail, tightest = None, "", int((moved.others + moved.needed).argmax())
        if (needed := moved.needed[tightest]) > (free := site.cores - moved.others[tightest]):
            when = self._problem.cycle.label(tightest)
            rule = Rule.SITE_CORES
            detail = f"needs {counted(needed, 'core')} at {when}, with {free:,} free"
        return Alternative(site.name, rule, detail, moved.extra_cost, moved.instances, detours)

    def _barrier(self, site: Site) -> tuple[Rule, str] | None:
        """A rule that would hold even if the chain were alone."""
        chain, reach = self._chain, self._finder.latencies_ns(site.node)
        if chain.allowed_sites is not None and site.name not in chain.allowed_sites:
            return Rule.SITE_SELECTOR, "the site's labels do not match"
        if site.cordoned:
            return Rule.CORDONED, "the site takes no instances"
        for end in (chain.ingress, chain.egress):
            if end not in reach:
                return Rule.UNREACHABLE, f"no links join {site.node} and {end}"
        least, limit = reach[chain.ingress] + reach[chain.egress], chain.max_latency_ns
        if limit is not None and least > limit:
            return Rule.MAX_LATENCY, f"takes at least {latency(least)}; may take {latency(limit)}"
        return None

    def _route(self, site: Site) -> list[list[Detour]] | str:
        """Each flow's cheapest detour that has room, or else which link lacks it."""
        candidates = [(detour, detour.arcs()) for detour in self._detours(site.node)]
        taken: list[list[Detour]] = [[] for _ in range(self._demand.flows)]
        for t, rate in enumerate(self._demand.rates_kbps):
            crossings: Counter[tuple[str, str]] = Counter()
            for flow in taken:
                for detour, arcs in candidates:
                    if not any(self._overfull(crossings + arcs, rate, t)):
                        crossings += arcs
                        flow.append(detour)
                        break
                else:
                    source, target = next(self._overfull(crossings + candidates[0][1], rate, t))
                    when = self._problem.cycle.label(t)
                    return f"{source} to {target} lacks room at {when}, and {_NO_OTHER}"
        return taken

    def _overfull(
        self, crossings: Counter[tuple[str, str]], rate: int, interval: int
    ) -> Iterator[tuple[str, str]]:
        for arc, count in crossings.items():
            capacity = self._problem.arcs[arc].capacity_kbps
            load = self._carried[arc][interval] + count * rate
            if capacity is not None and load > capacity:
                yield arc

    def _detours(self, node: str) -> list[Detour]:
        """Over the paths that the solvers choose from, the cheapest first."""
        back, onward = (
            [*self._finder.cheapest(node, end, self._paths), self._finder.fastest(node, end)]
            for end in (self._chain.ingress, self._chain.egress)
        )
        limit = self._chain.max_latency_ns
        detours = dict.fromkeys(Detour(a.reversed(), b) for a, b in product(back, onward))
        fast_enough = (each for each in detours if limit is None or each.latency_ns <= limit)
        return sorted(fast_enough, key=lambda detour: detour.price)
