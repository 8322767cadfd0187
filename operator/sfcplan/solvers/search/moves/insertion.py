"""Places one flow, stop by stop, each at the best of a few instances, old or new."""

import math
from typing import NamedTuple

from sfcplan.solvers.core import rules
from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.core.routing import hop_ends, open_path
from sfcplan.solvers.core.tables import CPU, NONE, stops_of
from sfcplan.solvers.search.kernels.costs import (
    delta,
    fits,
    hop_cost,
    intervals,
    may_visit,
    moving_cost,
    size_with,
)
from sfcplan.solvers.search.kernels.rng import below, uniform
from sfcplan.solvers.search.kernels.slots import (
    count_moves,
    next_slot,
    open_slot,
    recall,
    recent_count,
)
from sfcplan.solvers.search.kernels.trial import connect, detach, resize
from sfcplan.solvers.search.kernels.worker import Worker


class Breadth(NamedTuple):
    """So many instances are seen at each of so many sites, and more sites only if none will do."""

    sites: int
    instances: int
    blink: float
    """The chance of overlooking a site or a vacated instance, so as to leave a greedy rut."""


@step
def insert(worker: Worker, flow: int, breadth: Breadth) -> bool:
    for stop in stops_of(worker.tables, flow):
        instance = _best_instance(worker, stop, breadth)
        if instance == NONE:
            detach(worker, flow)
            return False
        resize(worker, stop, instance, 1)
    return connect(worker, flow)


@step
def _best_instance(worker: Worker, stop: int, breadth: Breadth) -> int:
    record, instances = worker.tables.stops[stop], worker.instances
    pin = worker.visits[stop].pin
    if pin != NONE:
        return int(pin) if _cost_with_room(worker, stop, pin, math.inf) < math.inf else NONE
    best, least = _best_of_this_trial(worker, stop, breadth.blink)
    pattern, busiest = NONE, worker.tables.flows[record.flow].busiest
    is_first = worker.tables.stops[stop - 1].function == NONE
    for rank in range(0 if is_first else -1, record.choices):
        if rank >= breadth.sites + worker.counters[0].reach and least < math.inf:
            break
        if uniform(worker.counters) < breadth.blink:
            continue
        anchor = worker.embedding.instance[stop - 1] if rank < 0 else worker.near[stop, rank]
        site = worker.embedding.site[anchor, busiest]
        count = recent_count(worker, record.function, site)
        start = below(worker.counters, count)
        for index in range(start, start + min(count, breadth.instances)):
            instance = recall(worker, record.function, site, index - count * (index >= count))
            if instance != NONE:
                cost = _cost_at(worker, stop, instance, least)
                if cost < least:
                    best, least, pattern = instance, cost, NONE
        _sketch(worker, stop, anchor)
        cost = _cost_at(worker, stop, next_slot(worker), least)
        instances[next_slot(worker)].function = NONE
        if cost < least:
            least, pattern = cost, anchor
    if pattern == NONE:
        return best
    _sketch(worker, stop, pattern)
    return open_slot(worker)


@inlined
def _best_of_this_trial(worker: Worker, stop: int, blink: float) -> tuple[int, float]:
    """Among the instances that the trial has vacated or opened."""
    function, best, least = worker.tables.stops[stop].function, NONE, math.inf
    for index in range(worker.counters[0].lifted):
        for visit in stops_of(worker.tables, worker.lifted[index]):
            vacated = worker.visits[visit].before
            if vacated != NONE and worker.instances[vacated].function == function:
                cost = _cost_at(worker, stop, vacated, least)
                if cost < least and uniform(worker.counters) >= blink:
                    best, least = vacated, cost
    for index in range(worker.counters[0].opened):
        if worker.instances[worker.opened[index]].function == function:
            cost = _cost_at(worker, stop, worker.opened[index], least)
            if cost < least:
                best, least = worker.opened[index], cost
    return best, least


