"""Every change to the plan is a trial: lift some flows, settle them anew, then keep it or undo it.

An instance's sites never change while it has users. To move one, a trial opens another and
settles the same flows there. So undoing a trial only ever means putting flows back.
"""

import math

from sfcplan.solvers.core.data import NONE
from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.core.routing import carry, route
from sfcplan.solvers.search.kernels.costs import (
    cores_for,
    hop_cost,
    may_visit,
    moving_cost,
    rent_change,
)
from sfcplan.solvers.search.kernels.worker import RECENT_SIZE, Worker


@inlined
def is_placed(worker: Worker, flow: int) -> bool:
    return bool(worker.embedding.instance[worker.tables.flows[flow].ingress + 1] != NONE)


@inlined
def enlist(worker: Worker, flow: int) -> bool:
    """Adds a flow to those that `lift` takes out, unless it is not this worker's."""
    counters, flow_state = worker.counters[0], worker.flow_state[flow]
    if flow_state.worker != counters.worker:
        return False
    if not flow_state.lifted:
        flow_state.lifted = True
        worker.lifted[counters.lifted] = flow
        counters.lifted += 1
        for stop in range(worker.tables.flows[flow].ingress, worker.tables.flows[flow].egress + 1):
            worker.visits[stop].before = worker.visits[stop].wanted = worker.embedding.instance[
                stop
            ]
    return True


@step
def lift(worker: Worker) -> None:
    for flow in worker.lifted[: worker.counters[0].lifted]:
        record = worker.tables.flows[flow]
        worker.flow_state[flow].cost_before = worker.flow_state[flow].cost
        if record.routed:
            for hop in range(record.ingress, record.egress):
                for interval in range(worker.load.shape[1]):
                    worker.choice_before[hop, interval] = worker.embedding.choice[hop, interval]
        if is_placed(worker, flow):
            take_out(worker, flow)


@step
def settle_as_wanted(worker: Worker) -> bool:
    for flow in worker.lifted[: worker.counters[0].lifted]:
        record = worker.tables.flows[flow]
        for stop in range(record.ingress + 1, record.egress):
            instance = worker.visits[stop].wanted
            if not (may_visit(worker, flow, instance) and has_room(worker, flow, instance)):
                detach(worker, flow)
                return False
            resize(worker, stop, instance, 1)
        if not connect(worker, flow):
            return False
    return True


@step
def undo(worker: Worker) -> None:
    lifted = worker.lifted[: worker.counters[0].lifted]
    for flow in lifted:
        if is_placed(worker, flow):
            take_out(worker, flow)
    for flow in lifted:
        record = worker.tables.flows[flow]
        if worker.visits[record.ingress + 1].before == NONE:
            continue
        for stop in range(record.ingress + 1, record.egress):
            resize(worker, stop, worker.visits[stop].before, 1)
        worker.flow_state[flow].cost = worker.flow_state[flow].cost_before
        if record.routed:
            for hop in range(record.ingress, record.egress):
                for interval in range(worker.load.shape[1]):
                    worker.embedding.choice[hop, interval] = worker.choice_before[hop, interval]
            carry_flow(worker, flow, worker.load.shape[1], 1)


@step
def close(worker: Worker) -> None:
    """Ends the trial, kept or undone. Only now do emptied instances lose their slots."""
    counters = worker.counters[0]
    for instance in worker.opened[: counters.opened]:
        if worker.instances[instance].users:
            remember(worker, instance)
        _recycle_if_empty(worker, instance)
    for flow in worker.lifted[: counters.lifted]:
        worker.flow_state[flow].lifted = False
        for stop in range(worker.tables.flows[flow].ingress + 1, worker.tables.flows[flow].egress):
            if worker.visits[stop].before != NONE:
                _recycle_if_empty(worker, worker.visits[stop].before)
    counters.lifted = counters.opened = 0
    counters.change = 0.0


@inlined
def next_slot(worker: Worker) -> int:
    """The slot that `open_slot` takes next. Its sites may be sketched before that."""
    return int(worker.spare[worker.counters[0].spare - 1])


@inlined
def open_slot(worker: Worker) -> int:
    counters, instance = worker.counters[0], next_slot(worker)
    counters.spare -= 1
    worker.opened[counters.opened] = instance
    counters.opened += 1
    return instance


@inlined
def describe(worker: Worker, instance: int, function: int) -> None:
    """Completes an empty instance whose sites have been written."""
    sites, moves = worker.embedding.site[instance], 0
    for interval in range(len(sites)):
        moves += sites[interval] != sites[interval - 1]
    worker.instances[instance].function, worker.instances[instance].moves = function, moves


