"""Finds the sites that each stop could use, and the chains that could not be placed even alone."""

from collections import Counter
from dataclasses import dataclass
from functools import cache

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.common.text import cores_text, quantity
from sfcplan.model.plan import Unplaced
from sfcplan.model.problem import Chain, Problem
from sfcplan.model.units import MILLICORES
from sfcplan.solvers.core.paths import PathFinder


@dataclass(frozen=True, slots=True)
class Presolved:
    """What can be said of each chain before any is placed."""

    eligible: dict[str, Array]
    """For each chain that is worth trying, [function, site]: open, allowed and near enough."""
    hopeless: tuple[Unplaced, ...]


def presolve(problem: Problem, finder: PathFinder) -> Presolved:
    sites, eligible, hopeless = _Sites(problem, finder), {}, []
    for chain in problem.chains.values():
        usable = sites.for_chain(chain)
        if reason := sites.why_hopeless(chain, usable):
            hopeless.append(Unplaced(chain.name, reason))
        else:
            eligible[chain.name] = usable
    return Presolved(eligible, tuple(hopeless))


def least_millicores(problem: Problem, chain: Chain, interval: int | None = None) -> int:
    """Alone, the chain holds at least so many, in this interval or else at its peak."""
    demand, total = problem.demands[chain.name], 0
    load = demand.flows * (
        max(demand.loads_kbps) if interval is None else demand.loads_kbps[interval]
    )
    for name, visits in Counter(chain.functions).items():
        function = problem.functions[name]
        total += function.millicores_needed(load * visits * (1 + chain.standby))
        total += function.overhead_millicores
    return total


class _Sites:
    """Each array has an entry for each site."""

    def __init__(self, problem: Problem, finder: PathFinder) -> None:
        self._problem, self._sites = problem, list(problem.sites.values())
        self._millicores = np.array([site.usable_cores * MILLICORES for site in self._sites])
        reach = [finder.latencies_ns(site.node) for site in self._sites]
        self._latency = cache(lambda node: np.array([far.get(node, np.inf) for far in reach]))
        self._selected = cache(self._select)
        self._hosts = cache(lambda names: np.array([self._for_function(name) for name in names]))

    def for_chain(self, chain: Chain) -> Array:
        via = self._via(chain)
        near = via < np.inf if chain.max_latency_ns is None else via <= chain.max_latency_ns
        usable: Array = self._hosts(chain.functions) & near
        return usable

    def why_hopeless(self, chain: Chain, usable: Array) -> str | None:
        choices = usable.sum(axis=1).tolist()
        if not min(choices):
            return self._why_no_site(chain, chain.functions[choices.index(0)])
        if chain.standby and min(choices) == 1:
            scarce = choices.index(1)
            only = self._sites[usable[scarce].argmax()].name
            name = chain.functions[scarce]
            return f"its standby needs a second site, and {name} may use only {only}"
        needed = least_millicores(self._problem, chain)
        if needed > (offered := int(self._millicores @ usable.any(axis=0))):
            return (
                f"needs {cores_text(needed / MILLICORES)} cores at its peak; "
                f"the sites it may use have {offered // MILLICORES:,}"
            )
        return None

    def _select(self, allowed: tuple[str, ...] | None) -> Array:
        return np.array([allowed is None or site.name in allowed for site in self._sites], np.bool_)

    def _for_function(self, name: str) -> Array:
        has_room = [not self._lack(name, site) for site in range(len(self._sites))]
        return np.logical_and(self._selected(self._problem.functions[name].allowed_sites), has_room)

    def _lack(self, name: str, site: int) -> str | None:
        """What the smallest instance of a function needs, and the empty site has too little of."""
        function, limits = self._problem.functions[name], dict(self._sites[site].resources)
        least = function.millicores_needed(0) + function.overhead_millicores
        if least > self._millicores[site]:
            return f"{cores_text(least / MILLICORES)} cores"
        for resource, amount in function.resources:
            if amount > limits.get(resource, amount):
                return f"{quantity(amount / 1000)} of {resource}"
        return None

    def _via(self, chain: Chain) -> Array:
        """The least latency of the chain through each open site that its selector matches."""
        links = self._latency(chain.ingress) + self._latency(chain.egress)
        is_open = self._selected(chain.allowed_sites) & (self._millicores > 0)
        return np.where(is_open, links + self._problem.processing_ns(chain), np.inf)

    def _why_no_site(self, chain: Chain, name: str) -> str:
        selected = self._selected(chain.allowed_sites)
        if not selected.any():
            return f"its siteSelector matches none of the {len(self._sites)} sites"
        allowed = selected & self._selected(self._problem.functions[name].allowed_sites)
        if not allowed.any():
            return (
                f"the siteSelector of {name} matches none of the {selected.sum()} sites it may use"
            )
        if not self._millicores[allowed].any():
            return f"every site it may use ({allowed.sum()}) is cordoned or has no cores"
        if not (hosts := allowed & self._for_function(name)).any():
            lack = self._lack(name, int((self._millicores * allowed).argmax()))
            return f"no site it may use can hold an instance of {name}, which needs {lack}"
        via = np.where(hosts, self._via(chain), np.inf)
        if chain.max_latency_ns is None or via.min() == np.inf:
            return f"no links join {chain.ingress} and {chain.egress} to a site it may use"
        processing = self._problem.processing_ns(chain)
        return (
            f"needs {chain.max_latency_ns / 1e6:g} ms; the nearest allowed site, "
            f"{self._sites[via.argmin()].name}, gives {via.min() / 1e6:g} ms"
        ) + (f", with {processing / 1e6:g} ms in its functions" if processing else "")
