"""What the loss of one site does to a plan."""

from collections.abc import Iterable
from dataclasses import dataclass

from sfcplan.analysis.outage.layouts import flows_through, unprotected_chains
from sfcplan.model.disturbance import disturbed_chains, uprooted
from sfcplan.model.plan import Plan, Unplaced
from sfcplan.model.problem import Problem


@dataclass(frozen=True, slots=True)
class SiteLoss:
    """The chains that the loss of one site touches, by name, and what serving them then costs."""

    site: str
    saved: tuple[str, ...]
    """Their standbys take over, so they wait for no repair."""
    repaired: tuple[str, ...]
    """They are down until the repair has placed them."""
    left_out: tuple[Unplaced, ...]
    displaced: tuple[str, ...]
    """They did not use the site, and move to make room for a higher priority."""
    unprotected: tuple[str, ...]
    """They are served, but find no room for a standby."""
    uprooted: tuple[str, ...]
    """They lose an instance that cannot move, and the state in it."""
    extra_cost: float
    """Per cycle. Chains that are left out cost nothing, so it can be below zero."""
    cut_short: bool

    @staticmethod
    def of(site: str, problem: Problem, plan: Plan, stand_in: Plan) -> "SiteLoss":
        """`stand_in` is the plan without the site."""
        hit, served = flows_through(plan, [site]), stand_in.usage.chains.keys()
        interrupted = served & {key.chain for key in hit if not key.standby}
        # A twin shares no site with its flow in any interval, so one of the two always survives.
        saved = {name for name in interrupted if problem.chains[name].standby}
        return SiteLoss(
            site=site,
            saved=_in_order(saved),
            repaired=_in_order(interrupted - saved),
            left_out=tuple(each for each in stand_in.unplaced if each.chain in plan.usage.chains),
            displaced=_in_order(disturbed_chains(plan, stand_in) - {key.chain for key in hit}),
            unprotected=_in_order(unprotected_chains(stand_in, plan)),
            uprooted=_in_order(served & set(uprooted(plan, stand_in, problem))),
            extra_cost=round(stand_in.cost.total - plan.cost.total, 8),
            cut_short=stand_in.solver.cut_short,
        )


def _in_order(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(names))
