"""A cost that no valid plan can go below, and the core prices that prove it.

Any plan costs at least what its cores and hops cost at the dual prices, less their rebate. With
fractional instances and free moves, the least such cost is a shortest path for each flow and
interval. Whole instances and their fees come on top, at the least price that a core has anywhere.
Any dual prices give a valid bound; the best found is kept.
"""

from dataclasses import dataclass

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.bound.cutting_stock import instance_cost
from sfcplan.solvers.bound.duals import DualPrices
from sfcplan.solvers.bound.relaxation import relax, shortest_paths
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.core.evaluation import metered_fees

_FEWEST_ITERATIONS, _MOST_ITERATIONS = 50, 120
_LOOK_UPS = 10**9  # between those, as many as this allows
_FIRST_STEP, _LAST_STEP = 0.2, 0.001  # as shares of a price
_FLOAT_MARGIN = 1e-9


@dataclass(frozen=True, slots=True)
class Bound:
    """The bound, and the prices at which it was found."""

    cost: float
    core_price: Array
    """[site, interval]: the dual price of a millicore, scarcity and commitments included."""


def lower_bound(data: ProblemData, included: Array, deadline: Deadline) -> Bound:
    """`included` says for each flow whether the plans to be bounded place it."""
    relaxation, prices = relax(data, included), DualPrices(data, included)
    best, best_price = -np.inf, prices.current
    affordable = _LOOK_UPS // max(1, relaxation.rate.size * data.sites)
    iterations = min(max(affordable, _FEWEST_ITERATIONS), _MOST_ITERATIONS)
    for share in np.geomspace(_FIRST_STEP, _LAST_STEP, iterations):
        price, used = prices.current, np.zeros_like(prices.current)
        cost = shortest_paths(data.tables, relaxation, price, used) - prices.rebate()
        if cost > best:
            best, best_price = cost, price
        if not prices.adjust(used, share) or deadline.expired():
            break
    best += instance_cost(data, included, best_price, relaxation.weights(data.tables))
    best += float(metered_fees(data, included, data.tables.rates).sum())
    return Bound(max(0.0, best * (1 - _FLOAT_MARGIN)), best_price)
