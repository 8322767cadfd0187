"""How far instances grow above their planned size, given the load that was measured on them.

`burst_sizes` is the whole rule. It is pure and counts in integers, so the same samples give the
same sizes whether it is asked about one moment or a year of them. Arrays have a row for each
instance, and sizes are in millicores.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Ints, ints, numbered, sum_by, table
from sfcplan.model.billing import rentable_cores
from sfcplan.model.plan import Layout
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Bursting
from sfcplan.model.units import MILLICORES

# More steps than any instance may have, and few enough to multiply within 64 bits.
_MOST_STEPS = 2**40


@dataclass(frozen=True, eq=False)
class Limits:
    """What bounds the instances of a layout. All but `priority` and `room` are single columns."""

    capacity_kbps: Ints
    full_size: Ints
    """The size that carries `capacity_kbps`."""
    step: Ints
    least: Ints
    most: Ints
    overhead: Ints
    priority: Ints
    """The highest among the chains that an instance works for."""
    room: Ints
    """By site: the millicores that instances may hold there, overhead included."""

    @staticmethod
    def of(problem: Problem, layout: Layout, bursting: Bursting) -> "Limits":
        rows = []
        for function in problem.functions.values():
            full, least = function.cores * MILLICORES, function.millicores_needed(0)
            most = bursting.max_millicores.get(function.name, full)
            step, overhead = function.step_millicores, function.overhead_millicores
            rows.append((function.capacity_kbps, full, step, least, most, overhead))
        number = numbered(problem.functions)
        by_instance = table(rows, 6)[ints(number[each.function] for each in layout.instances)]
        capacities, fulls, steps, leasts, mosts, overheads = by_instance.T[:, :, None]
        room = ints(
            rentable_cores(site, layout.commitments.get(name, 0)) * MILLICORES
            for name, site in problem.sites.items()
        )
        priority = _priorities(problem, layout)
        return Limits(capacities, fulls, steps, leasts, mosts, overheads, priority, room)


class Samples(NamedTuple):
    """Measured load, with a column for each of `times`, which are seconds in rising order."""

    times: Ints
    load_kbps: Ints


class Sizes(NamedTuple):
    """With a column for each moment. The first two tell what held an instance back."""

    wanted: Ints
    allowed: Ints
    """Within `maxCores`."""
    granted: Ints
    """And within what the site has left. This is the size to take."""


def burst_sizes(
    bursting: Bursting, limits: Limits, samples: Samples, moments: Ints, site: Ints, planned: Ints
) -> Sizes:
    """The sizes at each of `moments`, from the samples before it, and never below the plan.

    `site`, an index into `limits.room`, and `planned` have a column for each moment.
    """
    peak = _highest_before(samples, moments, bursting.window_seconds)
    wanted = np.maximum(planned, _size_for(peak, bursting.target_percent, limits))
    allowed = np.maximum(planned, np.minimum(wanted, limits.most))
    return Sizes(wanted, allowed, _within_sites(limits, site, planned, allowed, peak))


def _highest_before(samples: Samples, moments: Ints, window_seconds: int) -> Ints:
    """Over the window before each moment, stretched to the latest sample. 0 if there is none."""
    end = np.searchsorted(samples.times, moments)
    start = np.searchsorted(samples.times, moments - window_seconds)
    start = np.minimum(start, np.maximum(end - 1, 0))
    counts = end - start
    peak = np.zeros((len(samples.load_kbps), len(moments)), np.int64)
    # Column n of `highest` covers `span` samples from the n-th. Two such runs cover any window
    # that is less than twice as long.
    highest, span = samples.load_kbps, 1
    while span <= counts.max(initial=0):
        if len(chosen := np.flatnonzero((span <= counts) & (counts < 2 * span))):
            first, last = (highest.take(n, axis=1) for n in (start[chosen], end[chosen] - span))
            peak[:, chosen] = np.maximum(first, last)
        highest, span = np.maximum(highest[:, :-span], highest[:, span:]), 2 * span
    return peak


def _size_for(load_kbps: Ints, percent: int, limits: Limits) -> Ints:
    """The smallest size of which the load takes at most that share."""
    factor = limits.full_size // limits.step * 100
    overflows = int(load_kbps.max(initial=0)) * int(factor.max(initial=0)) >= 2**63
    load = load_kbps.astype(object) if overflows else load_kbps
    steps = np.minimum(-(load * -factor // (limits.capacity_kbps * percent)), _MOST_STEPS)
    return np.asarray(np.maximum(steps.astype(np.int64, copy=False) * limits.step, limits.least))


def _within_sites(limits: Limits, site: Ints, planned: Ints, allowed: Ints, peak: Ints) -> Ints:
    """A site with too little left serves higher priorities first.

    Among equals, all get the size that carries their load before any gets its margin.
    """
    sites, room = len(limits.room), limits.room[:, None]
    short = sum_by(site, allowed + limits.overhead, sites) > room
    if not short.any():
        return allowed
    contested = np.take_along_axis(short, site, axis=0) & (allowed > planned)
    granted = np.where(contested, planned, allowed)
    left = np.maximum(room - sum_by(site, granted + limits.overhead, sites), 0).ravel()
    bare = np.clip(_size_for(peak, 100, limits), planned, allowed)
    # A pool is one site at one moment.
    pool = site * site.shape[1] + np.arange(site.shape[1])
    for priority in np.unique(limits.priority[contested.any(axis=1)])[::-1]:
        rows, columns = np.nonzero(contested & (limits.priority == priority)[:, None])
        order = np.argsort(pool[rows, columns], kind="stable")
        rows, _ = cells = rows[order], columns[order]
        for goal in (bare, allowed):
            claims = goal[cells] - granted[cells]
            granted[cells] += _in_turn(claims, limits.step[rows, 0], pool[cells], left)
    return granted


def _in_turn(claims: Ints, steps: Ints, pools: Ints, left: Ints) -> Ints:
    """Each claim takes the whole steps that its pool has `left`. `pools` is in rising order."""
    taken = np.zeros_like(claims)
    # A pass stops at a claim that does not fit, whose remainder may still suit a smaller step.
    while len(waiting := np.flatnonzero((taken < claims) & (steps <= left[pools]))):
        claim, step, pool = (claims - taken)[waiting], steps[waiting], pools[waiting]
        ahead = np.cumsum(claim) - claim
        ahead -= ahead[np.searchsorted(pool, pool)]
        share = np.clip((left[pool] - ahead) // step * step, 0, claim)
        taken[waiting] += share
        np.subtract.at(left, pool, share)
    return taken


def _priorities(problem: Problem, layout: Layout) -> Ints:
    highest: dict[str, int] = {}
    for flow in layout.flows:
        priority = problem.chains[flow.chain].priority
        for name in () if flow.standby else flow.instances:
            highest[name] = max(priority, highest.get(name, priority))
    return ints(highest.get(instance.name, 0) for instance in layout.instances)
