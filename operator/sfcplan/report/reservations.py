"""What to reserve from each provider, as CSV."""

import csv
import io

from sfcplan.analysis.reservations import rentals_by_provider
from sfcplan.model.plan import Plan

_HEADER = "provider,site,interval,start,cores,reserved_cores,on_demand_cores,rent,currency"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def reservations_csv(plan: Plan) -> str:
    """One row for each site and interval."""
    out = io.StringIO()
    rows = csv.writer(out)
    rows.writerow(_HEADER.split(","))
    sites = (site for provider in rentals_by_provider(plan) for site in provider.sites)
    for site in sorted(sites, key=lambda site: (site.usage.provider, site.name)):
        usage = site.usage
        for t, on_demand in enumerate(site.on_demand):
            row = (
                *(usage.provider, site.name, t, plan.cycle.label(t).removeprefix("+")),
                *(usage.cores[t], site.reserved[t], on_demand),
                *(round(usage.rent[t], 6), plan.currency),
            )
            rows.writerow(map(_as_text, row))
    return out.getvalue()


def _as_text(cell: object) -> object:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if risky else cell
