"""Chooses how many machines to rent at each site, where one machine is a notable part of the bill.

No single move can empty a machine, nor pay for a new one. So each trial here imposes one machine
more or less on a site, lets the plan settle around that, and is kept if the true bill has fallen.
"""

from collections.abc import Iterator

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.core.tables import NONE
from sfcplan.solvers.search import loops
from sfcplan.solvers.search.admission import evict
from sfcplan.solvers.search.annealing import HANDFUL, anneal, temperature_unit
from sfcplan.solvers.search.workspace import Workspace

_NOTABLE = 0.001  # a machine's rent for the cycle, as a share of the whole cost
_TRIALS = 250  # if a machine at each site adds up to the whole cost, and fewer in proportion
_MOST_TRIALS_PER_SITE, _TRIALS_OF_A_HANDFUL = 12, 50
_WORK = 0.01  # of a trial, as a share of the annealing's
_RESHAPED = 0.005  # a saving after which the whole plan is annealed again
_WARM = 0.1  # in temperature units
_HOTTEST = 300  # times that, for a handful of flows
_MIX = loops.Mix(rebuilds=0.05, merges=0.02, reschedules=0.1)
_LEAST_PENALTY, _MOST_PENALTY = 2, 40
_REACH = 1
_NEAR = 3  # a flow may be drawn to a new machine at so many of its best sites

Quota = dict[int, Array]
"""For some sites, the millicores that are paid for in each interval, and not to be exceeded."""


def choose_machines(space: Workspace, flows: Array, work: int, deadline: Deadline) -> None:
    """Only these flows change."""
    least = space.cost()
    steps = space.tariffs.rent_steps()
    sites = np.flatnonzero(steps > _NOTABLE * least)
    if not (len(sites) and len(flows) and least):
        return
    trials = int(min(_TRIALS * steps[sites].sum() / least, _MOST_TRIALS_PER_SITE * len(sites)))
    if len(space.flow_state) < HANDFUL:
        trials = max(trials, _TRIALS_OF_A_HANDFUL)
    best, at_first = space.snapshot(), least
    for done, quota in zip(range(trials), _proposals(space, sites), strict=False):
        if deadline.expired():
            return
        deadline.report("Choosing machines", done / trials)
        if _settle(space, flows, quota, int(work * _WORK)) and space.cost() < least:
            least, best = space.cost(), space.snapshot()
        else:
            space.restore(best)
    if least < (1 - _RESHAPED) * at_first:
        anneal(space, flows, work // 2, deadline, "Choosing machines", again=True)
        if space.cost() >= least:
            space.restore(best)


def _proposals(space: Workspace, sites: Array) -> Iterator[Quota]:
    """Each pass gives up a machine at each site, the emptiest first, and then tries new ones."""
    machine, rng = space.tariffs.machine, space.rng

    def rented(site: int) -> Array:
        return np.asarray(space.tariffs.rented(space.used)[site])

    def fewer(site: int) -> Quota:
        now = rented(site)
        level = rng.choice([now.max(), now.max(), rng.choice(now)]) - machine[site]
        return {site: np.maximum(0, np.where(now > level, now - machine[site], now))}

    def more(site: int) -> Quota:
        now = rented(site)
        return {
            site: np.maximum(
                now, rng.choice([now.min(), now.max()]) + rng.geometric(0.75) * machine[site]
            )
        }

    while True:
        last_machine = (space.used.max(axis=1) - 1) % machine / machine
        for site in sites[np.argsort(last_machine[sites])].tolist():
            if space.used[site].any():
                yield fewer(site)
        for site in rng.permutation(sites).tolist():
            quota, rivals = more(site), _rivals(space, site)
            if len(rivals) and rng.random() < 0.7:
                quota |= fewer(rng.choice(rivals))
            yield quota
        yield {}


def _rivals(space: Workspace, site: int) -> Array:
    """Where else the stops are that would do well at a site: an entry for each."""
    instances = space.embedding.instance[_stops_near(space, site)]
    sites = space.embedding.site[instances[instances != NONE], 0]
    return np.asarray(sites[sites != site])


def _stops_near(space: Workspace, site: int) -> Array:
    served = space.served
    is_near = (space.near[served, :_NEAR] == site).any(axis=1)
    return served.compress(is_near & space.data.tables.eligible[served, site])


def _settle(space: Workspace, flows: Array, quota: Quota, work: int) -> bool:
    """Whether all flows have a place again."""
    leaving, concerned = (np.intersect1d(each, flows) for each in _flows_affected(space, quota))
    evict(space, leaving)
    penalty = _LEAST_PENALTY * (_MOST_PENALTY / _LEAST_PENALTY) ** space.rng.random()
    worker = space.sole_worker(flows, space.tariffs.with_quota(space.used, quota, penalty))
    worker.counters["reach"] = space.data.sites
    # Those with the least choice open the instances, which the others may then share.
    leaving = leaving[np.lexsort((space.rng.random(len(leaving)), space.choices[leaving]))]
    loops.run(worker._replace(flows=leaving), space.running, 0, 0.0, _MIX)
    if not space.placed[leaving].all():
        return False

    temperature, known = _WARM * temperature_unit(space), leaving[:0]
    if len(flows) < HANDFUL:
        concerned, temperature = flows, temperature * _HOTTEST ** space.rng.random()
    worker = worker._replace(flows=concerned)
    worker.counters["reach"] = _REACH
    # The worker's count of work runs on, so each call does a further third.
    loops.run(worker, known, work // 3, temperature, _MIX)
    loops.run(worker, known, 2 * work // 3, temperature / 4, _MIX)
    loops.run(
        worker._replace(tariff=space.tariffs.as_billed(space.used, 0)), known, work, 0.0, _MIX
    )
    return True


def _flows_affected(space: Workspace, quota: Quota) -> tuple[Array, Array]:
    """Those that must leave to meet the quota, and those that may gain by moving."""
    flow_of, instance = space.data.tables.stops["flow"], space.embedding.instance
    surplus, concerned = [], [space.served[:0]]
    for site, paid in quota.items():
        held = space.held * (space.embedding.site == site)
        residents = space.rng.permutation(np.flatnonzero(held.any(axis=1)))
        surplus += residents[(held[residents].cumsum(axis=0) > paid).any(axis=1)].tolist()
        concerned.append(np.flatnonzero(np.isin(instance, residents)))
        if (paid >= space.used[site]).all():
            concerned.append(_stops_near(space, site))
    return flow_of[np.isin(instance, surplus)], flow_of[np.concatenate(concerned)]
