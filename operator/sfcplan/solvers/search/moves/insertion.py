"""Places one flow, stop by stop, each at the best of a few instances, old or new."""

import math
from typing import NamedTuple

from sfcplan.solvers.core.data import NONE
from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.core.routing import hop_ends, open_path
from sfcplan.solvers.search.kernels.costs import cores_for, moving_cost, rent_change
from sfcplan.solvers.search.kernels.rng import below, uniform
from sfcplan.solvers.search.kernels.trial import (
    connect,
    describe,
    detach,
    next_slot,
    open_slot,
    resize,
)
from sfcplan.solvers.search.kernels.worker import RECENT_SIZE, Worker


class Breadth(NamedTuple):
    """So many instances are seen at each of so many sites, and more sites only if none will do."""

    sites: int
    instances: int
    blink: float
    """The chance of overlooking a site or a vacated instance, so as to leave a greedy rut."""


@step
def insert(worker: Worker, flow: int, breadth: Breadth) -> bool:
    record = worker.tables.flows[flow]
    for stop in range(record.ingress + 1, record.egress):
        instance = _best_instance(worker, stop, breadth)
        if instance == NONE:
            detach(worker, flow)
            return False
        resize(worker, stop, instance, 1)
    return connect(worker, flow)


@step
def _best_instance(worker: Worker, stop: int, breadth: Breadth) -> int:
    flow, function = worker.tables.stops[stop].flow, worker.tables.stops[stop].function
    previous = worker.embedding.instance[stop - 1]
    best, least, pattern = NONE, math.inf, NONE

    for other in worker.lifted[: worker.counters[0].lifted]:
        for visit in range(
            worker.tables.flows[other].ingress + 1, worker.tables.flows[other].egress
        ):
            vacated = worker.visits[visit].before
            if vacated != NONE and worker.instances[vacated].function == function:
                cost = _cost_at(worker, stop, vacated, least)
                if cost < least and uniform(worker.counters) >= breadth.blink:
                    best, least = vacated, cost
    for opened in worker.opened[: worker.counters[0].opened]:
        if worker.instances[opened].function == function:
            cost = _cost_at(worker, stop, opened, least)
            if cost < least:
                best, least = opened, cost

    is_first = worker.tables.stops[stop - 1].function == NONE
    for rank in range(0 if is_first else -1, worker.flow_state[flow].eligible):
        if rank >= breadth.sites and least < math.inf:
            break
        if uniform(worker.counters) < breadth.blink:
            continue
        anchor = previous if rank < 0 else worker.near[flow, rank]
        recent = worker.recent[
            function, worker.embedding.site[anchor, worker.tables.flows[flow].busiest]
        ]
        count = min(recent[0], RECENT_SIZE)
        start = below(worker.counters, count)
        for index in range(start, start + min(count, breadth.instances)):
            instance = recent[1 + (index if index < count else index - count)]
            if worker.instances[instance].function == function and worker.instances[instance].users:
                cost = _cost_at(worker, stop, instance, least)
                if cost < least:
                    best, least, pattern = instance, cost, NONE
        _sketch(worker, stop, anchor)
        cost = _cost_at(worker, stop, next_slot(worker), least)
        worker.instances[next_slot(worker)].function = NONE
        if cost < least:
            least, pattern = cost, anchor
    if pattern == NONE:
        return best
    _sketch(worker, stop, pattern)
    return open_slot(worker)


@step
def _sketch(worker: Worker, stop: int, anchor: int) -> None:
    """A new instance that follows `anchor`, and steps aside while that site is full."""
    flow, function = worker.tables.stops[stop].flow, worker.tables.stops[stop].function
    sites, refuge = worker.embedding.site[next_slot(worker)], 0
    for interval in range(len(sites)):
        cores = cores_for(worker.tables.functions[function], worker.tables.rate[flow, interval])
        sites[interval] = worker.embedding.site[anchor, interval]
        for _ in range(worker.flow_state[flow].eligible + 1):
            tariff = worker.tariff[sites[interval], interval]
            if tariff.used + cores <= tariff.limit:
                break
            if sites[interval] == worker.near[flow, refuge]:
                refuge = (refuge + 1) % worker.flow_state[flow].eligible
            sites[interval] = worker.near[flow, refuge]
    describe(worker, next_slot(worker), function)
    worker.counters[0].work += 8 + 2 * len(sites)


@inlined
def _cost_at(worker: Worker, stop: int, instance: int, to_beat: float) -> float:
    flow = worker.tables.stops[stop].flow
    busiest = worker.tables.flows[flow].busiest
    capacity = worker.tables.functions[worker.instances[instance].function].capacity
    worker.counters[0].work += 4
    if worker.load[instance, busiest] + worker.tables.rate[flow, busiest] > capacity:
        return math.inf
    return _cost_with_room(worker, stop, instance, to_beat)


@step
def _cost_with_room(worker: Worker, stop: int, instance: int, to_beat: float) -> float:
    """The stop's own cost, and a guess at the rest: its later functions at the same sites."""
    tables, site = worker.tables, worker.embedding.site
    flow = tables.stops[stop].flow
    record, function = tables.flows[flow], tables.functions[worker.instances[instance].function]
    previous = worker.embedding.instance[stop - 1]
    later_cores = 0.0
    for later in range(stop + 1, record.egress):
        kind = tables.functions[tables.stops[later].function]
        later_cores += kind.cores / kind.capacity

    worker.counters[0].work += 8 + 2 * site.shape[1]
    cost = 0.0 if worker.instances[instance].users else moving_cost(worker, instance)
    for interval in range(site.shape[1]):
        here, rate = site[instance, interval], tables.rate[flow, interval]
        load, tariff = worker.load[instance, interval] + rate, worker.tariff[here, interval]
        added = cores_for(function, load) - worker.cores[instance, interval]
        if load > function.capacity or tariff.used + added > tariff.limit:
            return math.inf
        if not tables.eligible[flow, here]:
            return math.inf
        price = tables.price[site[previous, interval], here] + tables.price[here, record.target]
        cost += rent_change(tariff, added) + rate * (price + later_cores * tariff.dual_price)
    if record.routed and cost < to_beat:
        cost += _detour_cost(worker, stop, instance)
    return cost


@step
def _detour_cost(worker: Worker, stop: int, instance: int) -> float:
    """Of paths to the instance and on to the egress that have room; infinite if there are none."""
    tables, embedding = worker.tables, worker.embedding
    flow = tables.stops[stop].flow
    record, cost = tables.flows[flow], 0.0
    for interval in range(embedding.site.shape[1]):
        here, rate = embedding.site[instance, interval], tables.rate[flow, interval]
        inward = embedding.site[embedding.instance[stop - 1], interval], here
        outward = here, record.target
        slack = record.max_latency - tables.latency[inward] - tables.latency[outward]
        for hop in range(record.ingress, stop - 1):
            slack -= tables.latency[hop_ends(embedding, hop, interval)]
        worker.counters[0].work += 10
        for first in (tables.first_path[inward], tables.first_path[outward]):
            path = open_path(tables, embedding.carried, first, interval, rate, slack)
            if path == NONE:
                return math.inf
            slack -= tables.paths[path].delay
            cost += tables.paths[path].surcharge * rate
    return cost
