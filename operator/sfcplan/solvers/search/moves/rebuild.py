"""Ruin and recreate: lift a few related flows, and insert them again one by one.

This is the move that opens and closes instances, and that makes room for a waiting flow.
"""

import math

from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.core.tables import NONE
from sfcplan.solvers.search.kernels.rng import below, uniform
from sfcplan.solvers.search.kernels.trial import enlist, is_placed, lift
from sfcplan.solvers.search.kernels.worker import Worker
from sfcplan.solvers.search.moves.insertion import Breadth, insert
from sfcplan.solvers.search.moves.neighbours import (
    promising_site,
    recent_instance,
    rival_instance,
    some_stop,
    some_visit,
)

_MOST_FLOWS = 6
_BREADTH = Breadth(sites=2, instances=12, blink=0.03)
_BREADTH_FOR_ROOM = Breadth(sites=2, instances=12, blink=0.25)
_LARGEST_FIRST = 0.5
_WITH_TWIN = 0.4


@step
def rebuild(worker: Worker, flow: int) -> bool:
    """Whether the trial may be kept. Flows that lose or gain a place count by their penalties."""
    was_waiting = not is_placed(worker, flow)
    enlist(worker, flow)
    twin = worker.tables.flows[flow].twin
    if twin != NONE and is_placed(worker, twin) and uniform(worker.counters) < _WITH_TWIN:
        enlist(worker, twin)
    wanted = 1 + below(worker.counters, _MOST_FLOWS)
    for _ in range(2 * wanted):
        if worker.counters[0].lifted < wanted:
            _enlist_related(worker, wanted)
    lift(worker)

    _shuffle(worker, int(was_waiting))
    for index in range(worker.counters[0].lifted):
        each = worker.lifted[index]
        placed = insert(worker, each, _BREADTH_FOR_ROOM if was_waiting else _BREADTH)
        if was_waiting and each == flow:
            if not placed:
                return False
            worker.counters[0].change -= worker.flow_state[flow].penalty
        elif not placed:
            if worker.flow_state[each].penalty == math.inf or not was_waiting:
                return False
            worker.counters[0].change += worker.flow_state[each].penalty
    return True


@inlined
def _enlist_related(worker: Worker, wanted: int) -> None:
    """The flows of an instance that an enlisted flow uses, or could use."""
    flow = worker.lifted[below(worker.counters, worker.counters[0].lifted)]
    stop = some_stop(worker, flow)
    if not is_placed(worker, flow):
        function = worker.tables.stops[stop].function
        instance = recent_instance(worker, function, promising_site(worker, stop))
        if instance == NONE or uniform(worker.counters) < 0.5:
            _enlist_competitor(worker, flow)
            return
    elif uniform(worker.counters) < 0.5:
        instance = worker.embedding.instance[stop]
    else:
        instance = rival_instance(worker, stop)
    if instance != NONE:
        for _ in range(min(worker.instances[instance].users, wanted - worker.counters[0].lifted)):
            enlist(worker, worker.tables.stops[some_visit(worker, instance)].flow)


@step
def _enlist_competitor(worker: Worker, flow: int) -> None:
    """Of a few placed flows, the one with the nearest end, which is likeliest to want its links."""
    tables, nearest, least = worker.tables, NONE, math.inf
    record = tables.flows[flow]
    ours = record.source if uniform(worker.counters) < 0.5 else record.target
    for _ in range(1 + below(worker.counters, 16)):
        other = worker.flows[below(worker.counters, len(worker.flows))]
        if is_placed(worker, other):
            site = worker.embedding.site[worker.embedding.instance[some_stop(worker, other)], 0]
            if tables.latency[site, ours] < least:
                nearest, least = other, tables.latency[site, ours]
    if nearest != NONE:
        enlist(worker, nearest)


@inlined
def _shuffle(worker: Worker, first: int) -> None:
    """Orders the lifted flows from `first` on: at random, or the largest first."""
    lifted, volume = worker.lifted, worker.volume.load
    by_size = uniform(worker.counters) < _LARGEST_FIRST
    for end in range(first + 1, worker.counters[0].lifted):
        swap = first + below(worker.counters, end - first + 1)
        lifted[end], lifted[swap] = lifted[swap], lifted[end]
    for end in range(first + 1, worker.counters[0].lifted if by_size else 0):
        for index in range(end, first, -1):
            if volume[lifted[index], 0] > volume[lifted[index - 1], 0]:
                lifted[index], lifted[index - 1] = lifted[index - 1], lifted[index]
