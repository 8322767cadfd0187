"""What a layout costs, and each flow's share of that."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array, Floats, Ints, sum_by
from sfcplan.model.billing import hourly_rent
from sfcplan.model.plan import Layout
from sfcplan.model.problem import Problem
from sfcplan.model.traffic import Traffic
from sfcplan.model.units import GB_PER_GBPS_HOUR, KBPS_PER_GBPS, MILLICORES


class Consumption(NamedTuple):
    """What a bill follows, per interval. The rest of it is fixed by the layout."""

    rent: Floats
    """Of each site."""
    size: Array
    """Of each instance, in millicores."""
    mean_out: Array
    """Of each flow, in kbit/s, as is `mean_back`."""
    mean_back: Array


def hourly_rents(problem: Problem, commitments: Mapping[str, int], held: Ints) -> Floats:
    """`held` has a row of millicores for each site."""
    rents = [
        [hourly_rent(site, site.rented(each), commitments.get(site.name, 0)) for each in row]
        for site, row in zip(problem.sites.values(), held.tolist(), strict=True)
    ]
    return np.array(rents, np.float64).reshape(held.shape)


class Bill:
    """Arrays have one column per interval. Parts come in the order of `COMPONENTS`."""

    def __init__(
        self,
        problem: Problem,
        layout: Layout,
        traffic: Traffic,
        measured: Consumption | None = None,
    ) -> None:
        """`measured` takes the place of what the layout plans to consume."""
        self._traffic, hours = traffic, problem.cycle.interval_hours
        self.rented = [
            [site.rented(millicores) for millicores in row]
            for site, row in zip(problem.sites.values(), traffic.used.tolist(), strict=True)
        ]
        self.rent, size, mean_out, mean_back = measured or Consumption(
            hourly_rents(problem, layout.commitments, traffic.used) * hours,
            traffic.size,
            traffic.mean_out,
            traffic.mean_back,
        )
        self._bandwidth = traffic.bandwidth_cost(mean_out, mean_back)

        prices = [
            (f.deployment_cost, f.fees.per_instance_hour, f.fees.per_core_hour, f.fees.per_gb)
            for f in problem.functions.values()
        ]
        by_instance = np.array(prices, np.float64).reshape(-1, 4)[traffic.instance_function]
        per_move, per_instance, per_core, per_gb = by_instance.T[:, :, None]
        moved = traffic.instance_site != np.roll(traffic.instance_site, 1, axis=1)
        self._deployment = moved * per_move
        self._licences = hours * (per_instance + per_core * size / MILLICORES)
        gigabytes = (mean_out + mean_back) * hours * GB_PER_GBPS_HOUR / KBPS_PER_GBPS
        flows = len(layout.flows)
        self._metered = gigabytes * sum_by(traffic.stop_flow, per_gb[traffic.stop_instance], flows)

    def by_interval(self) -> Floats:
        """[part, interval]"""
        fees = np.vstack([self._licences, self._metered])
        parts = self.rent, self._bandwidth, self._deployment, fees
        return np.array([part.sum(axis=0) for part in parts])

    def by_flow(self) -> Floats:
        """[part, flow, interval]. What an instance costs is shared among its flows by load."""
        traffic = self._traffic
        # One kbit/s is added to each rate, so that idle flows share an idle instance's cost too.
        weight = traffic.rate[traffic.stop_flow] + 1
        share = (
            weight / sum_by(traffic.stop_instance, weight, len(traffic.held))[traffic.stop_instance]
        )
        per_millicore = self.rent / np.maximum(traffic.used, 1)
        rent = np.take_along_axis(per_millicore, traffic.instance_site, axis=0) * traffic.held
        cores, deployment, licences = (
            sum_by(traffic.stop_flow, cost[traffic.stop_instance] * share, len(traffic.rate))
            for cost in (rent, self._deployment, self._licences)
        )
        return np.array([cores, self._bandwidth, deployment, licences + self._metered])
