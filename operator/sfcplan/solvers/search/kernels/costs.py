"""What cores and hops cost, as the search sees them."""

import math
from typing import Any

from sfcplan.solvers.core.jit import inlined
from sfcplan.solvers.search.kernels.worker import Worker


@inlined
def cores_for(function: Any, load: int) -> int:
    # Exact, as the product stays below 2**53, and several times faster than dividing integers.
    return max(1, math.ceil(float(load * function.cores) / float(function.capacity)))


@inlined
def rent_change(tariff: Any, cores: int) -> float:
    """The cost of that many more cores at a site in an interval."""
    change: float = tariff.base * cores
    before, after = tariff.used, tariff.used + cores
    if tariff.extra > 0:
        above = _hinge(after - tariff.knee, tariff.softness)
        change += tariff.extra * (above - _hinge(before - tariff.knee, tariff.softness))
    foot = tariff.limit - tariff.softness
    if max(before, after) > foot and tariff.softness > 0:
        climb = max(0.0, after - foot) ** 2 - max(0.0, before - foot) ** 2
        change += tariff.wall * climb / (2 * tariff.softness)
    return change


@inlined
def _hinge(excess: float, softness: float) -> float:
    """max(0, excess), with the corner rounded."""
    if abs(excess) >= softness:
        return max(0.0, excess)
    return (excess + softness) ** 2 / (4 * softness)


@inlined
def moving_cost(worker: Worker, instance: int) -> float:
    record = worker.instances[instance]
    return float(record.moves * worker.tables.functions[record.function].move_cost)


@inlined
def hop_cost(worker: Worker, flow: int, source: int, target: int) -> float:
    """Between two instances for the whole cycle, by the cheapest paths."""
    tables, site = worker.tables, worker.embedding.site
    if worker.instances[source].moves + worker.instances[target].moves == 0:
        return float(tables.price[site[source, 0], site[target, 0]] * tables.flows[flow].volume)
    worker.counters[0].work += site.shape[1]
    cost = 0.0
    for interval in range(site.shape[1]):
        price = tables.price[site[source, interval], site[target, interval]]
        cost += price * tables.rate[flow, interval]
    return cost


@inlined
def may_visit(worker: Worker, flow: int, instance: int) -> bool:
    if worker.flow_state[flow].eligible < worker.tables.eligible.shape[1]:
        for site in worker.embedding.site[instance]:
            if not worker.tables.eligible[flow, site]:
                return False
    return True
