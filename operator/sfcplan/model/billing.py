"""What a site charges for its cores, and the commitment that makes that least."""

from collections.abc import Iterable, Sequence

from sfcplan.model.plan import Instance
from sfcplan.model.problem import Problem, Site
from sfcplan.model.units import to_millicores


def hourly_rent(site: Site, used: int, commitment: int) -> float:
    if not site.committed:
        return site.reserved_price * used
    above = max(0, used - commitment)
    return site.reserved_price * commitment + (site.on_demand_price or 0.0) * above


def rentable_cores(site: Site, commitment: int) -> int:
    """The most that can be had at short notice. Some sites sell nothing above the commitment."""
    sells_more = not site.committed or site.on_demand_price is not None
    return site.usable_cores if sells_more else min(site.usable_cores, commitment)


def best_commitment(site: Site, used: Sequence[int]) -> int:
    """The cheapest commitment for these rented cores per interval; of equals, the smallest.

    One more committed core pays while it would otherwise be bought on demand in enough intervals.
    """
    if site.on_demand_price is None:
        return max(site.committed_cores, *used)
    for intervals, cores in enumerate(sorted(used, reverse=True), start=1):
        if intervals * site.on_demand_price > len(used) * site.reserved_price:
            return max(site.committed_cores, cores)
    return site.committed_cores


def best_commitments(problem: Problem, instances: Iterable[Instance]) -> dict[str, int]:
    """For each site that takes one."""
    committed = [site for site in problem.sites.values() if site.committed]
    held = {site.name: [0] * problem.cycle.intervals for site in committed}
    for instance in instances if committed else ():
        overhead = problem.functions[instance.function].overhead_millicores
        for interval, site in enumerate(instance.sites):
            if site in held:
                held[site][interval] += to_millicores(instance.cores[interval]) + overhead
    return {s.name: best_commitment(s, list(map(s.rented, held[s.name]))) for s in committed}
