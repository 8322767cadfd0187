"""The search's compiled entry points. Each runs one worker."""

from typing import NamedTuple

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.jit import kernel, step
from sfcplan.solvers.core.routing import hop_ends, open_path
from sfcplan.solvers.core.tables import NONE, hops_of, stops_of
from sfcplan.solvers.search.kernels.costs import intervals
from sfcplan.solvers.search.kernels.rng import below, tolerance, uniform
from sfcplan.solvers.search.kernels.slots import remember
from sfcplan.solvers.search.kernels.trial import (
    carry_flow,
    close,
    enlist,
    is_placed,
    lift,
    settle_as_wanted,
    undo,
)
from sfcplan.solvers.search.kernels.worker import RECENT_SIZE, Worker
from sfcplan.solvers.search.moves.exchange import propose_exchange
from sfcplan.solvers.search.moves.insertion import Breadth, insert
from sfcplan.solvers.search.moves.merge import propose_merge
from sfcplan.solvers.search.moves.rebuild import rebuild
from sfcplan.solvers.search.moves.reschedule import propose_reschedule

_FIRST_BREADTH = Breadth(sites=1, instances=RECENT_SIZE, blink=0.0)
"""Flows start at their best site. One lured away by a half-empty core seldom finds back."""
_IMPATIENCE = 1.02
"""The factor on a waiting flow's penalty after each attempt that leaves it waiting."""
_LARGEST_PENALTY = 1e100


class Mix(NamedTuple):
    """Shares of the moves. The rest are exchanges."""

    rebuilds: float
    merges: float
    reschedules: float


@kernel
def run(worker: Worker, instances: Array, work: int, temperature: float, mix: Mix) -> None:
    """Anneals for so much work. With none, it only inserts the flows that wait, in order.

    `instances` are the worker's own, in random order. Both jobs share a kernel, and so its code.
    """
    for index in range(len(instances)):
        remember(worker, instances[index])
    for index in range(0 if work else len(worker.flows)):
        if not is_placed(worker, worker.flows[index]):
            enlist(worker, worker.flows[index])
            insert(worker, worker.flows[index], _FIRST_BREADTH)
            close(worker)
    while worker.counters[0].work < work and len(worker.flows):
        _try_a_move(worker, temperature, mix)


@step
def _try_a_move(worker: Worker, temperature: float, mix: Mix) -> None:
    counters, flow = worker.counters[0], worker.flows[below(worker.counters, len(worker.flows))]
    allowed, draw = tolerance(worker.counters, temperature), uniform(worker.counters)
    if not is_placed(worker, flow) or draw < mix.rebuilds:
        valid = rebuild(worker, flow)
    else:
        if draw < mix.rebuilds + mix.merges:
            proposed = propose_merge(worker, flow)
        elif draw > 1 - mix.reschedules:
            proposed = propose_reschedule(worker, flow, allowed)
        else:
            proposed = propose_exchange(worker, flow, allowed)
        if not proposed:
            if counters.lifted or counters.opened:
                close(worker)
            return
        lift(worker)
        valid = settle_as_wanted(worker)
    if not (valid and counters.change < allowed):
        undo(worker)
    close(worker)
    if not is_placed(worker, flow):
        penalty = worker.flow_state[flow].penalty * _IMPATIENCE
        worker.flow_state[flow].penalty = min(penalty, _LARGEST_PENALTY)


@kernel
def evict(worker: Worker) -> None:
    """Takes the worker's flows out of the plan."""
    for index in range(len(worker.flows)):
        enlist(worker, worker.flows[index])
        lift(worker)
        close(worker)


@kernel
def reinstate(worker: Worker, reserved: Array) -> None:
    """Settles the worker's flows, in order, at the instances written in the embedding.

    First they reserve their paths, as far as those have room, so that no flow takes the room that
    a later one had. `reserved` is scratch space, by flow.
    """
    for index in range(len(worker.flows)):
        flow = worker.flows[index]
        reserved[flow] = _paths_have_room(worker, flow)
        carry_flow(worker, flow, intervals(worker) * reserved[flow], 1)
    for index in range(len(worker.flows)):
        flow = worker.flows[index]
        carry_flow(worker, flow, intervals(worker) * reserved[flow], -1)
        enlist(worker, flow)
        for stop in stops_of(worker.tables, flow):
            worker.embedding.instance[stop] = worker.visits[stop].before = NONE
        settle_as_wanted(worker)
        close(worker)


@step
def _paths_have_room(worker: Worker, flow: int) -> bool:
    tables, embedding = worker.tables, worker.embedding
    for t in range(intervals(worker)):
        for hop in hops_of(tables, flow):
            path = tables.first_path[hop_ends(embedding, hop, t)] + embedding.choice[hop, t]
            if (
                open_path(tables, embedding.carried, path, flow, t, tables.paths[path].delay)
                != path
            ):
                return False
    return True
