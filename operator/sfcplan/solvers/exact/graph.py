"""The instance graph as the integer program sees it: what may go where, and what it weighs."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.model.units import MILLICORES
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.embedding import Embedding, placed_flows, placed_hops, size_instances
from sfcplan.solvers.core.evaluation import licence_fees, metered_fees
from sfcplan.solvers.core.tables import CPU


@dataclass(frozen=True, slots=True)
class Graph:
    """SRCBA's instances and the virtual links between them."""

    sites: dict[int, list[int]]
    """For each instance, the sites that all of its flows may use and that could ever hold it."""
    cores: Array
    """[instance, interval]: the ceiling in (3) and (9)."""
    move_cost: Array
    """[instance]"""
    links: dict[tuple[int, int], list[int]]
    """The virtual links: for two instances, the hops from the one to the other."""
    fees: Array
    """[interval]: the same wherever the instances are."""


def instance_graph(data: ProblemData, embedding: Embedding) -> Graph:
    tables, instance = data.tables, embedding.instance
    sizing, placed = size_instances(data, embedding, tables.rates), placed_flows(data, embedding)
    served = np.flatnonzero(instance >= data.points)
    allowed = sizing.held.min(axis=1)[:, None] <= tables.supply[:, CPU]
    np.logical_and.at(allowed, instance[served], tables.eligible[served])
    links = defaultdict(list)
    for hop in placed_hops(data, embedding).tolist():
        # A chain may name a function twice in a row, and stay in one instance for both.
        if instance[hop] != instance[hop + 1]:
            links[int(instance[hop]), int(instance[hop + 1])].append(hop)
    numbers = np.unique(instance[served]).tolist()
    move_cost = np.zeros(len(allowed))
    move_cost[numbers] = tables.functions["move_cost"][sizing.function[numbers]]
    return Graph(
        sites={number: np.flatnonzero(allowed[number]).tolist() for number in numbers},
        cores=sizing.held // MILLICORES,
        move_cost=move_cost,
        links=dict(links),
        fees=licence_fees(data, sizing) + metered_fees(data, placed, tables.rates),
    )
