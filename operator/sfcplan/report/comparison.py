"""A comparison for the terminal, and as a document for programs."""

import json
from collections.abc import Iterator, Sequence
from fractions import Fraction

from rich.console import Group, RenderableType
from rich.table import Table

from sfcplan.analysis.compare.results import (
    BreakEven,
    Comparison,
    MovingGain,
    Result,
    Strategy,
    Way,
)
from sfcplan.api.base import API_VERSION
from sfcplan.common.text import counted, duration, listed, money, printable, signed_percent
from sfcplan.model.plan import COMPONENTS
from sfcplan.report.summary import aside, cost_parts, heading, plain_table


def comparison_tables(comparison: Comparison) -> RenderableType:
    baseline, period = comparison.results[0], duration(comparison.cycle.period_seconds)
    swept = [each for each in comparison.results if each.way.strategy is Strategy.SWEEP]
    others = [each for each in comparison.results if each not in swept]
    parts: list[RenderableType] = [
        heading(f"Cost per {period} cycle, in {comparison.currency}"),
        _costs(others, baseline),
    ]
    if comparison.moving:
        answer = _moving(comparison.moving, comparison.currency)
        parts += ["", heading("What does moving buy?"), printable(answer)]
    if comparison.break_evens:
        parts += ["", heading("Does planning ahead pay?"), *_break_evens(comparison.break_evens)]
    if swept:
        title = f"{baseline.way.algorithm} by the number of intervals"
        parts += ["", heading(title), _costs(swept, baseline)]
    if notes := list(_notes(comparison)):
        parts += ["", *map(aside, notes)]
    return Group(*parts)


def comparison_json(comparison: Comparison) -> str:
    document = {
        "apiVersion": API_VERSION,
        "kind": "Comparison",
        "currency": comparison.currency,
        "periodSeconds": comparison.cycle.period_seconds,
        "results": [_result_fields(each) for each in comparison.results],
        "breakEven": [
            {
                "algorithm": each.planned.way.algorithm,
                "everySeconds": _way_fields(each.reactive.way)["everySeconds"],
                "onDemandRatio": each.ratio,
            }
            for each in comparison.break_evens
        ],
        "moving": _moving_fields(comparison.moving) if comparison.moving else None,
        "refused": [_way_fields(way) | {"reason": why} for way, why in comparison.refusals],
        "assumed": {"onDemandRatio": comparison.assumed_ratio, "sites": comparison.assumed_at},
    }
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def _costs(results: Sequence[Result], baseline: Result) -> Table:
    any_unplaced = any(each.unplaced for each in results)
    with_fees = any(each.cost.fees for each in results)
    headers = ["", "total", "change", *cost_parts(baseline.cost, with_fees=with_fees), "CPU"]
    table = plain_table(*headers, *["unplaced"] * any_unplaced)
    for result in results:
        cost, change = result.cost, result.change_from(baseline)
        table.add_row(
            _name(result.way),
            money(cost.total),
            "" if result is baseline else "-" if change is None else signed_percent(change),
            *map(money, cost_parts(cost, with_fees=with_fees).values()),
            f"{result.cpu_seconds:.1f}s",
            *[f"{len(result.unplaced):,}"] * any_unplaced,
        )
    return table


def _moving(gain: MovingGain, currency: str) -> str:
    if not gain.planned.moves:
        return "Nothing: Search's plan has no moves."
    moves = counted(int(gain.planned.moves), "move")
    price = f"Search makes {moves} per cycle, and each can end connections."
    if gain.saving is None:
        ours, theirs = (len(each.unplaced) for each in (gain.planned, gain.unmoved))
        left_out = f"They leave {counted(ours, 'chain')} unplaced; with no moves it is {theirs:,}"
        return f"{price} {left_out}{', but not the same' * (ours == theirs)}."
    if gain.saving <= 0:
        cost = f"{money(-gain.saving)} {currency} less" if gain.saving else "the same"
        return f"{price} They save nothing: the plan with no moves costs {cost}."
    share = signed_percent(gain.share or 0.0).removeprefix("+")
    return f"{price} They save {money(gain.saving)} {currency} per cycle, or {share}."


def _break_evens(break_evens: Sequence[BreakEven]) -> Iterator[RenderableType]:
    table = plain_table("plan", "against", "saves", "break-even", "your ratio", left=2)
    for each in break_evens:
        paid = each.reactive.on_demand_ratio
        table.add_row(
            _name(each.planned.way),
            _name(each.reactive.way),
            f"{-(each.planned.change_from(each.reactive) or 0.0) + 0.0:.1%}",
            "never" if each.ratio is None else f"{each.ratio:.2f}",
            "-" if paid is None else f"{paid:.2f}",
        )
    yield table
    yield "A plan pays where the ratio of on-demand to reserved prices is above its break-even."


def _notes(comparison: Comparison) -> Iterator[str]:
    for way, reason in comparison.refusals:
        yield f"No result for {_name(way)}. {reason}"
    for result in comparison.results:
        if result.graph_bound is not None and result.way.strategy is Strategy.PLANNED:
            bound = (
                f"ran out of time; its instance graph costs at least {money(result.graph_bound)}"
            )
            proof = "is proven optimal for its instance graph" if result.proven else bound
            yield f"{_name(result.way)} {proof}."
        elif result.cut_short:
            yield f"The time limit cut {_name(result.way)} short."
    if len({each.unplaced for each in comparison.results}) > 1:
        yield "Costs cover placed chains only, so rows that place different ones are not compared."
    if not comparison.forecasts_are_finer:
        yield "No forecast is finer than the intervals, so reacting sooner saves no cores here."
    if comparison.meters_peaks:
        yield (
            "Traffic with no means is charged per GB as if it stayed at its peaks. "
            "That weighs most on the static plan."
        )
    if comparison.assumed_at:
        yield (
            f"No on-demand price is stated for {printable(listed(comparison.assumed_at))}: "
            f"reactive pays {comparison.assumed_ratio:g}× the reserved price there. "
            "--on-demand-ratio sets another."
        )


def _name(way: Way) -> str:
    if way.every_seconds is not None:
        return f"reactive, {_length(way.every_seconds)}"
    if way.strategy is Strategy.SWEEP:
        return counted(way.intervals or 0, "interval")
    if way.strategy is Strategy.NO_MOVES:
        return "no moves"
    return "static at peak" if way.strategy is Strategy.STATIC else str(way.algorithm)


def _length(seconds: Fraction) -> str:
    return duration(int(seconds)) if seconds.denominator == 1 else f"{float(seconds):.4g}s"


def _way_fields(way: Way) -> dict[str, object]:
    if way.every_seconds is not None:
        return {"strategy": way.strategy, "everySeconds": float(way.every_seconds)}
    return {"strategy": way.strategy, "algorithm": way.algorithm, "intervals": way.intervals}


def _moving_fields(gain: MovingGain) -> dict[str, object]:
    percent = None if gain.share is None else gain.share * 100
    return {"moves": gain.planned.moves, "saving": gain.saving, "savingPercent": percent}


def _result_fields(result: Result) -> dict[str, object]:
    optional = {
        "proven": result.proven,
        "graphBound": result.graph_bound,
        "onDemandRatio": result.on_demand_ratio,
    }
    return {
        **_way_fields(result.way),
        "cost": {part: getattr(result.cost, part) for part in ("total", *COMPONENTS)},
        "moves": result.moves,
        "unplaced": sorted(result.unplaced),
        "cpuSeconds": round(result.cpu_seconds, 3),
        "cutShort": result.cut_short,
        **{name: value for name, value in optional.items() if value is not None},
    }
