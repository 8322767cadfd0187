"""The decisions of a plan as arrays, and the way from them to a layout.

The first instances stand for the points: each stays at its own, and ingress and egress stops
use them. So every hop joins two instances, with no special case for the ends.
"""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array, sum_by
from sfcplan.model.billing import best_commitments
from sfcplan.model.plan import Flow, Instance, Layout, Unplaced
from sfcplan.model.units import to_cores
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.rules import sizes
from sfcplan.solvers.core.tables import CPU, NONE, Rates


class Embedding(NamedTuple):
    """A column is an interval. The paper's algorithms also work on one column at a time."""

    instance: Array  # [stop]; NONE for the functions of a flow that is not placed
    site: Array  # [instance, column]
    choice: Array  # [hop, column]: which of its candidate paths it takes
    carried: Array  # [arc, column]

    def copy(self) -> "Embedding":
        return Embedding(*(array.copy() for array in self))


class Sizing(NamedTuple):
    """What follows from the instance graph alone. Unused instances have function NONE."""

    function: Array  # [instance]
    held: Array  # [instance, column]: millicores


def empty_embedding(data: ProblemData, columns: int, instances: int) -> Embedding:
    flows, stops = data.tables.flows, len(data.tables.stops)
    instance = np.full(stops, NONE, np.int64)
    instance[flows["ingress"]], instance[flows["egress"]] = flows["source"], flows["target"]
    site = np.zeros((data.points + instances, columns), np.int32)
    site[: data.points] = np.arange(data.points)[:, None]
    carried = np.zeros((len(data.network.arcs), columns), np.int64)
    return Embedding(instance, site, np.zeros((stops, columns), np.int8), carried)


def placed_flows(data: ProblemData, embedding: Embedding) -> Array:
    """[flow]: whether it is placed."""
    placed: Array = embedding.instance[data.tables.flows["ingress"] + 1] != NONE
    return placed


def placed_hops(data: ProblemData, embedding: Embedding) -> Array:
    is_hop = placed_flows(data, embedding)[data.tables.stops["flow"]]
    is_hop[data.tables.flows["egress"]] = False
    return np.flatnonzero(is_hop)


def size_instances(data: ProblemData, embedding: Embedding, rates: Rates) -> Sizing:
    """The rates may have other columns than the embedding."""
    served = embedding.instance >= data.points
    stops, instances = data.tables.stops[served], embedding.instance[served]
    function = np.full(len(embedding.site), NONE)
    function[instances] = stops["function"]
    load = sum_by(instances, rates.load[stops["flow"]], len(function))
    used = function != NONE
    held = np.zeros_like(load)
    held[used] = sizes(data.tables, function[used], load[used])
    return Sizing(function, held)


def free_room(data: ProblemData, embedding: Embedding, sizing: Sizing) -> Array:
    """[site, 1, resource]: what an embedding of one column leaves."""
    used = sizing.function != NONE
    needs = data.tables.needs[sizing.function[used]]
    needs[:, CPU] = sizing.held[used, 0]
    free: Array = data.tables.supply - sum_by(embedding.site[used, 0], needs, data.sites)
    return free[:, None]


def chosen_paths(data: ProblemData, embedding: Embedding, hops: Array) -> Array:
    """The path of each of these hops, as [hop, column]."""
    ends = embedding.site[embedding.instance[hops]], embedding.site[embedding.instance[hops + 1]]
    path: Array = data.tables.first_path[ends] + embedding.choice[hops]
    return path


def to_layout(data: ProblemData, embedding: Embedding) -> Layout:
    """Its unplaced chains have no reasons yet."""
    problem = data.problem
    sizing = size_instances(data, embedding, data.tables.rates)
    served = embedding.instance[embedding.instance >= data.points]
    numbers = list(dict.fromkeys(served.tolist()))
    site_names, rows = list(problem.sites), sizing.function[numbers]
    functions = [data.functions[row][0] for row in rows.tolist()]
    serials = {function: count() for function in problem.functions}
    names = [f"{function}-{next(serials[function])}" for function in functions]
    size_rows = sizing.held[numbers] - data.tables.functions["overhead"][rows, None]
    site_name, cores = site_names.__getitem__, cache(to_cores)
    instances = [
        Instance(name, function, tuple(map(site_name, sites)), tuple(map(cores, size)))
        for name, function, sites, size in zip(
            names, functions, embedding.site[numbers].tolist(), size_rows.tolist(), strict=True
        )
    ]
    instances.sort(key=lambda instance: (instance.function, len(instance.name), instance.name))
    name_of = dict(zip(numbers, names, strict=True))
    flows, paths = _flows_and_paths(data, embedding, name_of)
    placed = Counter(flow.chain for flow in flows)
    return Layout(
        commitments=best_commitments(problem, instances),
        instances=tuple(instances),
        flows=flows,
        paths=paths,
        unplaced=tuple(Unplaced(name, "") for name in problem.chains if name not in placed),
    )


def _flows_and_paths(
    data: ProblemData, embedding: Embedding, name_of: Mapping[int, str]
) -> tuple[tuple[Flow, ...], tuple[tuple[str, ...], ...]]:
    path = chosen_paths(data, embedding, placed_hops(data, embedding))
    taken, position = np.unique(path, return_inverse=True)
    index_of: dict[tuple[str, ...], int] = {}
    indices = [index_of.setdefault(data.network.path_nodes[p], len(index_of)) for p in taken]
    hops = np.array(indices, np.int64)[position.reshape(path.shape)]
    instance = embedding.instance.tolist()
    shared: dict[tuple[int, ...], tuple[int, ...]] = {}  # most routes repeat, so keep each once
    flows, row = [], 0
    placed = data.tables.flows[placed_flows(data, embedding)]
    for chain, ingress, egress, standby in placed[
        ["chain", "ingress", "egress", "standby"]
    ].tolist():
        routes = zip(*hops[row : row + egress - ingress].tolist(), strict=True)
        row += egress - ingress
        names = tuple(name_of[number] for number in instance[ingress + 1 : egress])
        routes_once = tuple(shared.setdefault(route, route) for route in routes)
        flows.append(Flow(data.chains[chain].name, names, routes_once, standby))
    return tuple(flows), tuple(index_of)
