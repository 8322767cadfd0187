"""What an embedding of one column would use and cost in each of several states of the traffic."""

from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array, sum_by
from sfcplan.model.units import GB_PER_GBPS_HOUR, KBPS_PER_GBPS
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.embedding import Embedding, Sizing, chosen_paths, placed_hops
from sfcplan.solvers.core.rules import hop_cost, licence_fee
from sfcplan.solvers.core.tables import CPU, NONE, Rates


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
        lengths = tables.paths["end_arc"] - tables.paths["first_arc"]
        carried = np.zeros((len(tables.capacity), len(fits)), np.int64)
        for reverse, rate in enumerate((rates.out, rates.back)):
            per_arc = sum_by(path, rate[flow], len(tables.paths)).repeat(lengths, axis=0)
            carried += sum_by(tables.path_arcs ^ reverse, per_arc, len(carried))
        fits &= (carried <= tables.capacity[:, None]).all(axis=0)
    return Evaluation(used, bandwidth.sum(axis=0), fits, carried)


def licence_fees(data: ProblemData, sizing: Sizing) -> Array:
    """[state]: of all instances, wherever they are."""
    used = sizing.function != NONE
    fees: Array = licence_fee(data.tables.functions[sizing.function[used], None], sizing.held[used])
    return np.asarray(fees.sum(axis=0))


def metered_fees(data: ProblemData, placed: Array, rates: Rates) -> Array:
    """[state]: what the functions charge these flows by volume, wherever they are."""
    functions, hours = data.problem.functions, data.problem.cycle.interval_hours
    per_gb = np.array([sum(functions[f].fees.per_gb for f in c.functions) for c in data.chains])
    per_kbps = per_gb[data.tables.flows["chain"]] * hours * GB_PER_GBPS_HOUR / KBPS_PER_GBPS
    fees: Array = (per_kbps * placed) @ (rates.mean_out + rates.mean_back)
    return fees
