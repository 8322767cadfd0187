"""The choice of paths in one interval: (2) and (4) of the paper, and the limits on latency.

Each hop chooses for itself, where the paper has one path per virtual link. A hop gets variables
only where its cheapest path could be full or too slow, so slack links cost the program nothing.
"""

from collections import defaultdict
from functools import cache

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.embedding import Embedding, placed_hops
from sfcplan.solvers.core.tables import NO_LATENCY_LIMIT
from sfcplan.solvers.exact.backend import IntegerModel, Reading, Variable, weighted

Ends = dict[tuple[int, int], Variable]
"""For a pair of points, whether a virtual link runs from the one to the other."""


class PathChoice:
    """The variables and constraints of the paths in one interval."""

    def __init__(
        self, model: IntegerModel, data: ProblemData, start: Embedding, interval: int
    ) -> None:
        self._model, self._tables = model, data.tables
        self._was_at = start.site[start.instance, interval]
        self._was_chosen = start.choice[:, interval]
        self._rate = data.tables.rates.load[data.tables.stops["flow"], interval]
        self._fillable = data.tables.capacity < self._rate[placed_hops(data, start)].sum()
        self._loads: defaultdict[int, list[tuple[Variable, int]]] = defaultdict(list)
        self._latencies: defaultdict[int, list[tuple[Variable, int]]] = defaultdict(list)
        self._detours: list[tuple[int, int, Variable]] = []
        self._candidates = cache(self._worth_trying)

    def add(self, hop: int, ends: Ends) -> None:
        tables, rate = self._tables, self._rate[hop]
        flow = int(tables.stops["flow"][hop])
        if not tables.flows["routed"][flow]:
            return
        hurried = bool(tables.flows["max_latency"][flow] != NO_LATENCY_LIMIT)
        for pair, both in ends.items():
            candidates = self._candidates(pair, hurried)
            takes = self._one_of(len(candidates), hop, pair, both)
            for choice, (surcharge, delay, arcs) in enumerate(candidates):
                for arc in arcs:
                    self._loads[arc].append((takes[choice], rate))
                if hurried:
                    self._latencies[flow].append((takes[choice], tables.latency[pair] + delay))
                if choice:
                    self._model.charge(takes[choice], rate * surcharge)
                    self._detours.append((hop, choice, takes[choice]))

    def limit(self) -> None:
        """Call it once every hop is added."""
        for arc, terms in self._loads.items():
            self._model.require(weighted(terms) <= int(self._tables.capacity[arc]))  # (4)
        for flow, terms in self._latencies.items():
            self._model.require(weighted(terms) <= int(self._tables.flows["max_latency"][flow]))

    def choices(self, value: Reading) -> Array:
        chosen = np.zeros_like(self._was_chosen)
        for hop, choice, takes in self._detours:
            if value(takes):
                chosen[hop] = choice
        return chosen

    def _one_of(
        self, count: int, hop: int, pair: tuple[int, int], both: Variable
    ) -> list[Variable]:
        """y, by candidate."""
        if count == 1:
            return [both]
        was_here = pair == (self._was_at[hop], self._was_at[hop + 1])
        was_chosen = min(self._was_chosen[hop], count - 1)
        takes = [self._model.binary(was_here and each == was_chosen) for each in range(count)]
        self._model.split(both, takes)  # (2)
        return takes

    def _worth_trying(
        self, pair: tuple[int, int], hurried: bool
    ) -> list[tuple[float, int, list[int]]]:
        """Each path's surcharge, delay and fillable arcs, up to the first that nothing can bar."""
        candidates = []
        for path in self._tables.paths[self._tables.first_path[pair] :]:
            arcs = self._tables.path_arcs[path["first_arc"] : path["end_arc"]]
            arcs = arcs[self._fillable[arcs]].tolist()
            candidates.append((path["surcharge"], path["delay"], arcs))
            if path["is_last"] or not (arcs or (hurried and path["delay"])):
                break
        return candidates
