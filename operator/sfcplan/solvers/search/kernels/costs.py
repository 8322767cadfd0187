"""What a change costs as the search sees it, and whether it is allowed. Every move asks here."""

import math
from typing import Any

from sfcplan.solvers.core import rules
from sfcplan.solvers.core.jit import inlined
from sfcplan.solvers.core.tables import CPU, NONE
from sfcplan.solvers.search.kernels.worker import Worker


@inlined
def intervals(worker: Worker) -> int:
    return int(worker.load.shape[1])


@inlined
def size_with(worker: Worker, instance: int, interval: int, added_load: int) -> int:
    load = worker.load[instance, interval] + added_load
    return rules.size(worker.tables.functions[worker.instances[instance].function], load)


@inlined
def fits(worker: Worker, instance: int, interval: int, held: int, freed: int) -> bool:
    """Whether the instance may hold that many millicores, once `freed` are given up at its site."""
    site, function = worker.embedding.site[instance, interval], worker.instances[instance].function
    before = worker.held[instance, interval]
    return rules.fits(worker.tables, worker.free, site, interval, function, before, held - freed)


@inlined
def delta(worker: Worker, instance: int, interval: int, held: int, freed: int) -> float:
    """What such a change costs."""
    site, added = worker.embedding.site[instance, interval], held - worker.held[instance, interval]
    if not added:
        return 0.0
    tariff = worker.tariff[site, interval]
    used = tariff.limit - worker.free[site, interval, CPU] - freed
    before, after = float(used), float(used + added)
    if tariff.steepness > 1:
        before, after = _rented(tariff, before), _rented(tariff, after)
    change = _rent_change(tariff, before, after)
    function = worker.tables.functions[worker.instances[instance].function]
    if function.licensed:
        change += rules.licence_fee(function, held) - rules.licence_fee(function, held - added)
    return change


@inlined
def hold(worker: Worker, instance: int, interval: int, held: int) -> None:
    """Makes the change."""
    site, function = worker.embedding.site[instance, interval], worker.instances[instance].function
    before = worker.held[instance, interval]
    rules.occupy(worker.tables, worker.free, site, interval, function, before, held)
    worker.held[instance, interval] = held


@inlined
def may_visit(worker: Worker, stop: int, instance: int, interval: int) -> bool:
    pin, instances, sites = (
        worker.visits[stop].pin,
        worker.embedding.instance,
        worker.embedding.site,
    )
    allowed = rules.allowed(
        worker.tables, instances, sites, stop, sites[instance, interval], interval
    )
    return bool(allowed & ((pin == NONE) | (pin == instance)))


@inlined
def moving_cost(worker: Worker, instance: int) -> float:
    record = worker.instances[instance]
    return float(record.moves * worker.tables.functions[record.function].move_cost)


@inlined
def hop_cost(worker: Worker, flow: int, source: int, target: int, interval: int) -> float:
    """Between two instances, by the cheapest path."""
    here, there = worker.embedding.site[source, interval], worker.embedding.site[target, interval]
    return float(rules.hop_cost(worker.tables, worker.tables.rates, flow, interval, here, there))


@inlined
def cycle_hop_cost(worker: Worker, flow: int, source: int, target: int) -> float:
    """The same for the whole cycle."""
    if worker.instances[source].moves + worker.instances[target].moves == 0:
        here, there = worker.embedding.site[source, 0], worker.embedding.site[target, 0]
        return float(rules.hop_cost(worker.tables, worker.volume, flow, 0, here, there))
    worker.counters[0].work += intervals(worker)
    cost = 0.0
    for interval in range(intervals(worker)):
        cost += hop_cost(worker, flow, source, target, interval)
    return cost


@inlined
def _rented(tariff: Any, used: float) -> float:
    machines = (used - tariff.edge) / tariff.machine
    full = math.floor(machines)
    paid = full + min(1.0, (machines - full) * tariff.steepness)
    return float(tariff.edge + paid * tariff.machine)


@inlined
def _rent_change(tariff: Any, before: float, after: float) -> float:
    change: float = tariff.base * (after - before)
    if tariff.extra > 0:
        above = _hinge(after - tariff.knee, tariff.softness)
        change += tariff.extra * (above - _hinge(before - tariff.knee, tariff.softness))
    foot = tariff.limit - tariff.softness
    if max(before, after) > foot and tariff.softness > 0:
        high, low = max(0.0, after - foot), max(0.0, before - foot)
        change += tariff.wall * (high * high - low * low) / (2 * tariff.softness)
    return change


@inlined
def _hinge(excess: float, softness: float) -> float:
    """max(0, excess), with the corner rounded."""
    if math.fabs(excess) >= softness:
        return max(0.0, excess)
    return (excess + softness) * (excess + softness) / (4 * softness)
