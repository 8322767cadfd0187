"""A replay for programs and spreadsheets."""

import csv
import io
import json
from collections.abc import Iterator

from sfcplan.analysis.replay.advice import Advice, Choice
from sfcplan.analysis.replay.results import Loss, Outcome, Replay, Scope
from sfcplan.api.base import API_VERSION
from sfcplan.common.text import spreadsheet_cell
from sfcplan.model.plan import COMPONENTS

_WORST_LISTED = 10
_COSTS = ("total", *COMPONENTS)
_COLUMNS = ("strategy", "target_utilization", "scope", "name", "load_gb", "unserved_gb")


def as_json(replay: Replay, advice: Advice | None = None) -> str:
    measured, plan = replay.measurements, replay.plan
    times = measured.times[measured.counted]
    document = {
        "apiVersion": API_VERSION,
        "kind": "Replay",
        "currency": plan.currency,
        "periodSeconds": plan.cycle.period_seconds,
        "history": {
            "first": measured.stamp(int(times[0])),
            "last": measured.stamp(int(times[-1])),
            "samples": len(times),
            "stepSeconds": measured.step_seconds,
            "seriesWithoutForecast": measured.unused,
            "forecastsWithoutSeries": measured.unmeasured,
            "warnings": measured.warnings,
        },
        "windowSeconds": replay.bursting.window_seconds,
        "strategies": [_outcome(each) | {"worst": _worst(each)} for each in replay.outcomes],
        "unplaced": [each.chain for each in plan.unplaced],
        "sitesWithoutOnDemandPrice": replay.no_on_demand_price,
        "advice": _advice(advice) if advice else None,
    }
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def as_csv(replay: Replay, advice: Advice | None = None) -> str:
    """Each strategy's total, then what the advice tried, then every chain, instance and hour."""
    out = io.StringIO()
    rows = csv.writer(out)
    rows.writerow([*_COLUMNS, "unserved_percent", *(f"cost_{n}" for n in _COSTS), "currency"])
    for outcome, scope, loss in _rows(replay, advice):
        figures = (round(each, 6) for each in (loss.load_gb, loss.unserved_gb, loss.percent))
        costs = [*(round(getattr(outcome.cost, name), 6) for name in _COSTS), replay.plan.currency]
        row = outcome.strategy, _target(outcome), scope, loss.name, *figures
        row += (*([""] * len(costs) if isinstance(scope, Scope) else costs),)
        rows.writerow(map(spreadsheet_cell, row))
    return out.getvalue()


def _rows(replay: Replay, advice: Advice | None) -> Iterator[tuple[Outcome, str, Loss]]:
    for outcome in replay.outcomes:
        yield outcome, "total", outcome.total
    for choice in advice.tried if advice else ():
        yield choice.outcome, "advice", choice.outcome.total._replace(name=choice.describe_plan())
    for scope in Scope:
        for outcome in replay.outcomes:
            losses = outcome.losses[scope]
            yield from ((outcome, scope, losses[number]) for number in range(len(losses.names)))


def _target(outcome: Outcome) -> int | None:
    return outcome.bursting.target_percent if outcome.bursting else None


def _outcome(outcome: Outcome) -> dict[str, object]:
    return {
        "name": outcome.strategy,
        "targetUtilization": _target(outcome),
        "unservedPercent": outcome.total.percent,
        "overloadedPercent": outcome.overloaded_percent,
        "cost": {part: getattr(outcome.cost, part) for part in _COSTS},
        "heldBackPercent": {
            "maxCores": outcome.held_back.max_cores,
            "siteRoom": outcome.held_back.site_room,
        },
    }


def _worst(outcome: Outcome) -> dict[str, object]:
    return {
        f"{scope}s": [
            {"name": loss.name, "unservedGB": loss.unserved_gb, "unservedPercent": loss.percent}
            for loss in (losses[number] for number in losses.worst(_WORST_LISTED))
        ]
        for scope, losses in outcome.losses.items()
    }


def _advice(advice: Advice) -> dict[str, object]:
    def fields(choice: Choice | None) -> dict[str, object] | None:
        if choice is None:
            return None
        method = choice.method
        forecast = {"percentile": method.percentile, "headroomPercent": method.headroom_percent}
        return forecast | {"keepFreePercent": choice.keep_free_percent} | _outcome(choice.outcome)

    return {
        "maxUnservedPercent": advice.max_unserved_percent,
        "cheapest": fields(advice.cheapest),
        "cheapestPlanAlone": fields(advice.cheapest_plan_alone),
        "heldBack": fields(advice.held_back),
        "tried": list(map(fields, advice.tried)),
        "warnings": advice.warnings,
    }
