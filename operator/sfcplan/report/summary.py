"""A plan for the terminal: what it costs, what to rent where, and what moves when."""

from collections.abc import Iterator

from rich import box
from rich.console import Console, ConsoleOptions, Group, RenderableType
from rich.table import Table
from rich.text import Text

from sfcplan.analysis.moves import move_groups
from sfcplan.analysis.reservations import total_cores
from sfcplan.common.text import above_best, counted, duration, listed, money, printable
from sfcplan.model.plan import Plan

_MOVES_SHOWN = 24
_UNPLACED_SHOWN = 50


def summary(plan: Plan) -> RenderableType:
    return Group(*_cost(plan), "", _Cores(plan), *_moves(plan), *_unplaced(plan))


def plain_table(*headers: str, left: int = 1) -> Table:
    """The first `left` columns hold words, and the rest numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for number, header in enumerate(headers):
        table.add_column(header, justify="left" if number < left else "right", overflow="fold")
    return table


def heading(text: str) -> Text:
    return Text(printable(text), style="bold")


def aside(text: str) -> Text:
    return Text(printable(text), style="dim")


def _cost(plan: Plan) -> Iterator[RenderableType]:
    cost, notes = plan.cost, plan.solver
    yield heading(
        f"{money(cost.total)} {plan.currency} per {duration(plan.cycle.period_seconds)} cycle, "
        f"{money(cost.total * plan.cycle.per_month)} per month"
    )
    yield (
        f"cores {money(cost.cores)} + bandwidth {money(cost.bandwidth)} "
        f"+ moves {money(cost.deployment)}"
    )
    facts = [
        f"{counted(len(plan.usage.chains), 'chain')} on {counted(len(plan.instances), 'instance')}"
    ]
    if cost.gap is not None:
        facts.append(above_best(cost.gap))
    if notes.repaired:
        facts.append("a repair of the earlier plan")
    yield f"{plan.algorithm}: {', '.join(facts)}"
    if notes.proven:
        yield "Proven optimal for its instance graph"
    elif notes.graph_bound is not None:
        yield f"Not proven optimal; its instance graph costs at least {money(notes.graph_bound)}"


class _Cores:
    """Cores per site and interval, in as many tables as the terminal's width needs."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._rows = {
            name: site for name, site in plan.usage.sites.items() if any((*site.cores, *site.rent))
        }

    def __rich_console__(self, _: Console, options: ConsoleOptions) -> Iterator[RenderableType]:
        plan = self._plan
        labels = [plan.cycle.label(interval) for interval in range(plan.cycle.intervals)]
        fixed = max(map(len, ["total", *self._rows])) + len(money(plan.cost.cores)) + 3
        fixed += len("commit  ") if plan.commitments else 0
        fitting = max(1, (options.max_width - fixed) // (max(5, *map(len, labels)) + 2))
        yield heading(f"Cores to rent, by interval ({plan.cycle.time_zone})")
        for first in range(0, len(labels), fitting):
            yield from [""] if first else []
            yield self._table(labels, slice(first, first + fitting))
        if unused := [name for name in plan.usage.sites if name not in self._rows]:
            yield aside(f"Not used: {', '.join(unused)}")

    def _table(self, labels: list[str], span: slice) -> Table:
        plan = self._plan
        totals = total_cores(plan)
        rows = [["site", *labels[span], "commit", "rent"]]
        for name, site in self._rows.items():
            commitment = str(plan.commitments.get(name, "-"))
            rows.append([name, *map(str, site.cores[span]), commitment, money(sum(site.rent))])
        committed = str(sum(plan.commitments.values()))
        rows.append(["total", *map(str, totals[span]), committed, money(plan.cost.cores)])
        for row in rows:
            if span.stop < len(labels):
                del row[-2:]
            elif not plan.commitments:
                del row[-2]
        table = plain_table(*rows[0])
        for row in rows[1:]:
            table.add_row(*map(printable, row), style="bold" if row is rows[-1] else None)
        return table


def _moves(plan: Plan) -> Iterator[RenderableType]:
    groups = move_groups(plan)
    yield ""
    if not groups:
        yield "Nothing moves."
        return
    yield heading(f"{counted(sum(len(group.instances) for group in groups), 'move')} per cycle")
    largest = sorted(groups, key=lambda group: -len(group.instances))
    table = plain_table("at", "from", "to", "instances", left=4)
    for group in sorted(largest[:_MOVES_SHOWN]):
        row = plan.cycle.label(group.interval), group.source, group.target, listed(group.instances)
        table.add_row(*map(printable, row))
    yield table
    if hidden := sum(len(group.instances) for group in largest[_MOVES_SHOWN:]):
        yield aside(f"and {hidden:,} in smaller groups; `sfcplan report` lists them all")


def _unplaced(plan: Plan) -> Iterator[RenderableType]:
    if plan.unplaced:
        yield ""
        yield heading(f"{counted(len(plan.unplaced), 'chain')} unplaced")
        for entry in plan.unplaced[:_UNPLACED_SHOWN]:
            yield printable(f"{entry.chain}: {entry.reason}")
        if (hidden := len(plan.unplaced) - _UNPLACED_SHOWN) > 0:
            yield aside(f"and {hidden:,} more; -o json lists them all")
