"""What losing each site would do, for the terminal and as a document for programs."""

import json
from collections.abc import Iterator, Sequence

from rich.console import Group, RenderableType

from sfcplan.analysis.outage.results import SiteLoss
from sfcplan.api.base import API_VERSION
from sfcplan.common.text import (
    duration,
    listed,
    money,
    printable,
    signed_money,
    signed_percent,
)
from sfcplan.model.plan import Plan
from sfcplan.report.summary import aside, heading, plain_table


def losses_table(plan: Plan, losses: Sequence[SiteLoss]) -> RenderableType:
    table = plain_table(
        "lost site", "saved by standby", "repaired", "left out", "extra cost", "change"
    )
    for loss in losses:
        counts = (f"{len(each):,}" for each in (loss.saved, loss.repaired, loss.left_out))
        table.add_row(
            printable(loss.site), *counts, signed_money(loss.extra_cost), change(plan, loss)
        )
    period, cost = duration(plan.cycle.period_seconds), money(plan.cost.total)
    parts: list[RenderableType] = [
        heading(f"Chains, and {plan.currency} per {period} cycle on top of the plan's {cost}"),
        table,
    ]
    for loss in losses:
        if sentences := list(consequences(loss)):
            parts += ["", heading(f"Without {loss.site}"), *map(printable, sentences)]
    if any(loss.left_out for loss in losses):
        parts += ["", aside("Chains that are left out cost nothing, which lowers the extra cost.")]
    return Group(*parts)


def change(plan: Plan, loss: SiteLoss) -> str:
    """The extra cost in percent, where both plans serve the same chains."""
    comparable = plan.cost.total and not loss.left_out
    return signed_percent(loss.extra_cost / plan.cost.total) if comparable else ""


def consequences(loss: SiteLoss) -> Iterator[str]:
    """What the counts do not tell."""
    if loss.left_out:
        first, *others = loss.left_out
        yield f"Left out: {first.chain} ({first.reason})."
        if others:
            yield f"Also left out: {listed([each.chain for each in others])}."
    for chains, what in (
        (loss.displaced, "Moved for a higher priority"),
        (loss.unprotected, "Served without a standby"),
        (loss.uprooted, "Losing an instance that cannot move"),
    ):
        if chains:
            yield f"{what}: {listed(chains)}."
    if loss.cut_short:
        yield "The time limit cut the repair short."


def losses_json(plan: Plan, losses: Sequence[SiteLoss]) -> str:
    document = {
        "apiVersion": API_VERSION,
        "kind": "SiteLosses",
        "currency": plan.currency,
        "periodSeconds": plan.cycle.period_seconds,
        "cost": plan.cost.total,
        "sites": [
            {
                "site": loss.site,
                "savedByStandby": loss.saved,
                "repaired": loss.repaired,
                "leftOut": [{"chain": each.chain, "reason": each.reason} for each in loss.left_out],
                "displaced": loss.displaced,
                "withoutStandby": loss.unprotected,
                "uprooted": loss.uprooted,
                "extraCost": loss.extra_cost,
                "cutShort": loss.cut_short,
            }
            for loss in losses
        ],
    }
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"
