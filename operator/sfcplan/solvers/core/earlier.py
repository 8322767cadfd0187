"""An earlier plan in terms of the present tables: which stop had which instance, and where."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from sfcplan.common.arrays import Array, numbered, table
from sfcplan.model.plan import Flow, Instance, Layout
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.tables import NONE


@dataclass(frozen=True, slots=True)
class EarlierPlan:
    """Only the instances that still suit some stop are here."""

    layout: Layout
    flows: dict[int, Flow]
    """The earlier flows that still exist, by their present numbers."""
    instance: Array
    """[stop]: NONE where it had none, or that one no longer suits it."""
    function: Array
    """[instance]"""
    site: Array
    """[instance, interval]"""
    pin: Array
    """[stop]: its instance, if that cannot move and so must be kept; else NONE."""

    @property
    def has_pins(self) -> bool:
        return bool((self.pin != NONE).any())


def match_earlier(data: ProblemData, layout: Layout) -> EarlierPlan:
    tables, earlier_flows = data.tables, layout.flows_by_key()
    flows = {
        n: earlier_flows[key] for n, key in enumerate(data.flow_keys()) if key in earlier_flows
    }
    site_number = numbered(data.problem.sites)
    usable = {
        each.name: (each.function, [site_number[site] for site in sites])
        for each in layout.instances
        if (sites := _sites_now(data, each))
    }
    needed = tables.stops["function"].tolist()
    spans, name_at = tables.flows[["ingress", "egress"]].tolist(), {}
    for number, flow in flows.items():
        # Matched by function, so that an edit of the chain's list leaves the other stops alone.
        left = [name for name in flow.instances if name in usable]
        for stop in range(spans[number][0] + 1, spans[number][1]):
            wanted = data.functions[needed[stop]][0]
            if name := next((name for name in left if usable[name][0] == wanted), None):
                left.remove(name)
                name_at[stop] = name

    # Where its flows have come to have several tenants, the one with the most keeps the instance.
    claims = Counter((name, needed[stop]) for stop, name in name_at.items())
    function_of = dict(claim for claim, _ in reversed(claims.most_common()))
    numbers, instance = numbered(dict.fromkeys(name_at.values())), np.full(len(needed), NONE)
    for stop, name in name_at.items():
        if function_of[name] == needed[stop]:
            instance[stop] = numbers[name]

    functions = [function_of[name] for name in numbers]
    site = table([usable[name][1] for name in numbers], data.intervals)
    stops = np.flatnonzero(instance != NONE)
    stops = stops[~tables.functions["movable"][tables.stops["function"][stops]]]
    stops = stops[tables.eligible[stops, site[instance[stops], 0]]]
    pin = np.full_like(instance, NONE)
    pin[stops] = instance[stops]
    return EarlierPlan(layout, flows, instance, np.array(functions, np.int64), site, pin)


def _sites_now(data: ProblemData, instance: Instance) -> tuple[str, ...]:
    """None at all, if it cannot go on as it did."""
    function, visited = data.problem.functions.get(instance.function), set(instance.sites)
    if function is None or not visited <= data.problem.sites.keys():
        return ()
    if not function.movable:
        return instance.sites[:1] * data.intervals if len(visited) == 1 else ()
    return instance.sites if len(instance.sites) == data.intervals else ()
