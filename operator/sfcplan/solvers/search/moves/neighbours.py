"""Draws sites, instances and stops that are related, so that few moves are hopeless."""

from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.core.tables import NONE
from sfcplan.solvers.search.kernels.rng import below, uniform
from sfcplan.solvers.search.kernels.slots import recall, recent_count
from sfcplan.solvers.search.kernels.worker import Worker

# The chances of each way to find a rival. The rest of the time it is at a promising site.
_ALIGNED = 0.15
_SAME_SITE = 0.4
_ADJACENT_SITE = 0.1
_NEXT_RANK = 0.5


@inlined
def some_stop(worker: Worker, flow: int) -> int:
    record = worker.tables.flows[flow]
    return int(record.ingress + 1 + below(worker.counters, record.egress - record.ingress - 1))


@inlined
def some_visit(worker: Worker, instance: int) -> int:
    """The instance's stops in turn."""
    record = worker.instances[instance]
    record.visit = worker.visits[record.visit].next
    return int(record.visit)


@inlined
def promising_site(worker: Worker, stop: int) -> int:
    rank = 0
    while uniform(worker.counters) < _NEXT_RANK:
        rank += 1
    return int(worker.near[stop, rank % worker.tables.stops[stop].choices])


@inlined
def recent_instance(worker: Worker, function: int, site: int) -> int:
    """An instance that was lately at the site, or NONE."""
    count = recent_count(worker, function, site)
    return recall(worker, function, site, below(worker.counters, count)) if count else NONE


@step
def rival_instance(worker: Worker, stop: int) -> int:
    """Another instance that a placed stop could use, or NONE."""
    stops, instance = worker.tables.stops, worker.embedding.instance
    function = stops[stop].function
    side = 2 * below(worker.counters, 2) - 1
    has_neighbour = stops[stop + side].function != NONE
    interval, draw = below(worker.counters, worker.load.shape[1]), uniform(worker.counters)
    if draw < _ALIGNED and has_neighbour:
        # Flows that share one instance do well to share the next too.
        peer = some_visit(worker, instance[stop + side]) - side
        is_ours = worker.flow_state[stops[peer].flow].worker == worker.counters[0].worker
        rival: int = instance[peer] if is_ours and stops[peer].function == function else NONE
    else:
        if draw < _ALIGNED + _ADJACENT_SITE and has_neighbour:
            site = worker.embedding.site[instance[stop + side], interval]
        elif draw > 1 - _SAME_SITE:
            site = worker.embedding.site[instance[stop], interval]
        else:
            site = promising_site(worker, stop)
        rival = recent_instance(worker, function, site)
    return NONE if rival == instance[stop] else rival
