"""Chooses how many machines to rent at each site, where one machine is a notable part of the bill.

No single move can empty a machine, nor pay for a new one. So each trial here imposes one machine
more or less on a site, lets the plan settle around that, and is kept if the true bill has fallen.
"""

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.search.workspace import Workspace


def choose_machines(space: Workspace, flows: Array, work: int, deadline: Deadline) -> None:
    """Only these flows change."""
