"""The search's working plan, and the view of it that one thread works on.

The plan is valid at all times, though flows may be waiting for a place. Threads share its arrays
but never an entry: each worker changes only its own flows and instances, and has its own share of
the free room at sites and on links.
"""

from typing import NamedTuple

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.embedding import Embedding
from sfcplan.solvers.core.tables import Rates, Tables, record

RECENT_SIZE = 64

INSTANCE = record(
    function=np.int64,  # NONE while the slot is spare
    users=np.int64,  # how many stops it serves
    visit=np.int64,  # one of them; they form a ring
    moves=np.int64,  # per cycle
    pinned=np.bool_,  # some stop must use it, so it keeps its slot even while it is empty
)
VISIT = record(
    next=np.int64,  # in the ring of its instance
    previous=np.int64,
    before=np.int64,  # its instance when the trial began
    wanted=np.int64,  # the instance that a move proposes
    pin=np.int64,  # the instance that it must use, or NONE
)
FLOW_STATE = record(
    cost=np.float64,  # of its hops
    cost_before=np.float64,
    penalty=np.float64,  # for being left without a place; infinite if it must have one
    worker=np.int64,  # NONE: no worker may change it
    lifted=np.bool_,  # in the current trial
)
TARIFF = record(
    limit=np.int64,  # the millicores in use, plus those that are free to this worker
    base=np.float64,  # the price of every millicore
    extra=np.float64,  # the added price of each above the knee
    knee=np.float64,
    wall=np.float64,  # the added price of the last free one, which eases in
    softness=np.float64,  # over how many millicores the knee and the wall are spread
    dual_price=np.float64,  # in the lower bound
    steepness=np.float64,  # above 1: a machine is paid off so much faster than it fills
    machine=np.float64,  # its millicores
    edge=np.float64,  # a use at which no core is idle
)
COUNTERS = record(
    random=np.uint64,
    work=np.int64,  # in units of about one table look-up
    change=np.float64,  # in cost, since the trial began
    kept=np.float64,  # the sum of the changes that were kept
    worker=np.int64,
    reach=np.int64,  # how many more sites than usual an insertion looks at
    lifted=np.int64,  # the lengths of the lists with these names
    opened=np.int64,
    spare=np.int64,
)


class Worker(NamedTuple):
    """All that a kernel of the search reads and writes. Up to the gap, workers share it."""

    tables: Tables
    volume: Rates  # the rates, summed over the cycle
    embedding: Embedding
    instances: Array
    load: Array  # [instance, interval]
    held: Array  # [instance, interval]: millicores; none while it has no users
    visits: Array  # [stop]
    flow_state: Array  # [flow]
    choice_before: Array  # [hop, interval]
    near: Array  # [stop, rank]: its sites, the most promising first
    recent_start: Array  # [function + 1]: where its columns of `recent` begin

    free: Array  # [site, interval, resource]
    tariff: Array  # [site, interval]
    counters: Array  # [1]
    flows: Array  # those that this worker may change
    lifted: Array
    opened: Array
    spare: Array  # instance slots
    recent: Array  # [site, column]: for each function a count, then instances lately seen there
    gain: Array  # [interval, 3]: room for a reschedule's sums
