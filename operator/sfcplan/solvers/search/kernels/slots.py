"""The instances' slots: which are spare, which stops each serves, and where each was lately."""

from sfcplan.solvers.core.jit import inlined, step
from sfcplan.solvers.core.tables import NONE
from sfcplan.solvers.search.kernels.costs import intervals
from sfcplan.solvers.search.kernels.worker import Worker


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
def recycle_if_empty(worker: Worker, instance: int) -> None:
    record, counters = worker.instances[instance], worker.counters[0]
    if not record.users and record.function != NONE and not record.pinned:
        record.function = NONE
        worker.spare[counters.spare] = instance
        counters.spare += 1


@inlined
def arrives(worker: Worker, instance: int, interval: int) -> bool:
    """Whether the instance was at another site in the interval before."""
    site, before = worker.embedding.site, (interval or intervals(worker)) - 1
    return bool(site[instance, interval] != site[instance, before])


@step
def count_moves(worker: Worker, instance: int) -> None:
    """Completes an empty instance whose sites have been written."""
    moves = 0
    for interval in range(intervals(worker)):
        moves += arrives(worker, instance, interval)
    worker.instances[instance].moves = moves


@step
def remember(worker: Worker, instance: int) -> None:
    record = worker.instances[instance]
    start, end = worker.recent_start[record.function], worker.recent_start[record.function + 1]
    for interval in range(intervals(worker) if record.moves else 1):
        if not record.moves or arrives(worker, instance, interval):
            site = worker.embedding.site[instance, interval]
            worker.recent[site, start + 1 + worker.recent[site, start] % (end - start - 1)] = (
                instance
            )
            worker.recent[site, start] += 1


@inlined
def recent_count(worker: Worker, function: int, site: int) -> int:
    start, end = worker.recent_start[function], worker.recent_start[function + 1]
    return int(min(worker.recent[site, start], end - start - 1))


@inlined
def recall(worker: Worker, function: int, site: int, index: int) -> int:
    """One of the instances that were lately at the site; NONE if it has closed since."""
    instance: int = worker.recent[site, worker.recent_start[function] + 1 + index]
    record = worker.instances[instance]
    return instance if record.function == function and record.users else NONE


@inlined
def link(worker: Worker, stop: int, instance: int) -> None:
    record, visits = worker.instances[instance], worker.visits
    following = record.visit if record.users else stop
    preceding = visits[following].previous if record.users else stop
    visits[stop].next, visits[stop].previous = following, preceding
    visits[preceding].next = visits[following].previous = record.visit = stop
    record.users += 1
    worker.embedding.instance[stop] = instance


@inlined
def unlink(worker: Worker, stop: int, instance: int) -> None:
    record, visit = worker.instances[instance], worker.visits[stop]
    worker.visits[visit.previous].next = record.visit = visit.next
    worker.visits[visit.next].previous = visit.previous
    record.users -= 1
    worker.embedding.instance[stop] = NONE
