"""What the terminal and the page both say of a replay."""

import math
from collections.abc import Iterator

from sfcplan.analysis.replay.results import Outcome, Replay, Scope, Strategy
from sfcplan.common.text import counted, duration, listed, signed_percent

WORST_SHOWN = 5
_NOTABLE_SHARE = 0.05


def percent(value: float) -> str:
    """Two significant digits below 1, so that a small loss never shows as none."""
    if 0 < value < 1:
        return f"{value:.{1 - math.floor(math.log10(value))}f}%"
    return f"{value:.1f}%" if value else "0%"


def gigabytes(volume: float) -> str:
    return f"{volume:,.0f}" if volume >= 10 else f"{volume:.2g}"


def loss_name(scope: Scope, name: str) -> str:
    """An hour is named in full for programs, and by the wall clock for people."""
    return name[:16].replace("T", " ") if scope is Scope.HOUR else name


def cost_change(outcome: Outcome, baseline: Outcome) -> str:
    comparable = outcome is not baseline and baseline.cost.total
    return signed_percent(outcome.cost.total / baseline.cost.total - 1) if comparable else ""


def rule(replay: Replay) -> str:
    bursting = replay.bursting
    recent = f"the highest load of the last {duration(bursting.window_seconds)}"
    load = recent if bursting.window_seconds else "the latest load"
    return (
        f"Burst and Autoscale size each instance so that {load} takes {bursting.target_percent}%."
    )


def limits(outcome: Outcome, notable: float = _NOTABLE_SHARE) -> Iterator[str]:
    """The limits that cost more than that share of what went unserved."""
    held_back = outcome.held_back
    for cause, shares in (("maxCores of", held_back.max_cores), ("room at", held_back.site_room)):
        if sum(shares.values()) > notable * outcome.total.percent:
            parts = [f"{name} ({percent(share)})" for name, share in shares.items()]
            yield f"{cause} {listed(parts)}"


def notes(replay: Replay) -> Iterator[str]:
    for outcome in replay.outcomes:
        for cause in limits(outcome):
            yield f"{outcome.strategy} is held back by {cause}."
        room = sum(outcome.held_back.site_room.values())
        if outcome.strategy is Strategy.BURST and room > _NOTABLE_SHARE * outcome.total.percent:
            yield "A plan that is made with --keep-free leaves room in each site."
    if unplaced := [each.chain for each in replay.plan.unplaced]:
        chains = f"{counted(len(unplaced), 'unplaced chain')}: {listed(unplaced)}"
        yield f"The figures leave out the cost and the traffic of {chains}."
    if replay.no_on_demand_price:
        sites = listed(replay.no_on_demand_price)
        yield f"No on-demand price is stated for {sites}, so Autoscale pays the reserved one."
    if any(flow.standby for flow in replay.plan.flows):
        yield "Standbys carry no traffic, so Autoscale keeps no cores ready for them."
