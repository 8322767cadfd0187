"""How large an instance is, where it fits and may go, and what it and its hops cost.

SRCBA, LCBC, the search's moves and `explain` all ask here. The checker, the integer program and
the bound state the rules for themselves, so that each checks the others.
"""

from typing import Any

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.jit import inlined, kernel
from sfcplan.solvers.core.tables import CPU, NONE, Rates, Tables, stops_of

OVERLOADED = 2**40
"""The size of an instance whose load is above its capacity. No site has room for it."""


@inlined
def size(function: Any, load: int) -> int:
    """The millicores that an instance holds under a load, with its overhead."""
    if load > function.capacity:
        return OVERLOADED
    # Dividing is slow. The nearest whole number is the ceiling or one less, which integers settle.
    steps = int(load * function.steps_per_kbps + 0.5)
    steps += steps * function.capacity < load * function.steps
    return int(max(steps * function.step, function.least) + function.overhead)


@inlined
def fits(
    tables: Tables, free: Array, site: int, column: int, function: int, before: int, after: int
) -> bool:
    """Whether an instance can go from holding `before` millicores at a site to holding `after`.

    `free` is [site, column, resource]. An instance that holds none is not at the site.
    """
    has_room: bool = after - before <= free[site, column, CPU]
    for resource in range(1, 0 if before else free.shape[2]):
        has_room &= tables.needs[function, resource] <= free[site, column, resource]
    return has_room


@inlined
def occupy(
    tables: Tables, free: Array, site: int, column: int, function: int, before: int, after: int
) -> None:
    """Books such a change, whether it fits or not."""
    free[site, column, CPU] -= after - before
    arrivals = (after > 0) - (before > 0)
    for resource in range(1, free.shape[2] if arrivals else 0):
        free[site, column, resource] -= arrivals * tables.needs[function, resource]


@inlined
def allowed(
    tables: Tables, instance: Array, sites: Array, stop: int, site: int, column: int
) -> bool:
    """Whether a stop may be at a site, given the `instance` of each stop and their `sites`."""
    is_allowed: bool = tables.eligible[stop, site]
    twin = tables.flows[tables.stops[stop].flow].twin
    if twin != NONE:
        for other in stops_of(tables, twin):
            is_allowed &= instance[other] == NONE or sites[instance[other], column] != site
    return is_allowed


@inlined
def licence_fee(function: Any, held: Any) -> Any:
    """Of an instance that holds so many millicores, if any. From Python, both may be arrays."""
    per_core = function["core_fee"] * (held - function["overhead"])
    return (held > 0) * (function["instance_fee"] + per_core)


@inlined
def hop_cost(tables: Tables, rates: Rates, flow: Any, column: Any, source: Any, target: Any) -> Any:
    """Between two points, by the cheapest path. From Python, the indices may be arrays."""
    cost = tables.price[source, target] * rates.load[flow, column]
    if len(tables.egress):
        cost += tables.egress[source, target] * rates.mean_out[flow, column]
        cost += tables.return_egress[source, target] * rates.mean_back[flow, column]
    return cost


def sizes(tables: Tables, function: Array, load: Array) -> Array:
    """`size` for many instances. `load` is [instance, column]."""
    held = np.array(load, np.int64, order="C")
    _size_in_place(tables, np.ascontiguousarray(function, np.int64), held)
    return held


@kernel
def _size_in_place(tables: Tables, function: Array, load: Array) -> None:
    for instance in range(len(load)):
        for column in range(load.shape[1]):
            load[instance, column] = size(
                tables.functions[function[instance]], load[instance, column]
            )
