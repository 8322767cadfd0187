"""The relaxed problem: each flow takes its cheapest way in each interval, alone and for free moves.

A stop is charged for a weight in millicores, such that the weights of any flows that fit one
instance add up to no more than that instance holds.
"""

from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array, sum_by
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.jit import inlined, kernel, step
from sfcplan.solvers.core.tables import NONE, Tables

# The rows of `per_kbps`: the metered traffic each way, then the weight at each function.
_OUT, _BACK, _WEIGHTS = 0, 1, 2


class Relaxation(NamedTuple):
    """Flows that differ only in their volume are one commodity, and take the same path.

    Commodities that differ only in their egress are a group, and share most of the work.
    """

    flow: Array  # [commodity]: one of its flows
    group: Array  # [commodity], in order
    rate: Array  # [commodity, interval]
    per_kbps: Array  # [group, row, interval]: the least among its flows
    distance: Array  # [stage, site]: room for the shortest paths of one group
    parent: Array  # [stage, site]

    def weights(self, tables: Tables) -> Array:
        """[function, interval]: the millicores that the relaxation charges for, at all sites."""
        flows, total = (
            tables.flows[self.flow],
            np.zeros((len(tables.functions), self.rate.shape[1])),
        )
        for stage in range(self.per_kbps.shape[1] - _WEIGHTS):
            long = flows["ingress"] + 1 + stage < flows["egress"]
            weight = self.rate[long] * self.per_kbps[self.group[long], _WEIGHTS + stage]
            functions = tables.stops["function"][flows["ingress"][long] + 1 + stage]
            total += sum_by(functions, weight, len(total))
        return total


def relax(data: ProblemData, included: Array) -> Relaxation:
    tables, chosen = data.tables, np.flatnonzero(included)
    flows, per_kbps = tables.flows[chosen], _per_kbps(tables, chosen)
    # Ratios that agree to three digits are taken together, at the least of them.
    rough = (per_kbps.astype(np.float32).view(np.uint32) + 2**12) >> 13
    groups: dict[tuple[object, ...], int] = {}
    numbers = []
    for ratios, (source, first, end) in zip(
        rough, flows[["source", "ingress", "egress"]].tolist(), strict=True
    ):
        alike = source, tables.eligible[first:end].tobytes(), ratios.tobytes()
        functions = tables.stops["function"][first:end].tobytes()
        numbers.append(groups.setdefault((*alike, functions), len(groups)))
    group = np.array(numbers, np.int64)
    least = np.full((len(groups), *per_kbps.shape[1:]), np.inf)
    np.minimum.at(least, group, per_kbps)
    key = group * data.points + flows["target"]
    _, first, commodity = np.unique(key, return_index=True, return_inverse=True)
    rate, shape = (
        sum_by(commodity, tables.rates.load[chosen], len(first)),
        (per_kbps.shape[1], data.sites),
    )
    return Relaxation(
        chosen[first], group[first], rate, least, np.zeros(shape), np.zeros(shape, np.int64)
    )


def _per_kbps(tables: Tables, chosen: Array) -> Array:
    """[flow, row, interval]. While a flow is idle it costs nothing, so any ratio will do."""
    flows, rates = tables.flows[chosen], tables.rates
    load, lengths = rates.load[chosen], flows["egress"] - flows["ingress"] - 1
    ratios = np.zeros((len(chosen), _WEIGHTS + lengths.max(initial=0), load.shape[1]))
    if len(tables.egress):
        ratios[:, _OUT] = np.where(load, rates.mean_out[chosen] / np.maximum(load, 1), 1)
        ratios[:, _BACK] = rates.mean_back[chosen] / np.maximum(load, 1)
    flow = np.repeat(np.arange(len(chosen)), lengths)
    stage = np.arange(len(flow)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    function = tables.stops["function"][flows["ingress"][flow] + 1 + stage]
    ratios[flow, _WEIGHTS + stage] = _weights_per_kbps(tables, function, load[flow])
    return ratios


def _weights_per_kbps(tables: Tables, function: Array, load: Array) -> Array:
    """[stop, interval]

    An instance holds its overhead, and cores in proportion to its load or else its least size.
    What does not follow the load is shared out by the load in the function's busiest interval.
    """
    records = tables.functions[:, None]
    total = sum_by(function, load, len(records))
    fullest = np.minimum(records["capacity"], total.max(axis=1, keepdims=True, initial=1))
    share = np.take_along_axis(load, total.argmax(axis=1)[function, None], 1) / fullest[function]
    shares = sum_by(function, share, len(records))
    proportional = records["step"] * records["steps_per_kbps"]
    # A least size of one step is left to the cutting-stock bound, which keeps the groups few.
    is_idle = (records["least"] > records["step"]) & (
        records["least"] * shares > proportional * total
    )
    fixed = (records["overhead"] + is_idle * records["least"])[function] * share
    weights: Array = (proportional * ~is_idle)[function] + fixed * (load > 0) / np.maximum(load, 1)
    return weights


@kernel
def shortest_paths(tables: Tables, relaxed: Relaxation, core_price: Array, used: Array) -> float:
    """What the commodities cost at these prices. Adds their weights to `used`."""
    total = 0.0
    for t in range(core_price.shape[1]):
        for commodity in range(len(relaxed.flow)):
            flow, group = tables.flows[relaxed.flow[commodity]], relaxed.group[commodity]
            if not commodity or group != relaxed.group[commodity - 1]:
                _spread(tables, relaxed, commodity, core_price, t)
            last = flow.egress - flow.ingress - 2
            site, least = _best_way_to(tables, relaxed, group, last, flow.target, t)
            total += least * relaxed.rate[commodity, t]
            for stage in range(last, -1, -1):
                weight = relaxed.per_kbps[group, _WEIGHTS + stage, t]
                used[site, t] += relaxed.rate[commodity, t] * weight
                site = relaxed.parent[stage, site]
    return total


@step
def _spread(tables: Tables, relaxed: Relaxation, commodity: int, core_price: Array, t: int) -> None:
    """The least cost of one kbit/s from the group's ingress to each site, stage by stage."""
    flow, group = tables.flows[relaxed.flow[commodity]], relaxed.group[commodity]
    for stage in range(flow.egress - flow.ingress - 1):
        for site in range(len(core_price)):
            if not tables.eligible[flow.ingress + 1 + stage, site]:
                parent, least = NONE, np.inf
            elif stage:
                parent, least = _best_way_to(tables, relaxed, group, stage - 1, site, t)
            else:
                parent, least = NONE, _price(tables, relaxed, group, flow.source, site, t)
            own = core_price[site, t] * relaxed.per_kbps[group, _WEIGHTS + stage, t]
            relaxed.distance[stage, site], relaxed.parent[stage, site] = least + own, parent


@inlined
def _best_way_to(
    tables: Tables, relaxed: Relaxation, group: int, stage: int, point: int, t: int
) -> tuple[int, float]:
    """The site of this stage from which a point is cheapest, and that cost."""
    best, least = 0, np.inf
    for site in range(relaxed.distance.shape[1]):
        through = relaxed.distance[stage, site] + _price(tables, relaxed, group, site, point, t)
        if through < least:
            best, least = site, through
    return best, least


@inlined
def _price(tables: Tables, relaxed: Relaxation, group: int, one: int, other: int, t: int) -> float:
    price: float = tables.price[one, other]
    if len(tables.egress):
        price += tables.egress[one, other] * relaxed.per_kbps[group, _OUT, t]
        price += tables.egress[other, one] * relaxed.per_kbps[group, _BACK, t]
    return price
