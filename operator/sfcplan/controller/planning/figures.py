"""Figures of a plan that statuses, Events and metrics share."""

from collections import defaultdict
from collections.abc import Collection

from sfcplan.common.text import counted, listed, money
from sfcplan.controller.revisions.store import cost_text
from sfcplan.model.plan import Plan
from sfcplan.model.units import Cores, to_cores, to_millicores


def function_cores(plan: Plan, interval: int) -> dict[str, Cores]:
    """The sizes of each function's instances, added up."""
    totals: defaultdict[str, float] = defaultdict(float)
    for instance in plan.instances:
        totals[instance.function] += instance.cores[interval]
    return {name: to_cores(to_millicores(total)) for name, total in totals.items()}


def cost_phrase(plan: Plan) -> str:
    fees = f", of which {money(plan.cost.fees)} are fees" if plan.cost.fees else ""
    return f"{cost_text(plan)} a cycle{fees}"


def disturbance_sentence(plan: Plan) -> str:
    """With a space before it. A first plan has none."""
    if (change := plan.solver.disturbance) is None:
        return ""
    if not change.instances:
        return " It disturbs no flow."
    cost = f", for {money(change.cost)} {plan.currency} once" if change.cost else ""
    touched = f"{counted(change.instances, 'instance')} and {counted(change.flows, 'flow')}"
    return f" It disturbs {touched}{cost}."


def failover_sentence(lost_sites: Collection[str]) -> str:
    """With a space before it. There is none while no site is lost."""
    return f" It is a failover from {listed(sorted(lost_sites))}." if lost_sites else ""
