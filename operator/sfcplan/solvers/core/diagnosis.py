"""Says in numbers why a chain that could run alone has no place beside the others."""

from functools import cache
from typing import Any

import networkx as nx
import numpy as np

from sfcplan.common.arrays import Array, ints
from sfcplan.common.text import cores_text, quantity
from sfcplan.model.plan import Usage
from sfcplan.model.problem import Chain, Function
from sfcplan.model.units import MILLICORES, to_millicores
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.presolve import least_millicores
from sfcplan.solvers.core.tables import CPU, stops_of


class Diagnosis:
    """What a plan leaves free, held against the chains that it leaves out."""

    def __init__(self, data: ProblemData, usage: Usage) -> None:
        self._problem, self._usage = data.problem, usage
        self._sites = list(data.problem.sites.values())
        held = [[to_millicores(cores) for cores in usage.sites[s.name].held] for s in self._sites]
        self._free = data.tables.supply[:, [CPU]] - held
        self._has_limits = bool(data.network.arcs)
        self._eligible: dict[str, Any] = {
            key.chain: data.tables.eligible[stops_of(data.tables, flow)]
            for flow, key in enumerate(data.flow_keys())
        }
        self._spare_kbps = cache(self._find_spare_kbps)

    def cause(self, chain: Chain, *, sized_at_maxima: bool) -> str:
        free = self._free[self._eligible[chain.name].any(axis=0)].sum(axis=0)
        needed = np.array([least_millicores(self._problem, chain, t) for t in range(len(free))])
        tightest = int((needed - free).argmax())
        wanted, left = (cores_text(each[tightest] / MILLICORES) for each in (needed, free))
        cores = (
            f"needs {wanted} core{'s' * (wanted != '1')} at {self._problem.cycle.label(tightest)}"
            f"{', with its standby' * chain.standby}; the sites it may use have {left} free"
        )
        if needed[tightest] > free[tightest]:
            return cores
        for name, eligible in zip(chain.functions, self._eligible[chain.name], strict=True):
            if shortage := self._instance_shortage(chain, self._problem.functions[name], eligible):
                return shortage
        if links := self._link_shortage(chain):
            return links
        if sized_at_maxima:
            return (
                f"{cores}, but SRCBA found no room with every chain at its maximum at once. "
                "Search sizes each interval on its own"
            )
        return f"{cores}, but not in whole instances on paths that have room and are fast enough"

    def _instance_shortage(self, chain: Chain, function: Function, eligible: Array) -> str | None:
        """Where too few sites have room for one more instance of a function."""
        rate = self._problem.demands[chain.name].loads_kbps
        sizes = ints(map(function.millicores_needed, rate)) + function.overhead_millicores
        room = {f"{cores_text(sizes.max() / MILLICORES)} cores": self._free >= sizes}
        for resource, amount in function.resources:
            room[f"{quantity(amount / 1000)} of {resource}"] = np.array(
                [self._has(site.name, resource, amount) for site in self._sites]
            )
        # Plain cores are told of by the totals, which say more.
        is_plain = not function.resources and not chain.standby and eligible.all()
        for need, has in () if is_plain else room.items():
            sites = has[eligible].sum(axis=0)
            if sites.min() < 1 + chain.standby:
                when, count = self._problem.cycle.label(int(sites.argmin())), int(sites.min())
                where = (
                    "only one site it may use has, and its standby needs a second"
                    if count
                    else "no site it may use has"
                )
                return f"an instance of {function.name} needs {need} free at {when}, which {where}"
        return None

    def _has(self, site: str, resource: str, amount: int) -> list[bool]:
        """Per interval."""
        if (use := self._usage.sites[site].resources.get(resource)) is None:
            return [True] * self._problem.cycle.intervals
        return [(use.limit - held) * 1000 >= amount for held in use.held]

    def _link_shortage(self, chain: Chain) -> str | None:
        if not self._has_limits:
            return None
        demand = self._problem.demands[chain.name]
        sites = zip(self._sites, self._eligible[chain.name].any(axis=0), strict=True)
        nodes = frozenset(site.node for site, eligible in sites if eligible)
        ways = (
            (demand.rates_kbps, chain.ingress, chain.egress),
            (demand.return_kbps, chain.egress, chain.ingress),
        )
        for rates, start, end in ways:
            for interval in np.argsort(rates)[::-1][:3].tolist():
                needed = demand.flows * (1 + chain.standby) * rates[interval]
                for way, source, target in (
                    (f"from {start} to a site it may use", start, nodes),
                    (f"from a site it may use to {end}", nodes, end),
                    (f"from {start} to {end}", start, frozenset([end])),
                ):
                    if needed and (spare := self._spare_kbps(source, target, interval)) < needed:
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
