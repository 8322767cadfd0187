"""Every change to the plan is a trial: lift some flows, settle them anew, then keep it or undo it.

An instance's sites never change while it has users. To move one, a trial opens a replacement and
settles the same flows there. So undoing a trial only ever means putting flows back.
"""

import math

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.core.routing import carry, route
from sfcplan.solvers.core.tables import NONE, hops_of, stops_of
from sfcplan.solvers.search.kernels.costs import (
    cycle_hop_cost,
    delta,
    fits,
    hold,
    intervals,
    may_visit,
    moving_cost,
    size_with,
)
from sfcplan.solvers.search.kernels.slots import link, recycle_if_empty, remember, unlink
from sfcplan.solvers.search.kernels.worker import Worker


@inlined
def is_placed(worker: Worker, flow: int) -> bool:
    return bool(worker.embedding.instance[worker.tables.flows[flow].ingress + 1] != NONE)


@step
def enlist(worker: Worker, flow: int) -> bool:
    """Adds a flow to those that `lift` takes out, unless it is not this worker's."""
    counters, state = worker.counters[0], worker.flow_state[flow]
    if state.worker != counters.worker:
        return False
    if not state.lifted:
        state.lifted = True
        worker.lifted[counters.lifted] = flow
        counters.lifted += 1
        for stop in range(worker.tables.flows[flow].ingress, worker.tables.flows[flow].egress + 1):
            visit = worker.visits[stop]
            visit.before = visit.wanted = worker.embedding.instance[stop]
    return True


@step
def lift(worker: Worker) -> None:
    for index in range(worker.counters[0].lifted):
        flow = worker.lifted[index]
        worker.flow_state[flow].cost_before = worker.flow_state[flow].cost
        _copy_paths(worker, flow, worker.embedding.choice, worker.choice_before)
        _take_out(worker, flow)


@step
def settle_as_wanted(worker: Worker) -> bool:
    for index in range(worker.counters[0].lifted):
        flow = worker.lifted[index]
        for stop in stops_of(worker.tables, flow):
            if not _can_join(worker, stop, worker.visits[stop].wanted):
                detach(worker, flow)
                return False
            resize(worker, stop, worker.visits[stop].wanted, 1)
        if not connect(worker, flow):
            return False
    return True


@step
def undo(worker: Worker) -> None:
    for index in range(worker.counters[0].lifted):
        _take_out(worker, worker.lifted[index])
    for index in range(worker.counters[0].lifted):
        flow = worker.lifted[index]
        if worker.visits[worker.tables.flows[flow].ingress + 1].before != NONE:
            for stop in stops_of(worker.tables, flow):
                resize(worker, stop, worker.visits[stop].before, 1)
            worker.flow_state[flow].cost = worker.flow_state[flow].cost_before
            _copy_paths(worker, flow, worker.choice_before, worker.embedding.choice)
            carry_flow(worker, flow, intervals(worker), 1)
    worker.counters[0].change = 0.0


@step
def close(worker: Worker) -> None:
    """Ends the trial, kept or undone. Only now do emptied instances lose their slots."""
    counters = worker.counters[0]
    for index in range(counters.opened):
        if worker.instances[worker.opened[index]].users:
            remember(worker, worker.opened[index])
        recycle_if_empty(worker, worker.opened[index])
    for index in range(counters.lifted):
        worker.flow_state[worker.lifted[index]].lifted = False
        for stop in stops_of(worker.tables, worker.lifted[index]):
            if worker.visits[stop].before != NONE:
                recycle_if_empty(worker, worker.visits[stop].before)
    counters.kept += counters.change
    counters.lifted = counters.opened = 0
    counters.change = 0.0


@step
def resize(worker: Worker, stop: int, instance: int, sign: int) -> None:
    """A stop joins an instance, or with a negative sign leaves it."""
    record, flow = worker.instances[instance], worker.tables.stops[stop].flow
    change = sign * moving_cost(worker, instance) if record.users == (sign < 0) else 0.0
    if sign > 0:
        link(worker, stop, instance)
    else:
        unlink(worker, stop, instance)
    for interval in range(intervals(worker)):
        worker.load[instance, interval] += sign * worker.tables.rates.load[flow, interval]
        held = size_with(worker, instance, interval, 0) if record.users else 0
        if held != worker.held[instance, interval]:
            change += delta(worker, instance, interval, held, 0)
            hold(worker, instance, interval, held)
    worker.counters[0].change += change
    worker.counters[0].work += 8 + 2 * intervals(worker)


@step
def connect(worker: Worker, flow: int) -> bool:
    """Routes and prices a flow whose stops have all joined. On failure they leave again."""
    record, instance, cost = worker.tables.flows[flow], worker.embedding.instance, 0.0
    for interval in range(intervals(worker) if record.routed else 0):
        cost += route(worker.tables, worker.embedding, flow, interval)
        worker.counters[0].work += 8 * (record.egress - record.ingress)
        if cost == math.inf:
            carry_flow(worker, flow, interval, -1)
            detach(worker, flow)
            return False
    for hop in hops_of(worker.tables, flow):
        cost += cycle_hop_cost(worker, flow, instance[hop], instance[hop + 1])
    worker.flow_state[flow].cost = cost
    worker.counters[0].change += cost
    return True


@step
def detach(worker: Worker, flow: int) -> None:
    for stop in stops_of(worker.tables, flow):
        if worker.embedding.instance[stop] != NONE:
            resize(worker, stop, worker.embedding.instance[stop], -1)


@step
def carry_flow(worker: Worker, flow: int, count: int, sign: int) -> None:
    """Puts a flow on its chosen paths in the first so many intervals, or takes it off them."""
    record = worker.tables.flows[flow]
    for interval in range(count if record.routed else 0):
        carry(worker.tables, worker.embedding, hops_of(worker.tables, flow), interval, sign)
        worker.counters[0].work += 3 * (record.egress - record.ingress)


@inlined
def _can_join(worker: Worker, stop: int, instance: int) -> bool:
    for interval in range(intervals(worker)):
        rate = worker.tables.rates.load[worker.tables.stops[stop].flow, interval]
        has_room = fits(worker, instance, interval, size_with(worker, instance, interval, rate), 0)
        if not (has_room and may_visit(worker, stop, instance, interval)):
            return False
    return True


@step
def _take_out(worker: Worker, flow: int) -> None:
    if is_placed(worker, flow):
        carry_flow(worker, flow, intervals(worker), -1)
        worker.counters[0].change -= worker.flow_state[flow].cost
        detach(worker, flow)


@step
def _copy_paths(worker: Worker, flow: int, source: Array, target: Array) -> None:
    if worker.tables.flows[flow].routed:
        for hop in hops_of(worker.tables, flow):
            for interval in range(intervals(worker)):
                target[hop, interval] = source[hop, interval]
