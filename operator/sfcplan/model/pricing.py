"""What a layout costs, and each flow's share of that."""

import numpy as np

from sfcplan.common.arrays import Floats, sum_by
from sfcplan.model.billing import hourly_rent
from sfcplan.model.plan import Layout
from sfcplan.model.problem import Problem
from sfcplan.model.traffic import Traffic
from sfcplan.model.units import GB_PER_GBPS_HOUR, KBPS_PER_GBPS, MILLICORES


class Bill:
    """Arrays have one column per interval. Parts come in the order of `COMPONENTS`."""

    def __init__(self, problem: Problem, layout: Layout, traffic: Traffic) -> None:
        self._traffic, hours = traffic, problem.cycle.interval_hours
        self.rented = [
            [site.rented(millicores) for millicores in row]
            for site, row in zip(problem.sites.values(), traffic.used.tolist(), strict=True)
        ]
        hourly = [
            [hourly_rent(site, cores, layout.commitments.get(site.name, 0)) for cores in row]
            for site, row in zip(problem.sites.values(), self.rented, strict=True)
        ]
        self.rent: Floats = np.array(hourly).reshape(traffic.used.shape) * hours
        self._bandwidth = traffic.bandwidth_cost()

        prices = [
            (f.deployment_cost, f.fees.per_instance_hour, f.fees.per_core_hour, f.fees.per_gb)
            for f in problem.functions.values()
        ]
        by_instance = np.array(prices, np.float64).reshape(-1, 4)[traffic.instance_function]
        per_move, per_instance, per_core, per_gb = by_instance.T[:, :, None]
        moved = traffic.instance_site != np.roll(traffic.instance_site, 1, axis=1)
        self._deployment = moved * per_move
        self._licences = hours * (per_instance + per_core * traffic.size / MILLICORES)
        gigabytes = (
            (traffic.mean_out + traffic.mean_back) * hours * GB_PER_GBPS_HOUR / KBPS_PER_GBPS
        )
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
