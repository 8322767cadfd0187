"""Moves a group of instances to another site, in the intervals where that pays.

Optionally a group from that site comes the other way. Each instance gets a copy with the
proposed sites. In each interval either all copies take over or none does, and the best such
choice around the cycle is found exactly, by dynamic programming.
"""

import math

from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.core.tables import NONE, hops_of, stops_of
from sfcplan.solvers.search.kernels.costs import (
    delta,
    fits,
    hold,
    hop_cost,
    intervals,
    may_visit,
    size_with,
)
from sfcplan.solvers.search.kernels.rng import below, uniform
from sfcplan.solvers.search.kernels.slots import count_moves, open_slot
from sfcplan.solvers.search.kernels.trial import enlist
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
_WHOLE_CYCLE = 0.7
# The columns of worker.gain.
_CHANGE, _AFTER_OLD, _AFTER_NEW = 0, 1, 2


@step
def propose_reschedule(worker: Worker, flow: int, tolerance: float) -> bool:
    site = worker.embedding.site
    stop, pivot = some_stop(worker, flow), below(worker.counters, intervals(worker))
    seed, anchor = worker.embedding.instance[stop], _anchor(worker, stop)
    worker.counters[0].work += 30
    if site[anchor, pivot] == site[seed, pivot] or not _gather(worker, seed, anchor, pivot):
        return False
    if uniform(worker.counters) < _COUNTERFLOW:
        function = worker.tables.stops[some_stop(worker, flow)].function
        other = recent_instance(worker, function, site[anchor, pivot])
        if other == NONE or site[other, pivot] == site[seed, pivot]:
            return False
        if _has_copy(worker, other) or not _gather(worker, other, seed, pivot):
            return False

    for interval in range(intervals(worker)):
        worker.gain[interval, _CHANGE] = _rent_change(worker, interval)
    if worker.gain[pivot, _CHANGE] == math.inf:
        return False
    _add_hop_changes(worker)
    if _best_cycle(worker, pivot) >= tolerance:
        return False
    _keep_old_sites_where_better(worker, pivot)
    return True


@inlined
def _anchor(worker: Worker, stop: int) -> int:
    """The instance, or the site, that the group is to follow."""
    instance, draw = worker.embedding.instance, uniform(worker.counters)
    side = 2 * below(worker.counters, 2) - 1
    if draw < 0.25 and worker.tables.stops[stop + side].function != NONE:
        return int(instance[stop + side])
    if draw > 0.75 and worker.instances[instance[stop]].moves:
        return int(worker.embedding.site[instance[stop], below(worker.counters, intervals(worker))])
    return promising_site(worker, stop)


@step
def _gather(worker: Worker, seed: int, anchor: int, pivot: int) -> bool:
    """Copies the seed, and some instances at its site that its flows also pass."""
    site, counters, first = worker.embedding.site, worker.counters[0], worker.counters[0].opened
    if not _copy(worker, seed, anchor, pivot):
        return False
    while uniform(worker.counters) < _GROW and counters.opened - first < _MOST_INSTANCES:
        member = _original(worker, first + below(worker.counters, counters.opened - first))
        for stop in stops_of(worker.tables, worker.tables.stops[some_visit(worker, member)].flow):
            other = worker.embedding.instance[stop]
            joins = site[other, pivot] == site[seed, pivot] and not _has_copy(worker, other)
            if joins and _comes_along(worker, other) and not _copy(worker, other, anchor, pivot):
                return False
    return True


@inlined
def _comes_along(worker: Worker, instance: int) -> bool:
    """One that cannot move binds its group for the whole cycle, so it is sometimes left behind."""
    record = worker.instances[instance]
    movable = worker.tables.functions[record.function].movable
    return bool(movable or (not record.pinned and uniform(worker.counters) < _WHOLE_CYCLE))


@step
def _copy(worker: Worker, instance: int, anchor: int, pivot: int) -> bool:
    record, copy, site = worker.instances[instance], open_slot(worker), worker.embedding.site
    movable = worker.tables.functions[record.function].movable
    worker.instances[copy].function, worker.instances[copy].visit = record.function, record.visit
    for interval in range(intervals(worker)):
        site[copy, interval] = site[anchor, interval if movable else pivot]
    for _ in range(record.users):
        stop = some_visit(worker, instance)
        if not enlist(worker, worker.tables.stops[stop].flow):
            return False
        worker.visits[stop].wanted = copy
    worker.counters[0].work += 8 + 6 * record.users
    return True


