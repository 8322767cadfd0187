"""Gets chains into the working plan: by priority, and each whole or not at all."""

from itertools import groupby

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.model.units import MILLICORES
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.core.tables import CPU, NONE
from sfcplan.solvers.search import loops
from sfcplan.solvers.search.annealing import MIX, temperature_unit
from sfcplan.solvers.search.workspace import Workspace

_MOST_REFUSALS = 200  # of split chains, which must be offered room one at a time
_SQUEEZE_ROUNDS = 40
_SURCHARGE_GROWTH = 1.2  # per round, of a surcharge on all cores that packs them tighter
_WAITING_DRAWS = 1 / 30  # the least share of the moves that go to waiting flows


def admit(space: Workspace, flows: Array, work: int, deadline: Deadline) -> None:
    """Changes only these flows. A priority is let in after each higher one has tried for room.

    A flow loses its pins only where it cannot be placed with them.
    """
    fill(space, flows)
    _make_room(space, flows, work, deadline)
    stranded = flows[space.pinned[flows] & ~space.placed[flows]]
    if len(stranded):
        space.visits["pin"][np.isin(space.data.tables.stops["flow"], stranded)] = NONE
        fill(space, flows)
        _make_room(space, flows, work, deadline)


def _make_room(space: Workspace, flows: Array, work: int, deadline: Deadline) -> None:
    priority, waiting = space.data.tables.flows["priority"][flows], ~space.placed[flows]
    if not waiting.any():
        return
    first_short = priority[waiting].max()
    evict(space, flows[priority < first_short])
    for level in np.unique(priority[priority <= first_short])[::-1]:
        tier = flows[priority == level]
        fill(space, tier)
        if not space.placed[tier].all():
            deadline.report("Making room")
            _squeeze(space, flows, tier, work // 2, deadline)
        if not space.placed[tier].all():
            work //= 2  # so that any number of priorities takes no more in all
            keep_whole_chains(space, tier, deadline)


def fill(space: Workspace, flows: Array) -> None:
    """Inserts the waiting flows: the urgent first, then the pinned, then those with few sites."""
    records, choices = space.data.tables.flows[flows], space.choices[flows]
    # Sizes are mixed, as unlike flows round up to whole cores better than like ones.
    lots = space.rng.random(len(space.data.chains))[records["chain"]]
    order = np.lexsort((lots, choices, ~space.pinned[flows], -records["priority"]))
    loops.run(space.sole_worker(flows[order]), space.running, 0, 0.0, MIX)


def evict(space: Workspace, flows: Array) -> None:
    loops.evict(space.sole_worker(flows))


def keep_whole_chains(space: Workspace, flows: Array, deadline: Deadline) -> None:
    """Takes out the chains that lack a flow, and offers the freed room to them again."""
    records = space.data.tables.flows
    short = np.unique(records["chain"][flows[~space.placed[flows]]])
    if not len(short):
        return
    evict(space, np.flatnonzero(np.isin(records["chain"], short)))
    first, end = (np.searchsorted(records["chain"], short, side) for side in ("left", "right"))
    priority, count = records["priority"][first], end - first
    in_order = np.lexsort((space.volume.load[first, 0] * count, count > 1, -priority)).tolist()
    refusals = 0
    for (_, is_split), run in groupby(in_order, lambda index: (priority[index], count[index] > 1)):
        if not is_split:
            fill(space, first[list(run)])
            continue
        for index in run:
            if refusals == _MOST_REFUSALS or deadline.expired():
                break
            members = np.arange(first[index], end[index])
            fill(space, members)
            if not space.placed[members].all():
                evict(space, members)
                refusals += 1


def _squeeze(space: Workspace, flows: Array, tier: Array, work: int, deadline: Deadline) -> None:
    """Anneals with a penalty on each waiting flow, which grows until it displaces others."""
    data, unit = space.data, temperature_unit(space)
    whole_instances = space.dual_price.max() * data.intervals * data.tables.needs[:, CPU].sum()
    above_any_flow = 20 * (space.flow_state["cost"].max() + whole_instances) or 1.0
    space.flow_state["penalty"][tier[~(space.pinned & space.placed)[tier]]] = above_any_flow
    for done in range(_SQUEEZE_ROUNDS):
        waiting, placed = tier[~space.placed[tier]], flows[space.placed[flows]]
        if not len(waiting) or work < _SQUEEZE_ROUNDS or deadline.expired():
            break
        draws = np.resize(waiting, max(len(waiting), int(len(placed) * _WAITING_DRAWS)))
        tariff = space.tariffs.as_billed(space.used, 1.0, 1.0)
        surcharge = min(unit * (_SURCHARGE_GROWTH**done - 1), whole_instances / data.intervals)
        tariff["base"] += surcharge / MILLICORES
        worker = space.sole_worker(np.concatenate([placed, draws]), tariff)
        loops.run(worker, space.running, work // _SQUEEZE_ROUNDS, unit / 3, MIX)
    space.flow_state["penalty"] = np.inf
