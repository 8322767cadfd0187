"""A plan with one chain taken out: what stays in use, and what the chain's going saves."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sfcplan.common.arrays import Ints, sum_by
from sfcplan.model.billing import best_commitment, hourly_rent
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Function, Problem
from sfcplan.model.traffic import Traffic


@dataclass(frozen=True, slots=True)
class Host:
    """An instance that stays at one site for the whole cycle."""

    name: str
    load: Ints


class Vacancy:
    """Arrays have one entry per interval."""

    def __init__(self, problem: Problem, plan: Plan, traffic: Traffic, chain: str) -> None:
        self._problem = problem
        own = np.array([flow.chain == chain for flow in plan.flows], np.bool_)
        self.saving = float(traffic.bandwidth_cost()[own].sum())
        self.cores = {name: np.array(site.cores) for name, site in plan.usage.sites.items()}
        self.hosts: defaultdict[tuple[str, str], list[Host]] = defaultdict(list)
        """By site and function."""
        self.carried = {(e.source, e.target): np.array(e.load_kbps) for e in plan.usage.links}

        self._shrink_instances(plan, traffic, np.flatnonzero(own[traffic.stop_flow]))
        for name, site in plan.usage.sites.items():
            self.saving += self.rent(name, np.array(site.cores)) - self.rent(name, self.cores[name])
        for number in np.flatnonzero(own).tolist():
            for t, route in enumerate(plan.flows[number].routes):
                for arc in (arc for path in route for arc in pairwise(plan.paths[path])):
                    self.carried[arc][t] -= traffic.rate[number, t]

    def rent(self, site_name: str, cores: Ints) -> float:
        """Per cycle, under the best commitment for these cores."""
        site, used = self._problem.sites[site_name], cores.tolist()
        commitment = best_commitment(site, used)
        hourly = sum(hourly_rent(site, each, commitment) for each in used)
        return hourly * self._problem.cycle.interval_hours

    def _shrink_instances(self, plan: Plan, traffic: Traffic, own_stops: Ints) -> None:
        count, visited = len(plan.instances), traffic.stop_instance[own_stops]
        loads = traffic.load - sum_by(visited, traffic.rate[traffic.stop_flow[own_stops]], count)
        visits = np.bincount(visited, minlength=count)
        others = np.bincount(traffic.stop_instance, minlength=count) - visits
        for number, instance in enumerate(plan.instances):
            function = self._problem.functions[instance.function]
            if others[number] and len(set(instance.sites)) == 1:
                host = Host(instance.name, loads[number])
                self.hosts[instance.sites[0], instance.function].append(host)
            if not visits[number]:
                continue
            kept = cores_for(function, loads[number]) * bool(others[number])
            for t, site in enumerate(instance.sites):
                self.cores[site][t] -= instance.cores[t] - kept[t]
                if not others[number] and site != instance.sites[t - 1]:
                    self.saving += function.deployment_cost


def cores_for(function: Function, load: Ints) -> Ints:
    return np.array([function.cores_needed(kbps) for kbps in load.tolist()])
