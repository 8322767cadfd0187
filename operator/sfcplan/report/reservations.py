"""What to reserve from each provider, as CSV."""

import csv
import io
from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter

from sfcplan.analysis.reservations import (
    SiteRental,
    held_resources,
    rents_idle_cores,
    rents_machines,
    site_rentals,
)
from sfcplan.common.text import spreadsheet_cell
from sfcplan.model.plan import Plan

_HEADER = "provider,site,interval,start,cores,reserved_cores,on_demand_cores,rent,currency"
_Column = Callable[[SiteRental], Sequence[float]]
"""A value for each interval, or none where the column does not apply to the site."""


def reservations_csv(plan: Plan) -> str:
    """One row for each site and interval."""
    out, further = io.StringIO(), _further_columns(plan)
    rows = csv.writer(out)
    rows.writerow([*_HEADER.split(","), *further])
    for site in sorted(site_rentals(plan), key=lambda site: (site.usage.provider, site.name)):
        usage, series = site.usage, [read(site) for read in further.values()]
        for t, on_demand in enumerate(site.on_demand):
            row = (
                *(usage.provider, site.name, t, plan.cycle.label(t).removeprefix("+")),
                *(usage.cores[t], site.reserved[t], on_demand),
                *(round(usage.rent[t], 6), plan.currency),
                *(values[t] if values else "" for values in series),
            )
            rows.writerow(map(spreadsheet_cell, row))
    return out.getvalue()


def _further_columns(plan: Plan) -> dict[str, _Column]:
    """Those that say something of this plan."""
    columns: dict[str, _Column] = {}
    if rents_idle_cores(plan):
        columns["held_cores"] = attrgetter("usage.held")
    if rents_machines(plan):
        columns["machines"] = attrgetter("machines")
    return columns | {f"resource:{name}": partial(_held, name) for name in held_resources(plan)}


def _held(resource: str, site: SiteRental) -> Sequence[float]:
    use = site.usage.resources.get(resource)
    return use.held if use else ()
