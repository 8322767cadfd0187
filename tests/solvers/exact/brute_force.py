"""The least cost on a plan's instance graph, by trying every site, path and commitment.

It reads the problem's fields and nothing of the solvers or of the appraisal.
"""

import math
from collections import Counter
from itertools import pairwise, product

import networkx as nx
import numpy as np


def least_cost(problem, plan):
    intervals = range(problem.cycle.intervals)
    options = [list(_embeddings(problem, plan, interval)) for interval in intervals]

    def axis(interval, values):
        """One axis for each interval, so that sums run over all sequences of embeddings."""
        return np.reshape(values, [-1 if t == interval else 1 for t in intervals])

    total = sum(axis(t, [cost for _, _, cost in options[t]]) for t in intervals)
    for instance in plan.instances:
        at = [axis(t, [where[instance.name] for where, _, _ in options[t]]) for t in intervals]
        moves = sum(at[t] != at[t - 1] for t in intervals)
        total = total + moves * problem.functions[instance.function].deployment_cost
    for site in problem.sites.values():
        used = [axis(t, [cores[site.name] for _, cores, _ in options[t]]) for t in intervals]
        total = total + _rent(site, used) * problem.cycle.interval_hours
    return total.min()


def _rent(site, used):
    if not site.committed:
        return site.reserved_price * sum(used)
    least = np.inf
    for commitment in range(site.committed_cores, site.cores + 1):
        above = sum(np.maximum(0, cores - commitment) for cores in used)
        extra = above * site.on_demand_price if site.on_demand_price else np.where(above, np.inf, 0)
        least = np.minimum(least, site.reserved_price * commitment * len(used) + extra)
    return least


def _embeddings(problem, plan, interval):
    """Each valid choice of sites, with the cores per site and the least bandwidth cost."""
    rates = [problem.demands[flow.chain].rates_kbps[interval] for flow in plan.flows]
    load = Counter()
    for flow, rate in zip(plan.flows, rates, strict=True):
        for name in flow.instances:
            load[name] += rate
    graph = nx.Graph(link.between for link in problem.links)
    paths = {(a, b): list(nx.all_simple_paths(graph, a, b)) for a in graph for b in graph}
    for sites in product(problem.sites, repeat=len(plan.instances)):
        where, used = {}, Counter()
        for instance, site in zip(plan.instances, sites, strict=True):
            where[instance.name] = site
            used[site] += problem.functions[instance.function].cores_needed(load[instance.name])
        if all(used[name] <= site.cores for name, site in problem.sites.items()):
            ways = [list(_ways(problem, flow, where, paths)) for flow in plan.flows]
            cost = min(
                (_bandwidth(problem, each, rates) for each in product(*ways)), default=np.inf
            )
            if cost < math.inf:
                yield where, used, cost * problem.cycle.interval_hours


def _ways(problem, flow, where, paths):
    """The arcs and the price of each way that keeps the flow's own rules."""
    chain, visited = problem.chains[flow.chain], [where[name] for name in flow.instances]
    if not set(visited) <= set(chain.allowed_sites or problem.sites):
        return
    leaves = (here for here, there in pairwise([*visited, None]) if here != there)
    fees = sum(problem.sites[name].egress_per_gb * 450 for name in leaves)
    nodes = [chain.ingress, *(problem.sites[name].node for name in visited), chain.egress]
    for route in product(*(paths[hop] for hop in pairwise(nodes))):
        arcs = [arc for path in route for arc in pairwise(path)]
        if sum(problem.arcs[arc].latency_ns for arc in arcs) <= (chain.max_latency_ns or math.inf):
            yield arcs, fees + sum(problem.arcs[arc].price for arc in arcs)


def _bandwidth(problem, ways, rates):
    carried, cost = Counter(), 0
    for (arcs, price), rate in zip(ways, rates, strict=True):
        cost += price * rate / 1e6
        for arc in arcs:
            carried[arc] += rate
    fits = all(load <= (problem.arcs[a].capacity_kbps or math.inf) for a, load in carried.items())
    return cost if fits else math.inf
