"""A diff as JSON, for programs. Nothing is left out. See docs/reference/output.md."""

import json
from collections.abc import Sequence
from typing import Any

from sfcplan.analysis.cost_limit import CostLimit
from sfcplan.analysis.diff import Amount, Diff
from sfcplan.api.base import API_VERSION


def as_json(diff: Diff, exceeded: Sequence[CostLimit] = ()) -> str:
    document = {
        "apiVersion": API_VERSION,
        "kind": "PlanDiff",
        "changed": diff.changed,
        "aboveLimit": bool(exceeded),
        "currency": diff.new.currency,
        "costPerCycle": _amount(diff.per_cycle),
        "costPerMonth": _amount(diff.per_month),
        "componentsPerMonth": {name: _amount(each) for name, each in diff.components.items()},
        "movesPerCycle": _pair(diff.moves),
        "sites": [
            {
                "name": site.name,
                "commitment": _pair(site.commitment),
                "peakCores": _pair(site.peak_cores),
                "peakHeldCores": _pair(site.peak_held_cores),
                "rentPerMonth": _amount(site.rent),
            }
            for site in diff.sites
        ],
        "chains": [
            {
                "name": chain.name,
                "change": chain.effect,
                "leaves": chain.leaves,
                "joins": chain.joins,
                "costPerMonth": _amount(chain.cost),
            }
            for chain in diff.chains
        ],
        "instances": {
            "added": diff.added,
            "removed": diff.removed,
            "relocated": diff.relocated,
            "resized": diff.resized,
        },
        "disturbance": {"instances": diff.disturbed, "flows": diff.disturbed_flows},
        "relocations": [
            {"from": r.source, "to": r.target, "intervals": r.intervals, "instances": r.instances}
            for r in diff.relocations
        ],
        "unplaced": [{"chain": each.chain, "reason": each.reason} for each in diff.new.unplaced],
    }
    return json.dumps(document, indent=2) + "\n"


def _pair(values: Sequence[Any]) -> dict[str, Any]:
    return dict(zip(("old", "new"), values, strict=True))


def _amount(amount: Amount) -> dict[str, float | None]:
    percent = None if amount.share is None else amount.share * 100
    return {"old": amount.old, "new": amount.new, "change": amount.change, "percent": percent}
