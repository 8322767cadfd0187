"""An explanation as JSON, for programs. docs/reference/output.md has the fields."""

import json

from sfcplan.analysis.explain.explanation import Explanation
from sfcplan.api.base import API_VERSION
from sfcplan.model.plan import COMPONENTS


def as_json(explanation: Explanation) -> str:
    plan = explanation.plan
    document = {
        "apiVersion": API_VERSION,
        "kind": "ChainExplanation",
        "chain": explanation.chain.name,
        "currency": plan.currency,
        "costPerCycle": explanation.cost,
        "unplaced": explanation.unplaced,
        "intervals": [
            {
                "start": plan.cycle.label(interval),
                "rateKbps": stage.rate_kbps,
                "returnKbps": stage.return_kbps,
                "cost": {part: getattr(stage.cost, part) for part in ("total", *COMPONENTS)},
                "routes": [
                    {
                        "flows": flows,
                        "standby": route.standby,
                        "sites": route.sites,
                        "paths": route.paths,
                        "latencyMs": route.latency_ns / 1e6,
                    }
                    for route, flows in stage.flows_by_route.items()
                ],
            }
            for interval, stage in enumerate(explanation.stages)
        ],
        "alternatives": [
            {
                "site": each.site,
                "excludedBy": each.rule,
                "detail": each.detail,
                "extraCostPerCycle": each.extra_cost,
                "standbySite": each.standby_site,
            }
            for each in explanation.alternatives
        ],
    }
    return json.dumps(document, indent=2) + "\n"
