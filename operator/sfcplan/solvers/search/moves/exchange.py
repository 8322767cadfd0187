"""The commonest move: a run of a flow's stops takes the instances of another flow's run.

The other flow either stays, or takes the first one's instances in return. The change in cost is
estimated without touching the plan, and only a move that passes is tried.
"""

import math

from sfcplan.solvers.core.data import NONE
from sfcplan.solvers.core.jit import inlined
from sfcplan.solvers.search.kernels.costs import cores_for, hop_cost, moving_cost, rent_change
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
    function, rate = worker.tables.functions[worker.instances[source].function], worker.tables.rate
    busiest = worker.tables.flows[flow].busiest
    shifted = rate[flow, busiest] - swap * rate[other, busiest]
    fullest = max(worker.load[target, busiest] + shifted, worker.load[source, busiest] - shifted)
    if fullest > function.capacity:
        return math.inf

    worker.counters[0].work += 3 * rate.shape[1]
    empties = not swap and worker.instances[source].users == 1
    change = -moving_cost(worker, source) if empties else 0.0
    for interval in range(rate.shape[1]):
        shifted = rate[flow, interval] - swap * rate[other, interval]
        left, joined = (
            worker.load[source, interval] - shifted,
            worker.load[target, interval] + shifted,
        )
        if max(left, joined) > function.capacity:
            return math.inf
        at_source = (0 if empties else cores_for(function, left)) - worker.cores[source, interval]
        at_target = cores_for(function, joined) - worker.cores[target, interval]
        here, there = (
            worker.embedding.site[source, interval],
            worker.embedding.site[target, interval],
        )
        if here == there:
            at_source, at_target = 0, at_source + at_target
        else:
            tariff = worker.tariff[here, interval]
            if tariff.used + at_source > tariff.limit:
                return math.inf
            change += rent_change(tariff, at_source)
        tariff = worker.tariff[there, interval]
        if tariff.used + at_target > tariff.limit:
            return math.inf
        change += rent_change(tariff, at_target)
    return change


@inlined
def _hops(worker: Worker, first: int, model: int, length: int) -> float:
    """The hops around a run of stops, were it to use the instances of the run at `model`."""
    flow, instance = worker.tables.stops[first].flow, worker.embedding.instance
    cost, previous = 0.0, instance[first - 1]
    for offset in range(length + 1):
        following = instance[model + offset if offset < length else first + length]
        cost += hop_cost(worker, flow, previous, following)
        previous = following
    worker.counters[0].work += 2 * (length + 1)
    return cost
