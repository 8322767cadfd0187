"""Moves a group of instances to another site, in the intervals where that pays.

Optionally a group from that site comes the other way. Each instance gets a twin with the
proposed sites. In each interval either all twins take over or none does, and the best such
choice around the cycle is found exactly, by dynamic programming.
"""

import math

from sfcplan.solvers.core.data import NONE
from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.search.kernels.costs import rent_change
from sfcplan.solvers.search.kernels.rng import below, uniform
from sfcplan.solvers.search.kernels.trial import describe, enlist, open_slot
from sfcplan.solvers.search.kernels.worker import Worker
from sfcplan.solvers.search.moves.neighbours import (
    promising_site,
    recent_instance,
    some_stop,
    some_visit,
)

_GROW = 0.6
_MOST_INSTANCES = 8
_COUNTERFLOW = 0.35
# The columns of worker.gain.
_CHANGE, _AFTER_OLD, _AFTER_NEW = 0, 1, 2


@step
def propose_reschedule(worker: Worker, flow: int, tolerance: float) -> bool:
    site, instance = worker.embedding.site, worker.embedding.instance
    stop, pivot = some_stop(worker, flow), below(worker.counters, site.shape[1])
    seed = instance[stop]
    anchor = _anchor(worker, stop, pivot)
    worker.counters[0].work += 30
    if site[anchor, pivot] == site[seed, pivot] or not _gather(worker, seed, anchor, pivot):
        return False
    if uniform(worker.counters) < _COUNTERFLOW:
        function = worker.tables.stops[some_stop(worker, flow)].function
        other = recent_instance(worker, function, site[anchor, pivot])
        if other == NONE or site[other, pivot] == site[seed, pivot]:
            return False
        if _has_twin(worker, other) or not _gather(worker, other, seed, pivot):
            return False

    for interval in range(site.shape[1]):
        worker.gain[interval, _CHANGE] = _rent_change(worker, interval)
    if worker.gain[pivot, _CHANGE] == math.inf:
        return False
    _add_hop_changes(worker)
    if _best_cycle(worker, pivot) >= tolerance:
        return False
    _keep_old_sites_where_better(worker, pivot)
    return True


@inlined
def _anchor(worker: Worker, stop: int, pivot: int) -> int:
    """The instance, or the site, that the group is to follow."""
    stops, instance, draw = worker.tables.stops, worker.embedding.instance, uniform(worker.counters)
    side = 2 * below(worker.counters, 2) - 1
    if draw < 0.25 and stops[stop + side].function != NONE:
        return int(instance[stop + side])
    if draw > 0.75 and worker.instances[instance[stop]].moves:
        return int(
            worker.embedding.site[instance[stop], below(worker.counters, worker.load.shape[1])]
        )
    return promising_site(worker, stops[stop].flow)


@step
def _gather(worker: Worker, seed: int, anchor: int, pivot: int) -> bool:
    """Gives twins to the seed, and to some instances at its site that its flows also pass."""
    site, counters, first = worker.embedding.site, worker.counters[0], worker.counters[0].opened
    if not _twin(worker, seed, anchor):
        return False
    while uniform(worker.counters) < _GROW and counters.opened - first < _MOST_INSTANCES:
        member = _original(
            worker, worker.opened[first + below(worker.counters, counters.opened - first)]
        )
        record = worker.tables.flows[worker.tables.stops[some_visit(worker, member)].flow]
        for stop in range(record.ingress + 1, record.egress):
            other = worker.embedding.instance[stop]
            joins = site[other, pivot] == site[seed, pivot] and not _has_twin(worker, other)
            if joins and not _twin(worker, other, anchor):
                return False
    return True


@step
def _twin(worker: Worker, instance: int, anchor: int) -> bool:
    record, twin = worker.instances[instance], open_slot(worker)
    worker.instances[twin].function, worker.instances[twin].visit = record.function, record.visit
    for interval in range(worker.load.shape[1]):
        worker.embedding.site[twin, interval] = worker.embedding.site[anchor, interval]
    for _ in range(record.users):
        stop = some_visit(worker, instance)
        if not enlist(worker, worker.tables.stops[stop].flow):
            return False
        worker.visits[stop].wanted = twin
    worker.counters[0].work += 8 + 6 * record.users
    return True


