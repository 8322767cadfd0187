"""DCA, section VI-B of the paper: the least-cost cyclic sequence of embeddings."""

import numpy as np

from sfcplan.common.arrays import Array


def dca(running: Array, switching: Array) -> tuple[list[int], float]:
    """The embedding of each interval, and the cost of that cycle.

    `running` is [embedding, interval], infinite where the embedding is not admissible.
    `switching` is [from, to]. The last interval precedes the first.
    """
    # The Viterbi algorithm needs a start. Leaving the cycle open bounds what each start can give.
    open_ended = running[:, -1]
    for column in running.T[-2::-1]:
        open_ended = column + (switching + open_ended).min(axis=1)
    best: tuple[list[int], float] = [], np.inf
    for start in np.argsort(open_ended, kind="stable").tolist():
        if open_ended[start] >= best[1]:
            break
        best = min(best, _cycle_from(start, running, switching), key=lambda cycle: cycle[1])
    return best


def _cycle_from(start: int, running: Array, switching: Array) -> tuple[list[int], float]:
    cost = np.full(len(running), np.inf)
    cost[start] = running[start, 0]
    parents = []
    for column in running.T[1:]:
        through = cost[:, None] + switching
        parents.append(through.argmin(axis=0))
        cost = through.min(axis=0) + column
    closed = cost + switching[:, start]
    sequence = [int(closed.argmin())]
    for parent in reversed(parents):
        sequence.append(int(parent[sequence[-1]]))
    return sequence[::-1], float(closed.min())
