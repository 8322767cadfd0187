"""Checks and prices any layout. Every solver's result passes through here before it is seen."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sfcplan.model.plan import (
    Cost,
    IntervalCost,
    Layout,
    LinkUsage,
    ResourceUsage,
    SiteUsage,
    Usage,
)
from sfcplan.model.pricing import Bill
from sfcplan.model.problem import Problem
from sfcplan.model.structure import structural_faults
from sfcplan.model.traffic import Traffic
from sfcplan.model.units import to_cores
from sfcplan.model.violations import violations


class InvalidPlanError(ValueError):
    """A layout breaks the rules. `faults` has a sentence for each way in which it does."""

    def __init__(self, faults: Sequence[str]) -> None:
        super().__init__(faults)
        self.faults = tuple(faults)

    def __str__(self) -> str:
        more = len(self.faults) - 3
        return "; ".join(self.faults[:3]) + (f"; and {more} more" if more > 0 else "")


@dataclass(frozen=True, slots=True)
class Appraisal:
    """What a valid layout costs and uses."""

    cost: Cost
    usage: Usage


def appraise(problem: Problem, layout: Layout) -> Appraisal:
    """What the layout costs and uses. Raises InvalidPlanError with every rule that it breaks."""
    if faults := list(structural_faults(problem, layout)):
        raise InvalidPlanError(faults)
    traffic = Traffic(problem, layout)
    bill = Bill(problem, layout, traffic)
    sites = _site_usage(problem, traffic, bill)
    links = tuple(
        LinkUsage(*arc, problem.arcs[arc].capacity_kbps, tuple(load.tolist()))
        for arc, load in traffic.arc_loads().items()
    )
    if faults := list(dict.fromkeys(violations(problem, layout, traffic, sites, links))):
        raise InvalidPlanError(faults)

    shares: defaultdict[str, float] = defaultdict(float)
    for flow, share in zip(layout.flows, bill.by_flow().sum(axis=(0, 2)).tolist(), strict=True):
        shares[flow.chain] += share
    parts = bill.by_interval()
    intervals = tuple(IntervalCost(*column) for column in parts.T.tolist())
    return Appraisal(
        Cost.of(*parts.sum(axis=1).tolist()), Usage(intervals, sites, links, dict(shares))
    )


def _site_usage(problem: Problem, traffic: Traffic, bill: Bill) -> dict[str, SiteUsage]:
    needs = [dict(function.resources) for function in problem.functions.values()]
    usage = {}
    for number, (name, site) in enumerate(problem.sites.items()):
        resources = {}
        if site.resources:
            counts = np.zeros((len(needs), problem.cycle.intervals), np.int64)
            np.add.at(counts, traffic.instance_function, traffic.instance_site == number)
            for resource, limit in site.resources:
                # Python's own integers, as thousandths of a byte soon pass 64 bits.
                amounts = np.array([each.get(resource, 0) for each in needs], object) @ counts
                resources[resource] = ResourceUsage(to_cores(limit), tuple(map(to_cores, amounts)))
        rented, held = (
            tuple(bill.rented[number]),
            tuple(map(to_cores, traffic.used[number].tolist())),
        )
        rent = tuple(bill.rent[number].tolist())
        usage[name] = SiteUsage(
            site.provider,
            site.node,
            site.cores,
            rented,
            rent,
            None if held == rented else held,
            resources,
            site.machine_cores if site.machine_cores > 1 else None,
        )
    return usage
