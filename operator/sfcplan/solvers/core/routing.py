"""Gives each hop of a flow the cheapest candidate path that has room and is fast enough."""

import math

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import NONE, Tables
from sfcplan.solvers.core.embedding import Embedding
from sfcplan.solvers.core.jit import inlined, step


@inlined
def hop_ends(embedding: Embedding, hop: int, column: int) -> tuple[int, int]:
    site, instance = embedding.site, embedding.instance
    return site[instance[hop], column], site[instance[hop + 1], column]


@inlined
def open_path(tables: Tables, carried: Array, path: int, column: int, rate: int, slack: int) -> int:
    """From `path` on, the first candidate with room for the rate and a delay within `slack`."""
    while True:
        candidate = tables.paths[path]
        fits = candidate.delay <= slack
        for index in range(candidate.first_arc, candidate.end_arc):
            arc = tables.path_arcs[index]
            fits &= carried[arc, column] + rate <= tables.capacity[arc]
        if fits:
            return path
        if candidate.is_last:
            return NONE
        path += 1


@step
def carry(
    tables: Tables, embedding: Embedding, first: int, end: int, column: int, rate: int
) -> None:
    """Adds a rate to the paths that a range of hops has chosen. A negative one takes it off."""
    for hop in range(first, end):
        source, target = hop_ends(embedding, hop, column)
        path = tables.paths[tables.first_path[source, target] + embedding.choice[hop, column]]
        for index in range(path.first_arc, path.end_arc):
            embedding.carried[tables.path_arcs[index], column] += rate


@step
def route(tables: Tables, embedding: Embedding, flow: int, column: int, rate: int) -> float:
    """Returns the cost above the cheapest paths', or infinity with nothing carried."""
    record = tables.flows[flow]
    first, end = record.ingress, record.egress
    slack = record.max_latency
    for hop in range(first, end):
        slack -= tables.latency[hop_ends(embedding, hop, column)]
    surcharge = 0.0
    for hop in range(first, end):
        cheapest = tables.first_path[hop_ends(embedding, hop, column)]
        path = open_path(tables, embedding.carried, cheapest, column, rate, slack)
        if path == NONE:
            carry(tables, embedding, first, hop, column, -rate)
            return math.inf
        embedding.choice[hop, column] = path - cheapest
        carry(tables, embedding, hop, hop + 1, column, rate)
        slack -= tables.paths[path].delay
        surcharge += tables.paths[path].surcharge
    return surcharge * rate
