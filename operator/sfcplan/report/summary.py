"""A plan for the terminal: what it costs, what to rent where, and what moves when."""

from collections.abc import Iterator

from rich import box
from rich.console import Console, ConsoleOptions, Group, RenderableType
from rich.table import Table
from rich.text import Text

from sfcplan.analysis.moves import move_groups
from sfcplan.analysis.reservations import (
    SiteRental,
    held_resources,
    rents_idle_cores,
    rents_machines,
    site_rentals,
    total_cores,
)
from sfcplan.common.text import (
    above_best,
    cores_text,
    counted,
    duration,
    listed,
    money,
    printable,
    quantity,
)
from sfcplan.model.plan import COMPONENTS, Cost, IntervalCost, Plan

_MOVES_SHOWN = 24
_UNPLACED_SHOWN = 50


def summary(plan: Plan) -> RenderableType:
    return Group(*_cost(plan), "", _Cores(plan), *_holdings(plan), *_moves(plan), *_unplaced(plan))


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


def cost_parts(cost: Cost | IntervalCost, *, with_fees: bool) -> dict[str, float]:
    """A cost's components, under the names that people read."""
    names = (name for name in COMPONENTS if with_fees or name != "fees")
    return {component_label(name): getattr(cost, name) for name in names}


def component_label(name: str) -> str:
    return "moves" if name == "deployment" else name


def replan_note(plan: Plan) -> str | None:
    """What changing to the plan interrupts, if it was made from an earlier one."""
    if (change := plan.solver.disturbance) is None:
        return None
    subject = "This repair" if plan.solver.repaired else "This plan was made afresh, and"
    if not change.instances:
        return f"{subject} disturbs nothing that runs."
    once = f", at a one-time cost of {money(change.cost)} {plan.currency}" if change.cost else ""
    instances, flows = counted(change.instances, "instance"), counted(change.flows, "flow")
    return f"{subject} disturbs {instances} and {flows}{once}."


def _cost(plan: Plan) -> Iterator[RenderableType]:
    cost, notes = plan.cost, plan.solver
    yield heading(
        f"{money(cost.total)} {plan.currency} per {duration(plan.cycle.period_seconds)} cycle, "
        f"{money(cost.total * plan.cycle.per_month)} per month"
    )
    parts = cost_parts(cost, with_fees=bool(cost.fees))
    yield " + ".join(f"{name} {money(amount)}" for name, amount in parts.items())
    facts = [
        f"{counted(len(plan.usage.chains), 'chain')} on {counted(len(plan.instances), 'instance')}"
    ]
    if backed := {flow.chain for flow in plan.flows if flow.standby}:
        facts.append(f"{counted(len(backed), 'chain')} with a standby")
    if cost.gap is not None:
        facts.append(above_best(cost.gap))
    if notes.repaired:
        facts.append("a repair of the earlier plan")
    yield f"{plan.algorithm}: {', '.join(facts)}"
    if note := replan_note(plan):
        yield printable(note)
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


def _holdings(plan: Plan) -> Iterator[RenderableType]:
    """Only where the cores to rent do not tell it all."""
    resources, machines = held_resources(plan), rents_machines(plan)
    if not (resources or machines or rents_idle_cores(plan)):
        return
    headers = "cores held", "rented", *["machines"] * machines, *map(printable, resources)
    table = plain_table("site", *headers)
    for site in site_rentals(plan):
        if site.in_use:
            cores = cores_text(max(site.usage.held)), f"{max(site.usage.cores):,}"
            fill = (_fill(site, name) for name in resources)
            table.add_row(printable(site.name), *cores, *[_machines(site)] * machines, *fill)
    yield from ("", heading("Each site at its peak"), table)


def _machines(site: SiteRental) -> str:
    return f"{max(site.machines):,} × {site.usage.machine_cores}" if site.machines else "-"


def _fill(site: SiteRental, resource: str) -> str:
    use = site.usage.resources.get(resource)
    return f"{quantity(max(use.held))} of {quantity(use.limit)}" if use else "no limit"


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
