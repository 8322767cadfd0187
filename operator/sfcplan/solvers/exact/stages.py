"""Solves the integer program in stages, each starting from the best plan so far.

Only moves and commitments tie the intervals together, yet branching on all of them at once
multiplies their trees. So each interval is first solved alone, which gives a bound and good
embeddings. DCA strings those together, each interval is solved again between its neighbours,
and the whole program gets the time that is left.
"""

from collections.abc import Callable, Sequence

import numpy as np

from sfcplan.model.appraisal import appraise
from sfcplan.solvers.context import SolveContext
from sfcplan.solvers.core.embedding import Embedding, placed_flows, to_layout
from sfcplan.solvers.exact.graph import Graph
from sfcplan.solvers.exact.program import Program
from sfcplan.solvers.paper.heuristic import cheapest_sequence

Improved = Callable[[float], None]

_PROOF_TOLERANCE = 1e-6  # as a share of the cost
_LEAST_GAIN = 1e-9


class Stages:
    """`best` is always a valid plan, and no plan on its instance graph costs less than `bound`."""

    def __init__(self, context: SolveContext, graph: Graph, start: Embedding, tell: Improved):
        self._context, self._data, self._graph, self._improved = context, context.data, graph, tell
        self._cycle = range(context.data.intervals)
        self.best, self.cost = start, np.inf
        self._offer(start)
        self.bound = context.bound(placed_flows(context.data, start)).cost

    @property
    def proven(self) -> bool:
        return self.cost - self.bound <= _PROOF_TOLERANCE * self.cost

    def run(self) -> None:
        stages = [self._each_alone, self._each_between_neighbours] if len(self._cycle) > 1 else []
        for stage in (*stages, self._all_at_once):
            if not self.proven and not self._context.deadline.expired():
                stage()

    def _each_alone(self) -> None:
        deadline = self._context.deadline
        states, state_of = self._data.tables.rates.distinct()
        # The quiet intervals are the easy ones, and leave their time to the others.
        order = np.argsort(states.load.sum(axis=0))
        candidates = [_column(self.best, interval) for interval in self._cycle]
        kept_back, bound = deadline.seconds_left / 3, 0.0
        for done, state in enumerate(order):
            deadline.report("Solving each interval alone (ILP)", done / len(order))
            alike, found = np.flatnonzero(state_of == state).tolist(), [self.best]
            seconds = (deadline.seconds_left - kept_back) / (len(order) - done)
            bound += len(alike) * self._solve(alike[:1], alike[:1], seconds, found.append)
            candidates.append(_column(found[-1], alike[0]))
            trial = self.best.copy()
            trial.site[:, alike] = candidates[-1].site
            trial.choice[:, alike] = candidates[-1].choice
            self._offer(trial)
        self.bound = max(self.bound, bound)
        distinct = {(each.site.tobytes(), each.choice.tobytes()): each for each in candidates}
        self._offer(cheapest_sequence(self._data, list(distinct.values())))

    def _each_between_neighbours(self) -> None:
        deadline, count = self._context.deadline, len(self._cycle)
        kept_back, interval, unchanged = deadline.seconds_left / 3, 0, 0
        while unchanged < count and not self.proven and deadline.seconds_left > kept_back:
            deadline.report("Solving each interval between its neighbours (ILP)", interval / count)
            before, seconds = self.cost, (deadline.seconds_left - kept_back) / (count - unchanged)
            self._solve(self._cycle, [interval], seconds, self._offer)
            unchanged = unchanged + 1 if self.cost == before else 1
            interval = (interval + 1) % count

    def _all_at_once(self) -> None:
        self._context.deadline.report("Solving the whole cycle (ILP)")
        seconds = self._context.deadline.seconds_left
        self.bound = max(self.bound, self._solve(self._cycle, self._cycle, seconds, self._offer))

    def _solve(
        self,
        cycle: Sequence[int],
        free: Sequence[int],
        seconds: float,
        found: Callable[[Embedding], None],
    ) -> float:
        if seconds <= 0:
            return 0.0
        program = Program(self._data, self._graph, self.best, cycle, free)
        return program.model.minimise(
            self.cost,
            min(seconds, self._context.deadline.seconds_left),
            self._context.settings.seed,
            lambda solution: found(program.embedding(solution)),
        )

    def _offer(self, embedding: Embedding) -> None:
        cost = appraise(self._data.problem, to_layout(self._data, embedding)).cost.total
        if cost < self.cost * (1 - _LEAST_GAIN):
            self.best, self.cost = embedding, cost
            self._improved(cost)


def _column(embedding: Embedding, interval: int) -> Embedding:
    return embedding._replace(
        site=embedding.site[:, [interval]], choice=embedding.choice[:, [interval]]
    )
