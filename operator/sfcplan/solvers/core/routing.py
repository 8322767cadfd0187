"""Gives each hop of a flow the cheapest candidate path that has room and is fast enough."""

import math

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.embedding import Embedding
from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.core.tables import NONE, Tables, hops_of


@inlined
def hop_ends(embedding: Embedding, hop: int, column: int) -> tuple[int, int]:
    site, instance = embedding.site, embedding.instance
    return site[instance[hop], column], site[instance[hop + 1], column]


@inlined
def open_path(tables: Tables, carried: Array, path: int, flow: int, column: int, slack: int) -> int:
    """From `path` on, the first candidate with room for the flow and a delay within `slack`."""
    out, back = tables.rates.out[flow, column], tables.rates.back[flow, column]
    while True:
        candidate = tables.paths[path]
        fits = candidate.delay <= slack
        for index in range(candidate.first_arc, candidate.end_arc):
            arc = tables.path_arcs[index]
            fullest = max(carried[arc, column] + out, carried[arc ^ 1, column] + back)
            fits &= fullest <= tables.capacity[arc]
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
        for index in range(path.first_arc, path.end_arc):
            arc, flow = tables.path_arcs[index], tables.stops[hop].flow
            embedding.carried[arc, column] += sign * tables.rates.out[flow, column]
            embedding.carried[arc ^ 1, column] += sign * tables.rates.back[flow, column]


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
