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
_ALIKE = 0.002
_FLOAT_MARGIN = 1e-9


@dataclass(frozen=True, slots=True)
class Bound:
    """The bound, and the prices at which it was found."""

    cost: float
    core_price: Array
    """[site, interval]: the dual price of a millicore, scarcity and commitments included."""


def lower_bound(
    data: ProblemData, included: Array, deadline: Deadline, earlier: Bound | None = None
) -> Bound:
    """`included` says for each flow whether the plans to be bounded place it.

    Where the prices of an `earlier` bound still prove about as much, no better ones are sought.
    """
    relaxation, prices = relax(data, included), DualPrices(data, included)

    def relaxed_cost(prices: DualPrices, used: Array) -> float:
        return shortest_paths(data.tables, relaxation, prices.current, used) - prices.rebate()

    def completed(cost: float, price: Array) -> Bound:
        cost += instance_cost(data, included, price, relaxation.weights(data.tables))
        cost += float(metered_fees(data, included, data.tables.rates).sum())
        return Bound(max(0.0, cost * (1 - _FLOAT_MARGIN)), price)

    if earlier:
        recalled = DualPrices(data, included)
        recalled.set_to(earlier.core_price)
        bound = completed(relaxed_cost(recalled, np.zeros_like(prices.current)), recalled.current)
        if abs(bound.cost - earlier.cost) < _ALIKE * earlier.cost:
            return bound

    best, best_price = -np.inf, prices.current
    affordable = _LOOK_UPS // max(1, relaxation.rate.size * data.sites)
    iterations = min(max(affordable, _FEWEST_ITERATIONS), _MOST_ITERATIONS)
    for share in np.geomspace(_FIRST_STEP, _LAST_STEP, iterations):
        used = np.zeros_like(best_price)
        if (cost := relaxed_cost(prices, used)) > best:
            best, best_price = cost, prices.current
        if not prices.adjust(used, share) or deadline.expired():
            break
    return completed(best, best_price)
