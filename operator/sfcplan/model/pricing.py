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

_WHOLE_CYCLE = slice(None)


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


class Charges(NamedTuple):
    """What is paid, with a column for each interval."""

    rent: Floats
    """By site."""
    bandwidth: Floats
    """By flow, as is `metered`."""
    metered: Floats
    deployment: Floats
    """By instance, as is `licences`."""
    licences: Floats

    def by_interval(self) -> Floats:
        """[part, interval], with the parts in the order of `COMPONENTS`."""
        fees = np.vstack([self.licences, self.metered])
        parts = self.rent, self.bandwidth, self.deployment, fees
        return np.array([part.sum(axis=0) for part in parts])


class Tariff:
    """The prices that a layout fixes, whatever is then consumed."""

    def __init__(self, problem: Problem, traffic: Traffic) -> None:
        self._hours = problem.cycle.interval_hours
        self._links = traffic.link_prices() * traffic.rate
        self._egress_out, self._egress_back = traffic.egress_prices()
        prices = [
            (f.deployment_cost, f.fees.per_instance_hour, f.fees.per_core_hour, f.fees.per_gb)
            for f in problem.functions.values()
        ]
        by_instance = np.array(prices, np.float64).reshape(-1, 4)[traffic.instance_function]
        per_move, self._per_instance, self._per_core, per_gb = by_instance.T[:, :, None]
        moved = traffic.instance_site != np.roll(traffic.instance_site, 1, axis=1)
        self._deployment = moved * per_move
        self._per_gb = sum_by(traffic.stop_flow, per_gb[traffic.stop_instance], len(traffic.rate))

    def charge(self, consumption: Consumption, intervals: slice = _WHOLE_CYCLE) -> Charges:
        """`consumption` has a column for each of `intervals`."""
        (rent, size, mean_out, mean_back), hours = consumption, self._hours
        bandwidth = self._links[:, intervals] + self._egress_out[:, intervals] * mean_out
        bandwidth += self._egress_back[:, intervals] * mean_back
        gigabytes = (mean_out + mean_back) * hours * GB_PER_GBPS_HOUR / KBPS_PER_GBPS
        return Charges(
            rent=rent,
            bandwidth=bandwidth * (hours / KBPS_PER_GBPS),
            metered=gigabytes * self._per_gb,
            deployment=self._deployment[:, intervals],
            licences=hours * (self._per_instance + self._per_core * size / MILLICORES),
        )


class Bill:
    """What a layout plans to pay. Parts come in the order of `COMPONENTS`."""

    def __init__(self, problem: Problem, layout: Layout, traffic: Traffic) -> None:
        self._traffic, hours = traffic, problem.cycle.interval_hours
        self.rented = [
            [site.rented(millicores) for millicores in row]
            for site, row in zip(problem.sites.values(), traffic.used.tolist(), strict=True)
        ]
        self.rent = hourly_rents(problem, layout.commitments, traffic.used) * hours
        planned = Consumption(self.rent, traffic.size, traffic.mean_out, traffic.mean_back)
        self._charges = Tariff(problem, traffic).charge(planned)

    def by_interval(self) -> Floats:
        """[part, interval]"""
        return self._charges.by_interval()

    def by_flow(self) -> Floats:
        """[part, flow, interval]. What an instance costs is shared among its flows by load."""
        traffic, charges = self._traffic, self._charges
        # One kbit/s is added to each rate, so that idle flows share an idle instance's cost too.
        weight = traffic.rate[traffic.stop_flow] + 1
        share = (
            weight / sum_by(traffic.stop_instance, weight, len(traffic.held))[traffic.stop_instance]
        )
        per_millicore = self.rent / np.maximum(traffic.used, 1)
        rent = np.take_along_axis(per_millicore, traffic.instance_site, axis=0) * traffic.held
        cores, deployment, licences = (
            sum_by(traffic.stop_flow, cost[traffic.stop_instance] * share, len(traffic.rate))
            for cost in (rent, charges.deployment, charges.licences)
        )
        return np.array([cores, charges.bandwidth, deployment, licences + charges.metered])
