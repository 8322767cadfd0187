"""Gives each hop of a flow the cheapest candidate path that has room and is fast enough."""

import math

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.embedding import Embedding
from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.core.tables import NONE, Tables


@inlined
def hops_of(tables: Tables, flow: int) -> range:
    return range(tables.flows[flow].ingress, tables.flows[flow].egress)


@inlined
def stops_of(tables: Tables, flow: int) -> range:
    """Those at a function."""
    return range(tables.flows[flow].ingress + 1, tables.flows[flow].egress)


@inlined
def hop_ends(embedding: Embedding, hop: int, column: int) -> tuple[int, int]:
    site, instance = embedding.site, embedding.instance
    return site[instance[hop], column], site[instance[hop + 1], column]


@inlined
def open_path(tables: Tables, carried: Array, path: int, flow: int, column: int, slack: int) -> int:
    """From `path` on, the first candidate with room for the flow and a delay within `slack`."""
    while True:
        candidate = tables.paths[path]
        fits = candidate.delay <= slack
        for index in range(candidate.first_arc, candidate.end_arc):
            arc = tables.path_arcs[index]
            fits &= carried[arc, column] + tables.rates.load[flow, column] <= tables.capacity[arc]
        if fits:
            return path
        if candidate.is_last:
            return NONE
        path += 1


@step
def carry(tables: Tables, embedding: Embedding, hops: range, column: int, sign: int) -> None:
    """Puts some hops of a flow on their chosen paths, or with a negative sign takes them off."""
    for hop in hops:
        cheapest = tables.first_path[hop_ends(embedding, hop, column)]
        path = tables.paths[cheapest + embedding.choice[hop, column]]
        rate = sign * tables.rates.load[tables.stops[hop].flow, column]
        for index in range(path.first_arc, path.end_arc):
            embedding.carried[tables.path_arcs[index], column] += rate


@step
def route(tables: Tables, embedding: Embedding, flow: int, column: int) -> float:
    """Returns the cost above the cheapest paths', or infinity with nothing carried."""
    slack, surcharge = tables.flows[flow].max_latency, 0.0
    for hop in hops_of(tables, flow):
        slack -= tables.latency[hop_ends(embedding, hop, column)]
    for hop in hops_of(tables, flow):
        cheapest = tables.first_path[hop_ends(embedding, hop, column)]
        path = open_path(tables, embedding.carried, cheapest, flow, column, slack)
        if path == NONE:
            carry(tables, embedding, range(tables.flows[flow].ingress, hop), column, -1)
            return math.inf
        embedding.choice[hop, column] = path - cheapest
        carry(tables, embedding, range(hop, hop + 1), column, 1)
        slack -= tables.paths[path].delay
        surcharge += tables.paths[path].surcharge
    return float(surcharge * tables.rates.load[flow, column])
