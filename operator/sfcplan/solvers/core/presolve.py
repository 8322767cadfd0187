"""Finds the sites that each chain could use, and the chains that could not be placed even alone."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sfcplan.model.plan import Unplaced
from sfcplan.model.problem import Chain, Problem, Site
from sfcplan.model.units import ceil_div
from sfcplan.solvers.core.paths import PathFinder


@dataclass(frozen=True, slots=True)
class Presolved:
    """What can be said of each chain before any is placed."""

    eligible: dict[str, NDArray[np.bool_]]
    """For each chain that is worth trying, whether each site is open, allowed and near enough."""
    hopeless: tuple[Unplaced, ...]


def presolve(problem: Problem, finder: PathFinder) -> Presolved:
    sites = list(problem.sites.values())
    cores = np.array([site.usable_cores for site in sites])
    reach = [finder.latencies_ns(site.node) for site in sites]
    latency = {node: np.array([far.get(node, np.inf) for far in reach]) for node in problem.nodes}
    selections = {
        allowed: np.array([allowed is None or site.name in allowed for site in sites], np.bool_)
        for allowed in {chain.allowed_sites for chain in problem.chains.values()}
    }
    eligible, hopeless = {}, []
    for chain in problem.chains.values():
        selected = selections[chain.allowed_sites]
        via = np.where(
            selected & (cores > 0), latency[chain.ingress] + latency[chain.egress], np.inf
        )
        near = via < np.inf if chain.max_latency_ns is None else via <= chain.max_latency_ns
        needed, offered = least_cores(problem, chain), int(cores[near].sum())
        if needed <= offered:
            eligible[chain.name] = near
        elif offered:
            reason = f"needs {needed:,} cores at its peak; the sites it may use have {offered:,}"
            hopeless.append(Unplaced(chain.name, reason))
        else:
            hopeless.append(Unplaced(chain.name, _why_no_site(chain, sites, selected, via)))
    return Presolved(eligible, tuple(hopeless))


def least_cores(problem: Problem, chain: Chain, interval: int | None = None) -> int:
    """No plan runs the chain on fewer cores, in this interval or else at its peak."""
    demand = problem.demands[chain.name]
    rates = demand.rates_kbps
    load = demand.flows * (max(rates) if interval is None else rates[interval])
    return sum(
        max(1, ceil_div(load * chain.functions.count(name) * each.cores, each.capacity_kbps))
        for name in set(chain.functions)
        for each in [problem.functions[name]]
    )


def _why_no_site(
    chain: Chain, sites: list[Site], selected: NDArray[np.bool_], via: NDArray[np.float64]
) -> str:
    if not selected.any():
        return f"its siteSelector matches none of the {len(sites)} sites"
    if not any(site.usable_cores for site, chosen in zip(sites, selected, strict=True) if chosen):
        return f"every site it may use ({selected.sum()}) is cordoned or has no cores"
    if chain.max_latency_ns is None or via.min() == np.inf:
        return f"no links join {chain.ingress} and {chain.egress} to a site it may use"
    return (
        f"needs {chain.max_latency_ns / 1e6:g} ms; the nearest allowed site, "
        f"{sites[via.argmin()].name}, gives {via.min() / 1e6:g} ms"
    )
