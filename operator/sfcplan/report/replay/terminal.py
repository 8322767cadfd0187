"""A replay for the terminal: the strategies, where they lose most, and the advice."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.table import Table

from sfcplan.analysis.replay.advice import Advice, Choice
from sfcplan.analysis.replay.results import Replay, Scope
from sfcplan.common.text import duration, money, printable
from sfcplan.report.replay import wording
from sfcplan.report.replay.wording import percent
from sfcplan.report.summary import aside, cost_parts, heading, plain_table


def as_table(replay: Replay, advice: Advice | None = None) -> RenderableType:
    plan = replay.plan
    return Group(
        heading(f"{replay.measurements.describe()} {plan.cycle.time_zone}"),
        f"Cost per {duration(plan.cycle.period_seconds)} cycle, in {printable(plan.currency)}",
        _strategies(replay),
        aside(wording.rule(replay)),
        *map(aside, wording.notes(replay)),
        *_worst(replay),
        *(_advice(advice, printable(plan.currency)) if advice else ()),
    )


def _strategies(replay: Replay) -> Table:
    baseline = replay.outcomes[0]
    with_fees = any(each.cost.fees for each in replay.outcomes)
    parts = cost_parts(baseline.cost, with_fees=with_fees)
    table = plain_table("", "unserved", "overloaded", "total", "change", *parts)
    for each in replay.outcomes:
        table.add_row(
            each.strategy.value,
            percent(each.total.percent),
            percent(each.overloaded_percent),
            money(each.cost.total),
            wording.cost_change(each, baseline),
            *map(money, cost_parts(each.cost, with_fees=with_fees).values()),
        )
    return table


def _worst(replay: Replay) -> Iterator[RenderableType]:
    if not replay.outcomes[0].total.unserved_gb:
        yield from ("", "The plan alone served all the traffic.")
        return
    yield from ("", heading("Where the plan alone lost most, and the share unserved there"))
    for number, scope in enumerate(Scope):
        table = plain_table(scope.value, "GB", *(each.strategy.value for each in replay.outcomes))
        for losses in replay.worst(scope, wording.WORST_SHOWN):
            table.add_row(
                printable(wording.loss_name(scope, losses[0].name)),
                wording.gigabytes(losses[0].unserved_gb),
                *(percent(loss.percent) for loss in losses),
            )
        yield from ("", table) if number else (table,)


def _advice(advice: Advice, currency: str) -> Iterator[RenderableType]:
    yield from ("", heading(f"To leave at most {advice.max_unserved_percent:g}% unserved"))
    if not advice.tried:
        yield "No forecast that was tried gives a plan that places the same chains."
        return
    table = plain_table("forecast", "kept free", "burst target", "unserved", "total", "")
    for choice in advice.best_by_forecast():
        outcome = choice.outcome
        table.add_row(
            choice.method.describe(),
            f"{choice.keep_free_percent}%",
            f"{outcome.bursting.target_percent}%" if outcome.bursting else "none",
            percent(outcome.total.percent),
            money(outcome.cost.total),
            "cheapest" if choice is advice.cheapest else "" if advice.meets(choice) else "misses",
        )
    yield table
    yield from map(printable, _verdicts(advice, currency))


def _verdicts(advice: Advice, currency: str) -> Iterator[str]:
    best, alone = advice.best_of(advice.tried), advice.cheapest_plan_alone
    lead = "Cheapest" if advice.meets(best) else "Nothing that was tried meets it. Closest"
    yield f"{lead}: {_steps(best, currency)}"
    if causes := " and by ".join(wording.limits(best.outcome)):
        yield f"That is held back by {causes}."
    if (limited := advice.held_back) and limited is not best:
        causes = " and ".join(wording.limits(limited.outcome, notable=0))
        yield f"But for {causes}, this would meet it: {_steps(limited, currency)}"
    if advice.meets(best) and best is not alone:
        without = _steps(alone, currency) if alone else "nothing that was tried meets it."
        yield f"The operator does not burst. With the plan alone: {without}"


def _steps(choice: Choice, currency: str) -> str:
    method, outcome = choice.method, choice.outcome
    steps = f"forecast with --percentile {method.percentile:g}"
    steps += f" --headroom {method.headroom_percent:g}" if method.headroom_percent else ""
    steps += (
        f", plan with keepFreePercent {choice.keep_free_percent}"
        if choice.keep_free_percent
        else ""
    )
    if outcome.bursting:
        steps += f" and burst at targetUtilization {outcome.bursting.target_percent}"
    cost = f"{money(outcome.cost.total)} {currency} per cycle"
    return f"{steps}, for {cost} and {percent(outcome.total.percent)} unserved."
