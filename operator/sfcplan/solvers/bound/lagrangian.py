"""A cost that no valid plan can go below, and the core prices that prove it.

Any plan costs at least what its cores and hops cost at the dual prices, less their rebate. With
fractional cores and free moves, the least such cost is a shortest path for each flow and
interval. Rounding up to whole cores comes on top, at the least price that a core has anywhere.
Any dual prices give a valid bound; the best found is kept.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array, sum_by
from sfcplan.solvers.bound.cutting_stock import rounding_cost
from sfcplan.solvers.bound.duals import DualPrices
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.core.jit import kernel, step
from sfcplan.solvers.core.tables import NONE, Tables

_FEWEST_ITERATIONS, _MOST_ITERATIONS = 50, 120
_LOOK_UPS = 10**9  # between those, as many as this allows
_FIRST_STEP, _LAST_STEP = 0.2, 0.001  # as shares of the mean core price
_FLOAT_MARGIN = 1e-9


@dataclass(frozen=True, slots=True)
class Bound:
    """The bound, and the prices at which it was found."""

    cost: float
    core_price: Array
    """[site, interval]: the dual price of a millicore, scarcity and commitments included."""


class _Relaxation(NamedTuple):
    """Flows that differ only in their rates are one commodity, and take the same path."""

    flow: Array  # [commodity]: one of its flows
    rate: Array  # [commodity, interval]
    opens_group: Array  # [commodity]: whether more than the egress differs from the one before
    per_kbps: Array  # [function]: millicores
    distance: Array  # [stage, site]: room for the shortest paths of one group
    parent: Array  # [stage, site]


def lower_bound(data: ProblemData, included: Array, deadline: Deadline) -> Bound:
    """`included` says for each flow whether the plans to be bounded place it."""
    relaxation = _relax(data, included)
    prices = DualPrices(data)
    best, best_price = -np.inf, prices.current
    affordable = _LOOK_UPS // max(1, relaxation.rate.size * data.sites)
    iterations = min(max(affordable, _FEWEST_ITERATIONS), _MOST_ITERATIONS)
    for size in np.geomspace(_FIRST_STEP, _LAST_STEP, iterations) * data.core_price.mean():
        price, used = prices.current, np.zeros_like(prices.current)
        cost = _shortest_paths(data.tables, relaxation, price, used) - prices.rebate()
        if cost > best:
            best, best_price = cost, price
        if not prices.adjust(used, size) or deadline.expired():
            break
    if included.any():
        usable = data.tables.eligible[included[data.tables.stops["flow"]]].any(axis=0)
        best += rounding_cost(data.tables, included, best_price[usable].min(axis=0))
    return Bound(max(0.0, best * (1 - _FLOAT_MARGIN)), best_price)


def _relax(data: ProblemData, included: Array) -> _Relaxation:
    tables = data.tables
    groups: dict[tuple[object, ...], int] = {}
    chosen = np.flatnonzero(included)
    flows = tables.flows[chosen]
    group = []
    for chain, source, ingress, egress in flows[["chain", "source", "ingress", "egress"]].tolist():
        alike = source, data.chains[chain].functions, tables.eligible[ingress:egress].tobytes()
        group.append(groups.setdefault(alike, len(groups)))
    key = np.array(group, np.int64) * data.points + flows["target"]
    keys, first, commodity = np.unique(key, return_index=True, return_inverse=True)
    shape = int((flows["egress"] - flows["ingress"]).max(initial=1)), data.sites
    return _Relaxation(
        flow=chosen[first],
        rate=sum_by(commodity, tables.rates.load[chosen], len(keys)),
        opens_group=np.diff(keys // data.points, prepend=NONE) != 0,
        per_kbps=tables.millicores_per_kbps(),
        distance=np.zeros(shape),
        parent=np.zeros(shape, np.int64),
    )


@kernel
def _shortest_paths(tables: Tables, relaxed: _Relaxation, core_price: Array, used: Array) -> float:
    """What the commodities cost at these prices. Adds their fractional cores to `used`."""
    total = 0.0
    for interval in range(core_price.shape[1]):
        for commodity in range(len(relaxed.flow)):
            flow = tables.flows[relaxed.flow[commodity]]
            if relaxed.opens_group[commodity]:
                _spread(tables, relaxed, relaxed.flow[commodity], core_price, interval)
            last = flow.egress - flow.ingress - 2
            site, least = 0, np.inf
            for other in range(len(core_price)):
                through = relaxed.distance[last, other] + tables.price[other, flow.target]
                if through < least:
                    site, least = other, through
            rate = relaxed.rate[commodity, interval]
            total += least * rate
            for stage in range(last, -1, -1):
                function = tables.stops[flow.ingress + 1 + stage].function
                used[site, interval] += rate * relaxed.per_kbps[function]
                site = relaxed.parent[stage, site]
    return total


@step
def _spread(tables: Tables, relaxed: _Relaxation, number: int, core_price: Array, t: int) -> None:
    """The least cost of one kbit/s from the flow's ingress to each site, stage by stage."""
    flow, sites, distance = tables.flows[number], len(core_price), relaxed.distance
    for stage in range(flow.egress - flow.ingress - 1):
        stop = flow.ingress + 1 + stage
        for site in range(sites):
            least, parent = np.inf if stage else tables.price[flow.source, site], NONE
            for other in range(sites if stage else 0):
                through = distance[stage - 1, other] + tables.price[other, site]
                if through < least:
                    least, parent = through, other
            own = core_price[site, t] * relaxed.per_kbps[tables.stops[stop].function]
            distance[stage, site] = least + own if tables.eligible[stop, site] else np.inf
            relaxed.parent[stage, site] = parent
