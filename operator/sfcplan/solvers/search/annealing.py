"""Cools a working plan in rounds, on several threads where it is large."""

import os
from bisect import bisect
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.model.units import MILLICORES
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.search import loops
from sfcplan.solvers.search.partition import partition
from sfcplan.solvers.search.workspace import MOST_WORKERS, Workspace

MIX = loops.Mix(rebuilds=0.012, merges=0.005, reschedules=0.1)
_HOT, _WARM, _COLD = 0.25, 0.15, 0.015  # in temperature units
_SHARP_FROM = 0.65  # the share of the rounds after which the tariff is the true bill
_FEWEST_ROUNDS, _MOST_ROUNDS = 16, 400
# A round must be long beside the time that it takes to set up.
_ROUND_WORK, _ROUND_WORK_PER_ENTRY = 2_000_000, 60
_STEEPEST = 30  # how much faster than it fills a machine is paid off, in the last round
HANDFUL = 40  # fewer flows than this get so many moves each that they can start hotter
_HOP_SHARE = 0.04  # of a mean hop's cost, as the least temperature unit
_FLOWS_FOR_WORKERS = (300, 4_000, 8_000)  # each doubles the workers


def threads() -> ThreadPoolExecutor:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return ThreadPoolExecutor(min(cores or 1, MOST_WORKERS))


def worker_count(flows: int) -> int:
    """It follows the problem and not the machine, so that every machine finds the same plan."""
    return 1 << bisect(_FLOWS_FOR_WORKERS, flows)


def anneal(
    space: Workspace,
    flows: Array,
    work: int,
    deadline: Deadline,
    activity: str,
    *,
    again: bool = False,
) -> None:
    """Only these flows change. They are all placed, and stay so.

    `again` keeps to the true bill throughout, and so to the machines that have been chosen.
    """
    if not len(flows):
        return
    workers = worker_count(len(flows)) if len(flows) == space.placed.sum() else 1
    per_round = _ROUND_WORK + _ROUND_WORK_PER_ENTRY * len(space.served) * space.data.intervals
    rounds = min(max(work // per_round, _FEWEST_ROUNDS), _MOST_ROUNDS)
    hot = (_WARM if again else _HOT) * max(1, HANDFUL / len(flows))
    temperatures = temperature_unit(space) * np.geomspace(hot, _COLD, rounds)
    with threads() as pool:
        for done, temperature in enumerate(temperatures.tolist()):
            if deadline.expired():
                return
            deadline.report(activity, done / rounds)
            if again:
                tariff = space.tariffs.as_billed(space.used, 0)
            else:
                softening = max(0, 1 - done / rounds / _SHARP_FROM)
                steepness = 1 + _STEEPEST * (done / rounds) ** 3
                tariff = space.tariffs.as_billed(space.used, softening, steepness)
            running, share = space.running, work // rounds // workers
            if workers == 1:
                loops.run(space.sole_worker(flows, tariff), running, share, temperature, MIX)
                continue
            owner = partition(space, running, workers)
            own = [running[owner[running] == number] for number in range(workers)]
            with space.split(owner, workers, tariff) as parts:
                list(pool.map(loops.run, parts, own, *map(repeat, (share, temperature, MIX))))

    # A last descent, in one worker, also uses the few free cores that workers cannot share out.
    worker = space.sole_worker(flows, space.tariffs.as_billed(space.used, 0))
    loops.run(worker, space.running, work // 50, 0.0, MIX)


def temperature_unit(space: Workspace) -> float:
    """What a move typically changes: a step of cores, or where cores are cheap, a hop."""
    hop = space.flow_state["cost"][space.placed].sum() / len(space.served)
    tables = space.data.tables
    step = tables.functions["step"][tables.stops["function"][space.served]].mean() / MILLICORES
    core = space.dual_price.mean() * MILLICORES * np.sqrt(space.data.intervals / 8)
    return float(max(core * max(1, step), hop * _HOP_SHARE))
