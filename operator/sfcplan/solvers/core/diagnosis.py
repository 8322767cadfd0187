"""Says in numbers why a chain that could run alone has no place beside the others."""

from functools import cache
from typing import Any

import networkx as nx
import numpy as np

from sfcplan.common.arrays import ints
from sfcplan.common.text import counted
from sfcplan.model.plan import Usage
from sfcplan.model.problem import Chain
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.presolve import least_cores
from sfcplan.solvers.core.routing import stops_of


class Diagnosis:
    """What a plan leaves free, held against the chains that it leaves out."""

    def __init__(self, data: ProblemData, usage: Usage) -> None:
        self._problem, self._usage = data.problem, usage
        self._sites = list(data.problem.sites.values())
        self._free = np.array(
            [s.usable_cores - ints(usage.sites[s.name].cores) for s in self._sites]
        )
        self._has_limits = bool(data.network.arcs)
        self._eligible: dict[str, Any] = {
            chain: data.tables.eligible[stops_of(data.tables, flow)].any(axis=0)
            for chain, flow in data.first_flows().items()
        }
        self._spare_kbps = cache(self._find_spare_kbps)

    def cause(self, chain: Chain, *, sized_at_maxima: bool) -> str:
        free = self._free[self._eligible[chain.name]].sum(axis=0)
        needed = np.array([least_cores(self._problem, chain, t) for t in range(len(free))])
        tightest = int((needed - free).argmax())
        cores = (
            f"needs {counted(needed[tightest], 'core')} at {self._problem.cycle.label(tightest)}; "
            f"the sites it may use have {free[tightest]:,} free"
        )
        if needed[tightest] > free[tightest]:
            return cores
        if links := self._link_shortage(chain):
            return links
        if sized_at_maxima:
            return (
                f"{cores}, but SRCBA found no room with every chain at its maximum at once. "
                "Search sizes each interval on its own"
            )
        return f"{cores}, but not in whole instances on paths that have room and are fast enough"

    def _link_shortage(self, chain: Chain) -> str | None:
        if not self._has_limits:
            return None
        demand = self._problem.demands[chain.name]
        sites = zip(self._sites, self._eligible[chain.name], strict=True)
        nodes = frozenset(site.node for site, eligible in sites if eligible)
        egress = frozenset([chain.egress])
        for interval in np.argsort(demand.rates_kbps)[::-1][:3].tolist():
            needed = demand.flows * demand.rates_kbps[interval]
            for way, source, target in (
                (f"from {chain.ingress} to a site it may use", chain.ingress, nodes),
                (f"from a site it may use to {chain.egress}", nodes, chain.egress),
                (f"from {chain.ingress} to {chain.egress}", chain.ingress, egress),
            ):
                if (spare := self._spare_kbps(source, target, interval)) < needed:
                    return (
                        f"needs {needed / 1e3:,g} Mbit/s {way} at "
                        f"{self._problem.cycle.label(interval)}; "
                        f"the links have {spare / 1e3:,g} Mbit/s free"
                    )
        return None

    def _find_spare_kbps(
        self, source: str | frozenset[str], target: str | frozenset[str], interval: int
    ) -> float:
        """The largest flow that the links still take. One end is a node, the other a set."""
        graph: nx.DiGraph[object] = nx.DiGraph()
        graph.add_nodes_from(self._problem.nodes)
        for link in self._usage.links:
            if link.capacity_kbps is None:
                graph.add_edge(link.source, link.target)
            else:
                spare = link.capacity_kbps - link.load_kbps[interval]
                graph.add_edge(link.source, link.target, capacity=spare)
        if isinstance(source, frozenset):
            graph.add_edges_from((source, node) for node in source)
        if isinstance(target, frozenset):
            graph.add_edges_from((node, target) for node in target)
        try:
            return float(nx.maximum_flow_value(graph, source, target))
        except nx.NetworkXUnbounded:
            return np.inf