@inlined
def _original(worker: Worker, index: int) -> int:
    """Of the copy that the trial opened at this index."""
    return int(worker.embedding.instance[worker.instances[worker.opened[index]].visit])


@inlined
def _has_copy(worker: Worker, instance: int) -> bool:
    stop = worker.instances[instance].visit
    state = worker.flow_state[worker.tables.stops[stop].flow]
    is_enlisted = state.worker == worker.counters[0].worker and state.lifted
    return bool(is_enlisted and worker.visits[stop].wanted != instance)


@inlined
def _rent_change(worker: Worker, interval: int) -> float:
    """Of all copies taking over in one interval; infinite if a site cannot hold them."""
    copies, change = range(worker.counters[0].opened), 0.0
    for index in copies:
        change += delta(worker, _original(worker, index), interval, 0, 0)
        hold(worker, _original(worker, index), interval, 0)
    for index in copies:
        copy, held = worker.opened[index], size_with(worker, _original(worker, index), interval, 0)
        has_room = fits(worker, copy, interval, held, 0)
        change += delta(worker, copy, interval, held, 0) if has_room else math.inf
        hold(worker, copy, interval, held)
    for index in copies:
        copy = worker.opened[index]
        hold(worker, _original(worker, index), interval, worker.held[copy, interval])
        hold(worker, copy, interval, 0)
    worker.counters[0].work += 4 * worker.counters[0].opened
    return change


@inlined
def _add_hop_changes(worker: Worker) -> None:
    for index in range(worker.counters[0].lifted):
        flow = worker.lifted[index]
        for hop in hops_of(worker.tables, flow):
            here, there = worker.visits[hop], worker.visits[hop + 1]
            if here.wanted == here.before and there.wanted == there.before:
                continue
            for t in range(intervals(worker)):
                change = hop_cost(worker, flow, here.wanted, there.wanted, t)
                change -= hop_cost(worker, flow, here.before, there.before, t)
                is_allowed = here.wanted == here.before or may_visit(worker, hop, here.wanted, t)
                worker.gain[t, _CHANGE] += change if is_allowed else math.inf
            worker.counters[0].work += 2 * intervals(worker)


@inlined
def _best_cycle(worker: Worker, pivot: int) -> float:
    """The least change in cost, given that the copies take over in the pivot interval.

    For each interval it notes whether the copies do best to hold the interval before, once for the
    case that the originals hold this one, and once for the case that the copies do.
    """
    site, count = worker.embedding.site, intervals(worker)
    old, new = math.inf, 0.0
    for offset in range(1, count + 1):
        now, before = (pivot + offset) % count, (pivot + offset - 1) % count
        old_to_new = new_to_old = new_to_new = 0.0
        for index in range(worker.counters[0].opened):
            copy, original = worker.opened[index], _original(worker, index)
            function = worker.tables.functions[worker.instances[copy].function]
            if not function.movable:
                old_to_new = new_to_old = math.inf
            cost = function.move_cost
            paid = cost * (site[original, before] != site[original, now])
            old_to_new += cost * (site[original, before] != site[copy, now]) - paid
            new_to_old += cost * (site[copy, before] != site[original, now]) - paid
            new_to_new += cost * (site[copy, before] != site[copy, now]) - paid
        worker.gain[now, _AFTER_OLD] = new + new_to_old < old
        worker.gain[now, _AFTER_NEW] = new + new_to_new <= old + old_to_new
        old, new = min(old, new + new_to_old), min(old + old_to_new, new + new_to_new)
        new += worker.gain[now, _CHANGE]
    worker.counters[0].work += count * (3 + 2 * worker.counters[0].opened)
    return new


@inlined
def _keep_old_sites_where_better(worker: Worker, pivot: int) -> None:
    site, count, taken_over = worker.embedding.site, intervals(worker), True
    for offset in range(count):
        interval = (pivot + count - offset) % count
        for index in range(0 if taken_over else worker.counters[0].opened):
            site[worker.opened[index], interval] = site[_original(worker, index), interval]
        taken_over = worker.gain[interval, _AFTER_NEW if taken_over else _AFTER_OLD] > 0
    for index in range(worker.counters[0].opened):
        count_moves(worker, worker.opened[index])
