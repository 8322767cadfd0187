"""The page's long tables, of which it draws only the rows that are asked for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import TypeVar

from sfcplan.analysis.moves import MoveGroup, move_groups
from sfcplan.analysis.placements import Placements
from sfcplan.common.text import cores_text, money, printable, rate
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem

_Row = TypeVar("_Row")
_Columns = Mapping[str, Callable[[_Row], Sequence[str]]]
"""By header, what makes a row's cell: a text, or a list of names."""


@dataclass(frozen=True, slots=True)
class Listing:
    """One table. The columns of words come before those of numbers."""

    words: list[str]
    numbers: list[str]
    rows: list[list[str | list[str]]]


def listings(plan: Plan, problem: Problem | None) -> dict[str, Listing]:
    """By the id of their section."""
    unplaced = _listing(plan.unplaced, {"Chain": attrgetter("chain"), "Why": attrgetter("reason")})
    return {"moves": _moves(plan), "chains": _chains(plan, problem), "unplaced": unplaced}


def _moves(plan: Plan) -> Listing:
    words: _Columns[MoveGroup] = {
        "At": lambda group: plan.cycle.label(group.interval),
        "From": attrgetter("source"),
        "To": attrgetter("target"),
        "Instances": attrgetter("instances"),
    }
    return _listing(move_groups(plan), words, {"Cores": lambda group: cores_text(group.cores)})


def _chains(plan: Plan, problem: Problem | None) -> Listing:
    """Tenants and traffic are not in a plan, so they show only beside the manifests."""
    working, standbys, costs = Placements(plan), Placements(plan, standby=True), plan.usage.chains
    words: dict[str, Callable[[str], Sequence[str]]] = {"Chain": str}
    numbers: dict[str, Callable[[str], str]] = {}
    if problem and any(chain.tenant for chain in problem.chains.values()):
        words["Tenant"] = lambda name: problem.chains[name].tenant or ""
    words["Sites"] = working.sites
    if standbys.flows:
        words["Standby sites"] = standbys.sites
    if problem and any(chain.return_forecast for chain in problem.chains.values()):
        demands = problem.demands
        numbers["Peak"] = lambda name: _peak(demands[name].flows, demands[name].rates_kbps)
        numbers["Return peak"] = lambda name: _peak(demands[name].flows, demands[name].return_kbps)
    numbers |= {
        "Flows": lambda name: f"{len(working.flows.get(name, ())):,}",
        "Share": lambda name: f"{costs[name] / (plan.cost.total or 1):.2%}",
        f"{plan.currency} per month": lambda name: money(costs[name] * plan.cycle.per_month),
    }
    return _listing(sorted(costs, key=lambda name: (-costs[name], name)), words, numbers)


def _peak(flows: int, rates_kbps: Sequence[int]) -> str:
    return rate(flows * max(rates_kbps)) if any(rates_kbps) else ""


def _listing(
    rows: Iterable[_Row], words: _Columns[_Row], numbers: _Columns[_Row] | None = None
) -> Listing:
    columns = [*words.values(), *(numbers or {}).values()]
    cells = [[_cell(column(row)) for column in columns] for row in rows]
    return Listing(list(words), list(numbers or ()), cells)


def _cell(content: Sequence[str]) -> str | list[str]:
    return printable(content) if isinstance(content, str) else list(map(printable, content))
