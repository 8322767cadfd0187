"""The commonest move: a run of a flow's stops takes the instances of another flow's run.

The other flow either stays, or takes the first one's instances in return. The change in cost is
estimated without touching the plan, and only a move that passes is tried.
"""

import math

from sfcplan.solvers.core.jit import inlined
from sfcplan.solvers.core.tables import NONE
from sfcplan.solvers.search.kernels.costs import (
    cycle_hop_cost,
    delta,
    fits,
    intervals,
    moving_cost,
    size_with,
)
from sfcplan.solvers.search.kernels.rng import uniform
from sfcplan.solvers.search.kernels.trial import enlist
from sfcplan.solvers.search.kernels.worker import Worker
from sfcplan.solvers.search.moves.neighbours import rival_instance, some_stop, some_visit

_SWAP = 0.7
_EXTEND = 0.5
_SIDEWAYS = 0.1
"""The share of the moves that change nothing in cost that are made. There are very many."""


@inlined
def propose_exchange(worker: Worker, flow: int, tolerance: float) -> bool:
    stops, instance = worker.tables.stops, worker.embedding.instance
    ours = some_stop(worker, flow)
    rival = rival_instance(worker, ours)
    worker.counters[0].work += 16
    if rival == NONE:
        return False
    theirs = some_visit(worker, rival)
    other = stops[theirs].flow
    if other == flow or worker.flow_state[other].worker != worker.counters[0].worker:
        return False

    length = 1
    if uniform(worker.counters) < _EXTEND:
        while _match(worker, ours + length, theirs + length):
            length += 1
    if uniform(worker.counters) < _EXTEND:
        while _match(worker, ours - 1, theirs - 1):
            ours, theirs, length = ours - 1, theirs - 1, length + 1
    swap = uniform(worker.counters) < _SWAP

    change = 0.0
    for offset in range(length):
        source, target = instance[ours + offset], instance[theirs + offset]
        if source != target:
            change += _rent_of_shift(worker, source, target, flow, other, swap)
            if change == math.inf:
                return False
    change += _hops(worker, ours, theirs, length) - _hops(worker, ours, ours, length)
    if swap:
        change += _hops(worker, theirs, ours, length) - _hops(worker, theirs, theirs, length)
    if change >= tolerance or (change == 0 and uniform(worker.counters) >= _SIDEWAYS):
        return False

    enlist(worker, flow)
    if swap:
        enlist(worker, other)
    for offset in range(length):
        worker.visits[ours + offset].wanted = instance[theirs + offset]
        worker.visits[theirs + offset].wanted = instance[ours + offset]
    return True


@inlined
def _match(worker: Worker, one: int, other: int) -> bool:
    function = worker.tables.stops[one].function
    return bool(function != NONE and function == worker.tables.stops[other].function)


@inlined
def _rent_of_shift(
    worker: Worker, source: int, target: int, flow: int, other: int, swap: bool
) -> float:
    """Of `flow` going from source to target, and in a swap of `other` going the other way."""
    rate, site, load = worker.tables.rates.load, worker.embedding.site, worker.load
    busiest = worker.tables.flows[flow].busiest
    shifted = rate[flow, busiest] - swap * rate[other, busiest]
    fullest = max(load[target, busiest] + shifted, load[source, busiest] - shifted)
    if fullest > worker.tables.functions[worker.instances[source].function].capacity:
        return math.inf

    worker.counters[0].work += 3 * intervals(worker)
    empties = not swap and worker.instances[source].users == 1
    change = -moving_cost(worker, source) if empties else 0.0
    for t in range(intervals(worker)):
        shifted = rate[flow, t] - swap * rate[other, t]
        left = 0 if empties else size_with(worker, source, t, -shifted)
        joined = size_with(worker, target, t, shifted)
        together = site[source, t] == site[target, t]
        freed = worker.held[source, t] - left if together else 0
        source_fits = together or fits(worker, source, t, left, 0)
        if not (source_fits and fits(worker, target, t, joined, freed)):
            return math.inf
        change += delta(worker, source, t, left, 0) + delta(worker, target, t, joined, freed)
    return change


@inlined
def _hops(worker: Worker, first: int, model: int, length: int) -> float:
    """The hops around a run of stops, were it to use the instances of the run at `model`."""
    flow, instance = worker.tables.stops[first].flow, worker.embedding.instance
    cost, previous = 0.0, instance[first - 1]
    for offset in range(length + 1):
        following = instance[model + offset if offset < length else first + length]
        cost += cycle_hop_cost(worker, flow, previous, following)
        previous = following
    worker.counters[0].work += 2 * (length + 1)
    return cost
