"""The search's compiled entry points. Each works on one worker."""

from typing import NamedTuple

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import NONE
from sfcplan.solvers.core.jit import kernel, step
from sfcplan.solvers.core.routing import hop_ends, open_path
from sfcplan.solvers.search.kernels.reference import by_reference
from sfcplan.solvers.search.kernels.rng import below, tolerance, uniform
from sfcplan.solvers.search.kernels.trial import (
    carry_flow,
    close,
    enlist,
    is_placed,
    lift,
    remember,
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
def anneal(view: Worker, instances: Array, work: int, temperature: float, mix: Mix) -> None:
    """`instances` are the worker's own, in random order."""
    worker = by_reference(view)
    counters = worker.counters[0]
    for instance in instances:
        remember(worker, instance)
    while counters.work < work and len(worker.flows):
        flow = worker.flows[below(worker.counters, len(worker.flows))]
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
                continue
            lift(worker)
            valid = settle_as_wanted(worker)
        if not (valid and counters.change < allowed):
            undo(worker)
        close(worker)
        if not is_placed(worker, flow):
            penalty = worker.flow_state[flow].penalty * _IMPATIENCE
            worker.flow_state[flow].penalty = min(penalty, _LARGEST_PENALTY)


@kernel
def fill(view: Worker, instances: Array) -> None:
    """Inserts the worker's flows in order, leaving those that find no room."""
    worker = by_reference(view)
    for instance in instances:
        remember(worker, instance)
    for flow in worker.flows:
        if not is_placed(worker, flow):
            enlist(worker, flow)
            insert(worker, flow, _FIRST_BREADTH)
            close(worker)


@kernel
def evict(view: Worker) -> None:
    """Takes the worker's flows out of the plan."""
    worker = by_reference(view)
    for flow in worker.flows:
        enlist(worker, flow)
        lift(worker)
        close(worker)


@kernel
def reinstate(view: Worker, reserved: Array) -> None:
    """Settles the worker's flows, in order, at the instances written in the embedding.

    First they reserve their paths, as far as those have room, so that no flow takes the room that
    a later one had. `reserved` is scratch space, by flow.
    """
    worker = by_reference(view)
    for flow in worker.flows:
        reserved[flow] = _paths_have_room(worker, flow)
        carry_flow(worker, flow, worker.load.shape[1] * reserved[flow], 1)
    for flow in worker.flows:
        carry_flow(worker, flow, worker.load.shape[1] * reserved[flow], -1)
        enlist(worker, flow)
        for stop in range(worker.tables.flows[flow].ingress + 1, worker.tables.flows[flow].egress):
            worker.embedding.instance[stop] = worker.visits[stop].before = NONE
        settle_as_wanted(worker)
        close(worker)


@step
def _paths_have_room(worker: Worker, flow: int) -> bool:
    tables, embedding = worker.tables, worker.embedding
    for interval in range(worker.load.shape[1]):
        rate = tables.rate[flow, interval]
        for hop in range(tables.flows[flow].ingress, tables.flows[flow].egress):
            path = (
                tables.first_path[hop_ends(embedding, hop, interval)]
                + embedding.choice[hop, interval]
            )
            if (
                open_path(tables, embedding.carried, path, interval, rate, tables.paths[path].delay)
                != path
            ):
                return False
    return True
