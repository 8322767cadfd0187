"""What an embedding of one column would use under each of several states of the traffic."""

from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array, sum_by
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.embedding import Embedding, hop_paths, placed_hops


class Evaluation(NamedTuple):
    cores: Array  # [site, state]
    bandwidth: Array  # [state]: what it costs for the length of one interval
    fits: Array  # [state]: whether no site and no link is overfull
    carried: Array  # [arc, state]


def evaluate(data: ProblemData, embedding: Embedding, rate: Array, cores: Array) -> Evaluation:
    """`rate` is [flow, state], and `cores` is what those rates need, as [instance, state]."""
    tables = data.tables
    hops = placed_hops(data, embedding)
    flow = tables.stops["flow"][hops]
    path, price = hop_paths(data, embedding, hops)
    used = sum_by(embedding.site[:, 0], cores, data.points)[: len(data.site_cores)]
    fits = np.asarray((used <= data.site_cores[:, None]).all(axis=0))
    carried = np.zeros((0, rate.shape[1]), np.int64)
    if len(tables.capacity):
        per_path = sum_by(path[:, 0], rate[flow], len(tables.paths))
        lengths = tables.paths["end_arc"] - tables.paths["first_arc"]
        carried = sum_by(tables.path_arcs, per_path.repeat(lengths, axis=0), len(tables.capacity))
        fits &= (carried <= tables.capacity[:, None]).all(axis=0)
    return Evaluation(used, np.bincount(flow, price[:, 0], len(rate)) @ rate, fits, carried)