@step
def _sketch(worker: Worker, stop: int, anchor: int) -> None:
    """A new instance that follows `anchor`, and if it can move steps aside while it has to."""
    record, site, slot = worker.tables.stops[stop], worker.embedding.site, next_slot(worker)
    worker.instances[slot].function = record.function
    movable, rank = worker.tables.functions[record.function].movable, 0
    busiest = worker.tables.flows[record.flow].busiest
    for interval in range(intervals(worker)):
        held = size_with(worker, slot, interval, worker.tables.rates.load[record.flow, interval])
        site[slot, interval] = site[anchor, interval if movable else busiest]
        for _ in range(record.choices + 1 if movable else 0):
            if fits(worker, slot, interval, held, 0) and may_visit(worker, stop, slot, interval):
                break
            if site[slot, interval] == worker.near[stop, rank]:
                rank = (rank + 1) % record.choices
            site[slot, interval] = worker.near[stop, rank]
    count_moves(worker, slot)
    worker.counters[0].work += 8 + 2 * intervals(worker)


@inlined
def _cost_at(worker: Worker, stop: int, instance: int, to_beat: float) -> float:
    record = worker.tables.stops[stop]
    busiest = worker.tables.flows[record.flow].busiest
    worker.counters[0].work += 4
    load = worker.load[instance, busiest] + worker.tables.rates.load[record.flow, busiest]
    if load > worker.tables.functions[record.function].capacity:
        return math.inf
    return _cost_with_room(worker, stop, instance, to_beat)


@step
def _cost_with_room(worker: Worker, stop: int, instance: int, to_beat: float) -> float:
    """The stop's own cost, and a guess at the rest: its later functions at the same sites."""
    tables, flow = worker.tables, worker.tables.stops[stop].flow
    record, previous, later_cores = tables.flows[flow], worker.embedding.instance[stop - 1], 0.0
    for later in range(stop + 1, record.egress):
        function = tables.stops[later].function
        later_cores += tables.needs[function, CPU] / tables.functions[function].capacity

    worker.counters[0].work += 8 + 2 * intervals(worker)
    cost = 0.0 if worker.instances[instance].users else moving_cost(worker, instance)
    for t in range(intervals(worker)):
        here, rate = worker.embedding.site[instance, t], tables.rates.load[flow, t]
        held = size_with(worker, instance, t, rate)
        if not (fits(worker, instance, t, held, 0) and may_visit(worker, stop, instance, t)):
            return math.inf
        cost += delta(worker, instance, t, held, 0) + hop_cost(worker, flow, previous, instance, t)
        cost += rules.hop_cost(tables, tables.rates, flow, t, here, record.target)
        cost += rate * later_cores * worker.tariff[here, t].dual_price
    if record.routed and cost < to_beat:
        cost += _detour_cost(worker, stop, instance)
    return cost


@step
def _detour_cost(worker: Worker, stop: int, instance: int) -> float:
    """Of paths to the instance and on to the egress that have room; infinite if there are none."""
    tables, embedding = worker.tables, worker.embedding
    flow = tables.stops[stop].flow
    record, cost = tables.flows[flow], 0.0
    for interval in range(intervals(worker)):
        here = embedding.site[instance, interval]
        inward = embedding.site[embedding.instance[stop - 1], interval], here
        outward = here, record.target
        slack = record.max_latency - tables.latency[inward] - tables.latency[outward]
        for hop in range(record.ingress, stop - 1):
            slack -= tables.latency[hop_ends(embedding, hop, interval)]
        worker.counters[0].work += 10
        for first in (tables.first_path[inward], tables.first_path[outward]):
            path = open_path(tables, embedding.carried, first, flow, interval, slack)
            if path == NONE:
                return math.inf
            slack -= tables.paths[path].delay
            cost += tables.paths[path].surcharge * tables.rates.load[flow, interval]
    return cost
