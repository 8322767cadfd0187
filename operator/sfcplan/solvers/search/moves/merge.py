"""Sends all flows of an instance to another, which small flows would never do one by one."""

from sfcplan.solvers.core.jit import step
from sfcplan.solvers.core.tables import NONE
from sfcplan.solvers.search.kernels.trial import enlist
from sfcplan.solvers.search.kernels.worker import Worker
from sfcplan.solvers.search.moves.neighbours import rival_instance, some_stop, some_visit


@step
def propose_merge(worker: Worker, flow: int) -> bool:
    stop = some_stop(worker, flow)
    source, target = worker.embedding.instance[stop], rival_instance(worker, stop)
    worker.counters[0].work += 16
    if target == NONE:
        return False
    capacity = worker.tables.functions[worker.instances[source].function].capacity
    for interval in range(worker.load.shape[1]):
        if worker.load[source, interval] + worker.load[target, interval] > capacity:
            return False
    for _ in range(worker.instances[source].users):
        visit = some_visit(worker, source)
        if not enlist(worker, worker.tables.stops[visit].flow):
            return False
        worker.visits[visit].wanted = target
    return True
