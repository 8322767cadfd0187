"""What any plan must pay for its instances: whole steps, least sizes, overheads and licences.

An instance serves some set of flows: a pattern. The cheapest way to cover a function's flows with
patterns, fractions of patterns allowed, is a cutting-stock problem. Its dual gives each flow a
value such that no pattern costs less than its flows' values, so no plan costs less than their sum.

Leaving flows out can only lower that cost. Where patterns are too many to list, the smallest
flows are left out, and the bound is weaker but holds.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.tables import NONE

_LEAST_SHARE = 0.03  # of all stops; the many small tenants are not worth a program each
_MOST_CLASSES = 150
_LARGEST_PATTERN = 24
_MOST_LOADS = 400_000  # patterns times intervals
_MOST_ROUNDS, _PATTERNS_PER_ROUND = 30, 60


class _Level(NamedTuple):
    """The patterns of one size. Each is a pattern of the level before, and one more flow."""

    parent: Array
    member: Array  # the class of that flow; flows of one class have equal rates
    load: Array  # [pattern, interval]


class _Pricing(NamedTuple):
    """The least that one function's instances can cost."""

    function: Any
    core_price: Array  # [interval]: of a millicore, at the cheapest site that it may use

    def cost(self, load: Array, instances: int = 1) -> Array:
        """Of so many instances that share a load, which is [..., interval]."""
        function = self.function
        # In floats, as the load of all of a function's flows may be too large for integers.
        steps = np.ceil(load * function.steps_per_kbps * (1 - 1e-12))
        size = np.maximum(instances * function.least, steps * function.step)
        rent = (size + instances * function.overhead) * self.core_price
        cost: Array = (rent + size * function.core_fee + instances * function.instance_fee).sum(-1)
        return cost


def instance_cost(data: ProblemData, included: Array, core_price: Array, charged: Array) -> float:
    """What instances cost beyond the millicores already `charged`, as [function, interval]."""
    tables, total = data.tables, 0.0
    stops = np.flatnonzero(included[tables.stops["flow"]] & (tables.stops["function"] != NONE))
    stops = stops[np.argsort(tables.stops["function"][stops], kind="stable")]
    rows, firsts = np.unique(tables.stops["function"][stops], return_index=True)
    for row, own in zip(rows, np.split(stops, firsts[1:]), strict=False):
        function, flows = tables.functions[row], tables.stops["flow"][own]
        pricing = _Pricing(function, core_price[tables.eligible[own].any(axis=0)].min(axis=0))
        rate = tables.rates.load[flows]
        load = rate.sum(axis=0)
        # No two flows above half the capacity in one interval can share an instance, nor can twins.
        large = (2 * rate > function.capacity).sum(axis=0).max()
        apart = 1 + tables.flows["standby"][flows].any()
        least = pricing.cost(load, max(large, apart, -(-load.max() // function.capacity)))
        if load.max() > function.capacity and len(own) >= _LEAST_SHARE * len(stops):
            least = max(least, _covering_cost(pricing, rate))
        total += least - charged[row] @ pricing.core_price
    return float(total)


def _covering_cost(pricing: _Pricing, rate: Array) -> Any:
    classes, counts = np.unique(rate, axis=0, return_counts=True)
    kept = np.argsort(-classes.sum(axis=1), kind="stable")[:_MOST_CLASSES]
    capacity, room = pricing.function.capacity, _MOST_LOADS // classes.shape[1]
    while (levels := _patterns(classes[kept], counts[kept], capacity, room)) is None:
        kept = kept[: len(kept) * 4 // 5]
    if not levels:
        return 0.0
    cost = np.concatenate([pricing.cost(level.load) for level in levels])
    return (_flow_values(levels, cost, counts[kept]) * counts[kept]).sum() if cost.all() else 0.0


def _patterns(classes: Array, counts: Array, capacity: int, room: int) -> list[_Level] | None:
    """Every set of these flows that fits one instance, or None if there is no room for so many."""
    levels = []
    level = _Level(np.zeros(len(classes), np.int64), np.arange(len(classes)), classes)
    repeats = np.ones(len(classes), np.int64)
    while len(level.member):
        levels.append(level)
        parents = []
        for member, rate in enumerate(classes):
            allowed = (level.member < member) | (
                (level.member == member) & (repeats < counts[member])
            )
            candidates = np.flatnonzero(allowed)
            parents.append(candidates[(level.load[candidates] + rate <= capacity).all(axis=1)])
            if (room := room - len(parents[-1])) < 0 or len(levels) > _LARGEST_PATTERN:
                return None
        parent = np.concatenate(parents)
        members = np.repeat(np.arange(len(classes)), list(map(len, parents)))
        repeats = np.where(members == level.member[parent], repeats[parent] + 1, 1)
        level = _Level(parent, members, level.load[parent] + classes[members])
    return levels


def _flow_values(levels: list[_Level], cost: Array, counts: Array) -> Array:
    """The dual solution. Only the patterns that it would overvalue are ever shown to the solver."""
    from ortools.linear_solver import pywraplp

    unit = cost.max()  # the solver's tolerances suit numbers near one
    solver = pywraplp.Solver.CreateSolver("GLOP")
    variables = [solver.NumVar(0, alone / unit, "") for alone in cost[: len(counts)].tolist()]
    solver.Maximize(solver.Sum(v * n for v, n in zip(variables, counts.tolist(), strict=True)))
    best = np.zeros(len(counts))
    for _ in range(_MOST_ROUNDS):
        if solver.Solve() != solver.OPTIMAL:
            break
        values = np.maximum(0, [variable.solution_value() for variable in variables]) * unit
        sums = [values]
        for level in levels[1:]:
            sums.append(sums[-1][level.parent] + values[level.member])
        ratio = np.concatenate(sums) / cost
        # Scaled like this the values are valid, wherever the solver has stopped.
        best = max(best, values / max(1.0, ratio.max()), key=lambda each: (each * counts).sum())
        overvalued = np.flatnonzero(ratio > 1 + 1e-5)
        if not len(overvalued):
            break
        worst = np.argsort(-ratio[overvalued], kind="stable")[:_PATTERNS_PER_ROUND]
        for pattern in overvalued[worst].tolist():
            row = solver.Constraint(0, cost[pattern] / unit)
            for member, times in Counter(_members(levels, pattern)).items():
                row.SetCoefficient(variables[member], times)
    return best


def _members(levels: list[_Level], pattern: int) -> Iterator[int]:
    size = 0
    while pattern >= len(levels[size].member):
        pattern -= len(levels[size].member)
        size += 1
    for level in levels[size::-1]:
        yield int(level.member[pattern])
        pattern = level.parent[pattern]