@inlined
def _original(worker: Worker, twin: int) -> int:
    return int(worker.embedding.instance[worker.instances[twin].visit])


@inlined
def _has_twin(worker: Worker, instance: int) -> bool:
    stop = worker.instances[instance].visit
    flow_state = worker.flow_state[worker.tables.stops[stop].flow]
    is_enlisted = flow_state.worker == worker.counters[0].worker and flow_state.lifted
    return bool(is_enlisted and worker.visits[stop].wanted != instance)


@inlined
def _rent_change(worker: Worker, interval: int) -> float:
    """Of all twins taking over in one interval; infinite if a site cannot hold them."""
    twins, site = worker.opened[: worker.counters[0].opened], worker.embedding.site
    change, overflows = 0.0, False
    for sign in (1, -1):  # the second pass checks the limits and puts the counts back
        for twin in twins if sign < 0 else twins[:0]:
            tariff = worker.tariff[site[twin, interval], interval]
            overflows |= tariff.used > tariff.limit
        for twin in twins:
            original = _original(worker, twin)
            cores = worker.cores[original, interval]
            for holder, added in ((original, -cores), (twin, cores)):
                tariff = worker.tariff[site[holder, interval], interval]
                change += rent_change(tariff, added) if sign > 0 else 0.0
                tariff.used += sign * added
    worker.counters[0].work += 4 * len(twins)
    return math.inf if overflows else change


@inlined
def _add_hop_changes(worker: Worker) -> None:
    tables, site, visits = worker.tables, worker.embedding.site, worker.visits
    for flow in worker.lifted[: worker.counters[0].lifted]:
        for hop in range(tables.flows[flow].ingress, tables.flows[flow].egress):
            here, there = visits[hop], visits[hop + 1]
            if here.wanted == here.before and there.wanted == there.before:
                continue
            for t in range(site.shape[1]):
                source = site[here.wanted, t]
                price = tables.price[source, site[there.wanted, t]]
                price -= tables.price[site[here.before, t], site[there.before, t]]
                is_barred = here.wanted != here.before and not tables.eligible[flow, source]
                worker.gain[t, _CHANGE] += math.inf if is_barred else price * tables.rate[flow, t]
            worker.counters[0].work += 2 * site.shape[1]


@inlined
def _best_cycle(worker: Worker, pivot: int) -> float:
    """The least change in cost, given that the twins take over in the pivot interval.

    For each interval it notes whether the twins do best to hold the interval before, once for the
    case that the originals hold this one, and once for the case that the twins do.
    """
    site, intervals = worker.embedding.site, worker.load.shape[1]
    old, new = math.inf, 0.0
    for offset in range(1, intervals + 1):
        now, before = (pivot + offset) % intervals, (pivot + offset - 1) % intervals
        old_to_new = new_to_old = new_to_new = 0.0
        for twin in worker.opened[: worker.counters[0].opened]:
            original = _original(worker, twin)
            cost = worker.tables.functions[worker.instances[twin].function].move_cost
            paid = cost * (site[original, before] != site[original, now])
            old_to_new += cost * (site[original, before] != site[twin, now]) - paid
            new_to_old += cost * (site[twin, before] != site[original, now]) - paid
            new_to_new += cost * (site[twin, before] != site[twin, now]) - paid
        worker.gain[now, _AFTER_OLD] = new + new_to_old < old
        worker.gain[now, _AFTER_NEW] = new + new_to_new <= old + old_to_new
        old, new = min(old, new + new_to_old), min(old + old_to_new, new + new_to_new)
        new += worker.gain[now, _CHANGE]
    worker.counters[0].work += intervals * (3 + 2 * worker.counters[0].opened)
    return new


@inlined
def _keep_old_sites_where_better(worker: Worker, pivot: int) -> None:
    site, intervals = worker.embedding.site, worker.load.shape[1]
    twins, taken_over = worker.opened[: worker.counters[0].opened], True
    for offset in range(intervals, 0, -1):
        interval = (pivot + offset) % intervals
        for twin in twins[: 0 if taken_over else len(twins)]:
            site[twin, interval] = site[_original(worker, twin), interval]
        taken_over = worker.gain[interval, _AFTER_NEW if taken_over else _AFTER_OLD] > 0
    for twin in twins:
        describe(worker, twin, worker.instances[twin].function)
