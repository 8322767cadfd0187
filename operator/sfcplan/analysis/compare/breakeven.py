"""The ratio of on-demand to reserved prices above which a plan is cheaper than reacting.

The paper calls it τ. With its choices fixed, what either side costs is a line in τ.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from sfcplan.model.billing import best_commitment
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.solvers.paper.reactive import Reaction


class _Line(NamedTuple):
    fixed: float
    per_ratio: float


def at_ratio(problem: Problem, ratio: float) -> Problem:
    """Every site sells on demand, at this many times its reserved price."""
    sites = {
        name: replace(site, on_demand_price=ratio * site.reserved_price)
        for name, site in problem.sites.items()
    }
    return replace(problem, sites=sites)


def break_even(
    problem: Problem, plan: Plan, reaction: Reaction, react_at: Callable[[float], Reaction]
) -> float | None:
    """At least 1, as no core is cheaper on demand. None where no ratio makes the plan win.

    `reaction` gives a first estimate. Prices steer the reactive solution's choices, so
    `react_at` is then asked for those at about that ratio.
    """
    estimate = _last_crossing(problem, plan, reaction)
    if estimate is None:
        return None
    return _last_crossing(problem, plan, react_at(round(estimate, 1)))


def _last_crossing(problem: Problem, plan: Plan, reaction: Reaction) -> float | None:
    """Newton's method from above, as the plan's cost is concave in the ratio."""
    reactive = _Line(reaction.cost.total - reaction.on_demand_rent, reaction.rent_if_reserved)
    # On-demand cores this dear are never bought, so the plan's cost has stopped rising.
    line, seen = _plan_line(problem, plan, plan.cycle.intervals + 1), set()
    if not reactive.per_ratio:
        return 1.0 if line.fixed < reactive.fixed else None
    ratio = math.inf
    while ratio > 1 and line not in seen:
        seen.add(line)
        if reactive.per_ratio <= line.per_ratio:
            return 1.0
        ratio = max(1.0, (line.fixed - reactive.fixed) / (reactive.per_ratio - line.per_ratio))
        line = _plan_line(problem, plan, ratio)
    return ratio


def _plan_line(problem: Problem, plan: Plan, ratio: float) -> _Line:
    """The plan keeps its placement, and takes the commitments that are best at this ratio."""
    fixed, per_ratio = plan.cost.total, 0.0
    for name, site in problem.sites.items():
        if site.committed and site.on_demand_price is not None:
            usage, price = plan.usage.sites[name], site.reserved_price * plan.cycle.interval_hours
            dearer = replace(site, on_demand_price=ratio * site.reserved_price)
            commitment = best_commitment(dearer, usage.cores)
            fixed += price * commitment * plan.cycle.intervals - sum(usage.rent)
            per_ratio += price * sum(max(0, cores - commitment) for cores in usage.cores)
    return _Line(fixed, per_ratio)
