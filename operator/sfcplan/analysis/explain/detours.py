"""Routes a chain's flows through one site, over links that carry the other flows already."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise, product

from sfcplan.common.arrays import Ints
from sfcplan.model.problem import Chain, Problem
from sfcplan.solvers.core.paths import Path, PathFinder

Arc = tuple[str, str]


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

    def arcs(self) -> Counter[Arc]:
        return Counter((*pairwise(self.there.nodes), *pairwise(self.onward.nodes)))


@dataclass(frozen=True, slots=True)
class FullLink:
    """Where the cheapest detour lacks room, when every other does too."""

    arc: Arc
    interval: int
    for_return_traffic: bool
    """Whether it has room for what the chain sends towards its egress."""


class Router:
    """Chooses among the paths that the solvers choose from."""

    def __init__(self, problem: Problem, chain: Chain, carried: Mapping[Arc, Ints], paths: int):
        self._problem, self._chain, self._carried, self._paths = problem, chain, carried, paths
        self._demand, self.finder = problem.demands[chain.name], PathFinder(problem)

    def through(
        self, node: str, beside: list[list[Detour]] | None = None
    ) -> list[list[Detour]] | FullLink:
        """Each flow's cheapest detour with room, per interval. `beside` are those taken already."""
        candidates = [(detour, detour.arcs()) for detour in self._detours(node)]
        taken: list[list[Detour]] = [[] for _ in range(self._demand.flows)]
        for t in range(self._problem.cycle.intervals):
            crossings = sum((flow[t].arcs() for flow in beside or ()), Counter[Arc]())
            for flow in taken:
                for detour, arcs in candidates:
                    if not any(self._full_links(crossings + arcs, t)):
                        crossings += arcs
                        flow.append(detour)
                        break
                else:
                    return next(self._full_links(crossings + candidates[0][1], t))
        return taken

    def _full_links(self, crossings: Counter[Arc], interval: int) -> Iterator[FullLink]:
        out, back = self._demand.rates_kbps[interval], self._demand.return_kbps[interval]
        for arc in (*crossings, *((target, source) for source, target in crossings)):
            if (capacity := self._problem.arcs[arc].capacity_kbps) is not None:
                spare = capacity - int(self._carried[arc][interval]) - crossings[arc] * out
                if spare < crossings[arc[1], arc[0]] * back:
                    yield FullLink(arc, interval, for_return_traffic=spare >= 0)

    def _detours(self, node: str) -> list[Detour]:
        """Those that are fast enough, the cheapest first."""
        back, onward = (
            [*self.finder.cheapest(node, end, self._paths), self.finder.fastest(node, end)]
            for end in (self._chain.ingress, self._chain.egress)
        )
        limit, processing = self._chain.max_latency_ns, self._problem.processing_ns(self._chain)
        detours = dict.fromkeys(Detour(a.reversed(), b) for a, b in product(back, onward))
        fast_enough = (d for d in detours if limit is None or d.latency_ns + processing <= limit)
        return sorted(fast_enough, key=lambda detour: detour.price)
