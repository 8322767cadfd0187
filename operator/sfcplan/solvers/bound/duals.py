"""Prices for each site's cores in each interval that stand in for capacities and commitments.

A price is a base plus a scarcity. The base is the reserved price; at a committed site it may be
shifted between intervals, if none exceeds the on-demand price and the cycle's sum does not grow.
It may also be lower, which is made up for on the cores that every plan must pay for.

The scarcity is any amount, and is paid back on the site's whole capacity. So whatever cores a
plan uses, these prices less the rebate never come to more than its real bill.
"""

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.model.units import MILLICORES
from sfcplan.solvers.bound.first_machines import FirstMachines
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.tables import CPU

_BISECTIONS = 24


class DualPrices:
    """The multipliers of the Lagrangian relaxation, per millicore."""

    def __init__(self, data: ProblemData, included: Array) -> None:
        sites = data.problem.sites.values()
        self._capacity = data.tables.supply[:, [CPU]]
        self._bought = np.array([site.committed_cores * MILLICORES for site in sites])
        self._machine = np.array([site.machine_cores * MILLICORES for site in sites])
        self._first_machines = FirstMachines(data, included)
        self._mean_price = data.core_price.mean()
        self._per_cycle = data.core_price * data.intervals
        on_demand = data.per_millicore(
            [np.inf if site.on_demand_price is None else site.on_demand_price for site in sites]
        )
        committed = np.array([site.committed for site in sites])
        self._ceiling = np.where(committed, on_demand, data.core_price)
        self._adjustable = committed | (self._machine > MILLICORES)
        self._base = self._project(np.repeat(data.core_price[:, None], data.intervals, axis=1))
        self._scarcity = np.zeros_like(self._base)
        self._base_ascent, self._scarcity_ascent = _Ascent(), _Ascent()

    @property
    def current(self) -> Array:
        """[site, interval]"""
        return self._base + self._scarcity

    def set_to(self, price: Array) -> None:
        """Or as near as the rule above allows."""
        reserved = self._per_cycle[:, None] / price.shape[1]
        self._base = self._project(np.where(self._adjustable[:, None], price, reserved))
        self._scarcity = np.maximum(0, price - self._base)

    def rebate(self) -> float:
        """Negative where cores that any plan pays for cost more than the base prices charge."""
        unclaimed = self._bought * (self._per_cycle - self._base.sum(axis=1))
        idle = self._idle_machine()
        unclaimed += idle * self._first_machines.cheapest(idle)
        return float((self._scarcity * self._capacity).sum() - unclaimed.sum())

    def adjust(self, used: Array, share: float) -> bool:
        """One step of subgradient ascent: dearer where demand is high. False if none is needed."""
        size = share * self._mean_price
        # Both gradients are projected, so that no step is spent on a price that cannot move.
        excess = used - self._capacity
        excess[(self._scarcity == 0) & (excess < 0)] = 0
        occupied = self._first_machines.cheapest(self._idle_machine())
        paid = np.maximum(self._bought, occupied * self._machine)
        above_bought = (used - paid[:, None]) * self._adjustable[:, None]
        probe = size / max(MILLICORES, np.abs(above_bought).max())
        if not probe:
            return False
        pull = (self._project(self._base + probe * above_bought) - self._base) / probe
        # A core that saves egress can be worth many times its rent, so steps grow with its worth.
        stride = np.maximum(size, share * self._scarcity)
        self._scarcity = np.maximum(
            0, self._scarcity + stride * self._scarcity_ascent.along(excess)
        )
        self._base = self._project(self._base + size * self._base_ascent.along(pull))
        return bool(excess.any() or pull.any())

    def _idle_machine(self) -> Array:
        """[site]: what a first machine for the whole cycle costs beyond its cores' base prices."""
        rent = np.minimum(self._per_cycle, self._ceiling * self._base.shape[1])
        idle: Array = (self._bought == 0) * self._machine * (rent - self._base.sum(axis=1))
        return idle

    def _project(self, base: Array) -> Array:
        """The nearest base prices that keep to the rule above."""
        rows = base[self._adjustable]
        if not len(rows):
            return base
        ceiling, budget = self._ceiling[self._adjustable, None], self._per_cycle[self._adjustable]
        low, high = np.zeros(len(rows)), np.maximum(rows.max(axis=1), 0)
        for _ in range(_BISECTIONS):
            cut = (low + high) / 2
            over = np.minimum(np.maximum(rows - cut[:, None], 0), ceiling).sum(axis=1) > budget
            low, high = np.where(over, cut, low), np.where(over, high, cut)
        projected = base.copy()
        projected[self._adjustable] = np.clip(rows - high[:, None], 0, ceiling)
        return projected


class _Ascent:
    """Turns subgradients, which jump, into steady directions of about unit length."""

    def __init__(self) -> None:
        self._mean: Array = np.zeros(1)
        self._square: Array = np.zeros(1)

    def along(self, gradient: Array) -> Array:
        # Traffic hops between sites at the least nudge, which drowns what all have in common.
        # So their sum is followed as a further row.
        rows = np.vstack([gradient, gradient.sum(axis=0)])
        self._mean = 0.5 * self._mean + 0.5 * rows
        self._square = 0.9 * self._square + 0.1 * (rows**2).max(axis=1, keepdims=True)
        scaled = self._mean / np.sqrt(self._square + 1)
        direction: Array = scaled[:-1] + 2 * scaled[-1] * (gradient != 0)
        return direction