@step
def remember(worker: Worker, instance: int) -> None:
    sites, record = worker.embedding.site[instance], worker.instances[instance]
    for interval in range(len(sites) if record.moves else 1):
        if not record.moves or sites[interval] != sites[interval - 1]:
            recent = worker.recent[record.function, sites[interval]]
            recent[1 + recent[0] % RECENT_SIZE] = instance
            recent[0] += 1


@inlined
def has_room(worker: Worker, flow: int, instance: int) -> bool:
    function = worker.tables.functions[worker.instances[instance].function]
    for interval in range(worker.load.shape[1]):
        load = worker.load[instance, interval] + worker.tables.rate[flow, interval]
        tariff = worker.tariff[worker.embedding.site[instance, interval], interval]
        added = cores_for(function, load) - worker.cores[instance, interval]
        if load > function.capacity or tariff.used + added > tariff.limit:
            return False
    return True


@step
def resize(worker: Worker, stop: int, instance: int, sign: int) -> None:
    """A stop joins an instance, or with a negative sign leaves it."""
    record, flow = worker.instances[instance], worker.tables.stops[stop].flow
    function = worker.tables.functions[record.function]
    change = sign * moving_cost(worker, instance) if record.users == (sign < 0) else 0.0
    if sign > 0:
        _link(worker, stop, instance)
    else:
        _unlink(worker, stop, instance)
    for interval in range(worker.load.shape[1]):
        worker.load[instance, interval] += sign * worker.tables.rate[flow, interval]
        cores = cores_for(function, worker.load[instance, interval]) if record.users else 0
        added = cores - worker.cores[instance, interval]
        if added != 0:
            tariff = worker.tariff[worker.embedding.site[instance, interval], interval]
            change += rent_change(tariff, added)
            tariff.used += added
            worker.cores[instance, interval] = cores
    worker.counters[0].change += change
    worker.counters[0].work += 8 + 2 * worker.load.shape[1]


@step
def connect(worker: Worker, flow: int) -> bool:
    """Routes and prices a flow whose stops have all joined. On failure they leave again."""
    record, cost = worker.tables.flows[flow], 0.0
    for interval in range(worker.load.shape[1] if record.routed else 0):
        cost += route(
            worker.tables, worker.embedding, flow, interval, worker.tables.rate[flow, interval]
        )
        worker.counters[0].work += 8 * (record.egress - record.ingress)
        if cost == math.inf:
            carry_flow(worker, flow, interval, -1)
            detach(worker, flow)
            return False
    for hop in range(record.ingress, record.egress):
        cost += hop_cost(
            worker, flow, worker.embedding.instance[hop], worker.embedding.instance[hop + 1]
        )
    worker.flow_state[flow].cost = cost
    worker.counters[0].change += cost
    return True


@step
def take_out(worker: Worker, flow: int) -> None:
    if worker.tables.flows[flow].routed:
        carry_flow(worker, flow, worker.load.shape[1], -1)
    worker.counters[0].change -= worker.flow_state[flow].cost
    detach(worker, flow)


@step
def detach(worker: Worker, flow: int) -> None:
    for stop in range(worker.tables.flows[flow].ingress + 1, worker.tables.flows[flow].egress):
        if worker.embedding.instance[stop] != NONE:
            resize(worker, stop, worker.embedding.instance[stop], -1)


@step
def carry_flow(worker: Worker, flow: int, intervals: int, sign: int) -> None:
    """Puts a flow on its chosen paths in the first so many intervals, or takes it off them."""
    record = worker.tables.flows[flow]
    for interval in range(intervals):
        rate = sign * worker.tables.rate[flow, interval]
        carry(worker.tables, worker.embedding, record.ingress, record.egress, interval, rate)
    worker.counters[0].work += 3 * intervals * (record.egress - record.ingress)


@inlined
def _link(worker: Worker, stop: int, instance: int) -> None:
    record, visits = worker.instances[instance], worker.visits
    following = record.visit if record.users else stop
    preceding = visits[following].previous if record.users else stop
    visits[stop].next, visits[stop].previous = following, preceding
    visits[preceding].next = visits[following].previous = record.visit = stop
    record.users += 1
    worker.embedding.instance[stop] = instance


@inlined
def _unlink(worker: Worker, stop: int, instance: int) -> None:
    record, visit = worker.instances[instance], worker.visits[stop]
    worker.visits[visit.previous].next = record.visit = visit.next
    worker.visits[visit.next].previous = visit.previous
    record.users -= 1
    worker.embedding.instance[stop] = NONE


@inlined
def _recycle_if_empty(worker: Worker, instance: int) -> None:
    record, counters = worker.instances[instance], worker.counters[0]
    if not record.users and record.function != NONE:
        record.function = NONE
        worker.spare[counters.spare] = instance
        counters.spare += 1
