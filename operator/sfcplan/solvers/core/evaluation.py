"""What an embedding of one column would use under each of several states of the traffic."""

from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array, sum_by
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.embedding import Embedding, Sizing, chosen_paths, placed_hops
from sfcplan.solvers.core.rules import hop_cost
from sfcplan.solvers.core.tables import CPU, Rates


class Evaluation(NamedTuple):
    """An embedding's use of sites and links, state by state."""

    cores: Array  # [site, state]
    bandwidth: Array  # [state]: what it costs for the length of one interval
    fits: Array  # [state]: whether no site and no link is overfull
    carried: Array  # [arc, state]


def evaluate(data: ProblemData, embedding: Embedding, rates: Rates, sizing: Sizing) -> Evaluation:
    """`sizing` is that of these rates. Of the resources, only cores vary with them."""
    tables, hops = data.tables, placed_hops(data, embedding)
    flow, site = tables.stops["flow"][hops], embedding.site[embedding.instance, 0]
    used = sum_by(embedding.site[:, 0], sizing.held, data.points)[: data.sites]
    fits = np.asarray((used <= tables.supply[:, [CPU]]).all(axis=0))
    bandwidth = hop_cost(tables, rates, flow, slice(None), site[hops, None], site[hops + 1, None])
    carried = np.zeros((0, len(fits)), np.int64)
    if tables.flows["routed"].any():
        path = chosen_paths(data, embedding, hops)[:, 0]
        bandwidth += tables.paths["surcharge"][path, None] * rates.load[flow]
    if len(tables.capacity):
        per_path = sum_by(path, rates.load[flow], len(tables.paths))
        lengths = tables.paths["end_arc"] - tables.paths["first_arc"]
        carried = sum_by(tables.path_arcs, per_path.repeat(lengths, axis=0), len(tables.capacity))
        fits &= (carried <= tables.capacity[:, None]).all(axis=0)
    return Evaluation(used, bandwidth.sum(axis=0), fits, carried)
