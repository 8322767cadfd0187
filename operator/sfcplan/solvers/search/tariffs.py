"""The price of cores at each stage of the search.

A real bill has corners: cores are free up to the commitment, and not to be had beyond the
capacity. A local search sticks at corners, as no single move may cross one. So they are rounded
at first, which gives each scarce core a market price, and sharpened as the search cools.
"""

from collections.abc import Mapping

import numpy as np

from sfcplan.common.arrays import Array, ints
from sfcplan.model.billing import best_commitment, hourly_rent
from sfcplan.model.units import MILLICORES
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.tables import CPU
from sfcplan.solvers.search.kernels.worker import TARIFF

_SOFTNESS = 2.0
"""At most so many cores, times the square root of a site's peak."""
_PRESSURE = 0.8
"""At most this share of a committed site's bill is charged at the bound's prices instead."""
_WALLS = (0.6, 0.35, 0.2)
"""The last free core's added price, in mean core prices. None suits all, so runs take turns."""
_AT_ONCE = 1e12


class Tariffs:
    """Makes the table of prices for a round of the search, as [site, interval]."""

    def __init__(self, data: ProblemData, dual_price: Array, run: int) -> None:
        self._data, self._dual_price = data, dual_price
        self._wall = _WALLS[run % len(_WALLS)] * dual_price.mean()
        self._sites = list(data.problem.sites.values())
        self._committed = np.array([site.committed for site in self._sites])
        self._bought = np.array([site.committed_cores * MILLICORES for site in self._sites])
        self.machine = np.array([site.machine_cores * MILLICORES for site in self._sites])
        grain = np.gcd.reduce([*data.tables.functions["step"], *data.tables.functions["overhead"]])
        self.is_rounded = grain % self.machine > 0
        on_demand = [
            np.inf if s.on_demand_price is None else s.on_demand_price for s in self._sites
        ]
        # Dearer than a whole cycle's commitment, a core would be committed instead.
        self._on_demand = np.minimum(
            data.per_millicore(on_demand), data.core_price * data.intervals
        )

    def at_dual_prices(self) -> Array:
        """Each core at its price in the lower bound, for building a plan from nothing."""
        tariff = np.zeros(self._dual_price.shape, TARIFF)
        tariff["limit"] = self._data.tables.supply[:, [CPU]]
        tariff["base"] = tariff["dual_price"] = self._dual_price
        return tariff

    def as_billed(self, used: Array, softening: float, steepness: float = _AT_ONCE) -> Array:
        """With a softening of 0 this is the bill itself, given the best commitments for `used`."""
        tariff = self.at_dual_prices()
        softness = softening * _SOFTNESS * np.sqrt(used.max(axis=1) / MILLICORES + 1) * MILLICORES
        tariff["softness"] = softness[:, None]
        tariff["wall"] = self._wall
        tariff["machine"] = self.machine[:, None]
        tariff["steepness"] = self.is_rounded[:, None] * steepness
        # Cores within a commitment seem free, so alone they would never be given up.
        pressure = _PRESSURE * softening
        base = pressure * self._dual_price, self._data.core_price[:, None]
        tariff["base"] = np.where(self._committed[:, None], *base)
        if self._committed.any():
            tariff["extra"] = (self._committed * self._on_demand * (1 - pressure))[:, None]
            tariff["knee"] = self._commitments(used, softness)[:, None]
        return tariff

    def with_quota(self, used: Array, quota: Mapping[int, Array], penalty: float) -> Array:
        """The bill, but at these sites cores are free up to the quota.

        Above it they cost `penalty` times the dearest core.
        """
        tariff = self.as_billed(used, 0)
        for site, paid in quota.items():
            row = tariff[site]
            row["base"], row["knee"], row["steepness"] = 0, paid, 0
            row["extra"] = self._dual_price.max() * penalty
        return tariff

    def rented(self, used: Array) -> Array:
        """The millicores of whole machines."""
        rented: Array = used + -used % self.machine[:, None]
        return rented

    def rent(self, used: Array) -> float:
        """For the cycle, with the best commitments."""
        total = 0.0
        for site, cores in zip(
            self._sites, (self.rented(used) // MILLICORES).tolist(), strict=True
        ):
            commitment = best_commitment(site, cores)
            total += sum(hourly_rent(site, each, commitment) for each in cores)
        return total * self._data.problem.cycle.interval_hours

    def rent_steps(self) -> Array:
        """[site]: a machine's rent for the cycle, where it is not simply paid as it is used."""
        per_cycle = self._data.core_price * self.machine * self._data.intervals
        steps: Array = per_cycle * (self.is_rounded | self._committed)
        return steps

    def _commitments(self, used: Array, softness: Array) -> Array:
        if not softness.any():
            cores = (self.rented(used) // MILLICORES).tolist()
            return ints(map(best_commitment, self._sites, cores)) * MILLICORES
        low, high = self._bought, np.maximum(self._bought, used.max(axis=1) + softness)
        for _ in range(14):
            middle = (low + high) / 2
            above = ((used - middle[:, None]) / (2 * softness[:, None]) + 0.5).clip(0, 1)
            pays = self._on_demand * above.mean(axis=1) >= self._data.core_price * (1 - 1e-9)
            low, high = np.where(pays, middle, low), np.where(pays, high, middle)
        return low


def share_of(tariff: Array, used: Array, free: Array, share: Array) -> Array:
    """Each site scaled down around its present use, so that workers together cannot overshoot."""
    part = tariff.copy()
    part["limit"] = used + free
    part["knee"] = used + (tariff["knee"] - used) * share[:, None]
    part["softness"] *= share[:, None]
    part["edge"] = used + -used % tariff["machine"] * share[:, None]
    part["machine"] *= share[:, None]
    return part
