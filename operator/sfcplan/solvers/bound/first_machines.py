"""The machines that must be rented, however little runs on them.

An instance that cannot move holds a machine at one of its sites for the whole cycle, and its twin
holds one at another. Stops that have no site in common cannot share those machines.
"""

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.tables import NONE


class FirstMachines:
    """Disjoint sets of sites, each with the number of its sites that any plan occupies."""

    def __init__(self, data: ProblemData, included: Array) -> None:
        tables = data.tables
        stops = np.flatnonzero(included[tables.stops["flow"]] & (tables.stops["function"] != NONE))
        stops = stops[~tables.functions["movable"][tables.stops["function"][stops]]]
        counts = 1 + tables.flows["standby"][tables.stops["flow"][stops]]
        taken = np.zeros(data.sites, np.bool_)
        self._sets: list[tuple[Array, int]] = []
        for index in np.argsort(tables.stops["choices"][stops] / counts, kind="stable"):
            if not (taken & (sites := tables.eligible[stops[index]])).any():
                taken |= sites
                self._sets.append((np.flatnonzero(sites), counts[index]))

    def cheapest(self, cost: Array) -> Array:
        """[site]: whether it is occupied, in the choice for which this cost is least."""
        occupied = np.zeros(len(cost), np.bool_)
        for sites, count in self._sets:
            occupied[sites[np.argsort(cost[sites], kind="stable")[:count]]] = True
        return occupied
