"""A diff in words and tables, which the terminal and Markdown then only lay out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sfcplan.analysis.cost_limit import CostLimit
from sfcplan.analysis.diff import Amount, Diff, Effect
from sfcplan.common.text import (
    cores_text,
    counted,
    duration,
    listed,
    money,
    signed_money,
    signed_percent,
)
from sfcplan.report.summary import component_label

ROWS_SHOWN = 15


class Name(str):
    """Text that a user chose."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Section:
    """One table of a comment."""

    title: str
    headers: tuple[str, ...]
    left: int
    """How many columns hold words; the rest hold numbers."""
    rows: Sequence[Sequence[str]]
    folded: bool = False
    """Detail, which a reviewer opens only when the totals surprise."""

    @property
    def overflow(self) -> str:
        hidden = len(self.rows) - ROWS_SHOWN
        return f"and {hidden:,} more; -o json lists them all" if hidden > 0 else ""


@dataclass(frozen=True, slots=True)
class Comment:
    """All that is said of a diff."""

    headline: str
    warnings: list[str]
    sections: list[Section]
    notes: list[str]


def compose(diff: Diff, exceeded: Sequence[CostLimit] = ()) -> Comment:
    sections = [_unplaced(diff)]
    if diff.changed:
        sections = [_cost(diff), *sections, _sites(diff), _chains(diff), _relocations(diff)]
    return Comment(
        headline=_headline(diff),
        warnings=list(_warnings(diff, exceeded)),
        sections=[section for section in sections if section.rows],
        notes=list(_notes(diff)) if diff.changed else [],
    )


def _headline(diff: Diff) -> str:
    cost, currency = diff.per_month, diff.new.currency
    if not cost.change:
        subject = "The cost stays at" if diff.changed else "No change. The plan costs"
        return f"{subject} {money(cost.new)} {currency} per month"
    share = "" if cost.share is None else f" ({signed_percent(cost.share)})"
    verb = "rises" if cost.change > 0 else "falls"
    return f"The cost {verb} by {money(abs(cost.change))} {currency} per month{share}"


def _warnings(diff: Diff, exceeded: Sequence[CostLimit]) -> Iterator[str]:
    for limit in exceeded:
        yield f"The rise is above the limit of {limit}."
    if lost := sum(chain.effect is Effect.UNPLACED for chain in diff.chains):
        yield f"This change leaves {counted(lost, 'chain')} unplaced, which the cost leaves out."
    for side, plan in (("old", diff.old), ("new", diff.new)):
        if plan.solver.cut_short:
            yield f"The time limit cut the {side} plan short, so another run may differ."


def _notes(diff: Diff) -> Iterator[str]:
    counts = {
        "added": diff.added,
        "removed": diff.removed,
        "relocated": diff.relocated,
        "resized": diff.resized,
    }
    changes = ", ".join(f"{len(names):,} {word}" for word, names in counts.items() if names)
    total = _pair(len(diff.old.instances), len(diff.new.instances))
    yield f"Instances: {total} ({changes or 'none changed'})."
    if diff.disturbed:
        instances = counted(len(diff.disturbed), "instance")
        yield f"The change disturbs {instances} and {counted(diff.disturbed_flows, 'flow')}."
    yield f"Moves per cycle: {_pair(*diff.moves)}."
    if diff.old.cycle != diff.new.cycle:
        yield f"Cycle: {diff.old.cycle.describe()} → {diff.new.cycle.describe()}."
    if diff.old.algorithm != diff.new.algorithm:
        yield f"Algorithm: {diff.old.algorithm} → {diff.new.algorithm}."
    if not diff.new.solver.repaired:
        yield "The new plan was made afresh, so it may move more than the change itself needs."


def _cost(diff: Diff) -> Section:
    def row(label: str, amount: Amount) -> tuple[str, ...]:
        share = signed_percent(amount.share) if amount.share else ""
        return label, money(amount.old), money(amount.new), signed_money(amount.change), share

    periods = dict.fromkeys(duration(plan.cycle.period_seconds) for plan in (diff.old, diff.new))
    rows = [
        row(component_label(name), amount)
        for name, amount in diff.components.items()
        if name != "fees" or amount.old or amount.new
    ]
    rows += (
        row("per month", diff.per_month),
        row(f"per {' → '.join(periods)} cycle", diff.per_cycle),
    )
    return Section("", (diff.new.currency, "old", "new", "change", ""), 1, rows)


def _unplaced(diff: Diff) -> Section:
    before = {entry.chain for entry in diff.old.unplaced}
    rows = [
        (Name(entry.chain), "earlier" if entry.chain in before else "this change", entry.reason)
        for entry in sorted(diff.new.unplaced, key=lambda entry: entry.chain in before)
    ]
    return Section(f"{counted(len(rows), 'chain')} unplaced", ("chain", "since", "why"), 3, rows)


def _sites(diff: Diff) -> Section:
    # A commitment is money that cannot be taken back, so those come first.
    sites = sorted(diff.sites, key=lambda site: site.commitment[0] == site.commitment[1])
    with_held = any(site.peak_held_cores != site.peak_cores for site in sites)
    rows = [
        (
            *(Name(site.name), _pair(*site.commitment), _pair(*site.peak_cores)),
            *[_pair(*site.peak_held_cores)] * with_held,
            signed_money(site.rent.change),
        )
        for site in sites
    ]
    headers = "site", "committed cores", "peak cores", *["held"] * with_held, "rent per month"
    return Section(f"Changes at {counted(len(rows), 'site')}", headers, 1, rows)


def _chains(diff: Diff) -> Section:
    rows = []
    for chain in diff.chains:
        leaves, joins = Name(listed(chain.leaves, 2)), Name(listed(chain.joins, 2))
        rows.append(
            (Name(chain.name), chain.effect, leaves, joins, signed_money(chain.cost.change))
        )
    headers = "chain", "change", "leaves", "joins", "share per month"
    return Section(f"Changes to {counted(len(rows), 'chain')}", headers, 4, rows, folded=True)


def _relocations(diff: Diff) -> Section:
    rows = [
        (
            Name(each.source),
            Name(each.target),
            diff.new.cycle.stretches(each.intervals),
            Name(listed(each.instances, 2)),
        )
        for each in diff.relocations
    ]
    title = f"{counted(len(diff.relocated), 'instance')} relocated"
    return Section(title, ("from", "to", "when", "instances"), 4, rows, folded=True)


def _pair(old: float | None, new: float | None) -> str:
    return " → ".join(dict.fromkeys("none" if n is None else cores_text(n) for n in (old, new)))
