"""The virtual clock of a simulation, and what is to happen on it."""

import heapq
import itertools
import random
from datetime import timedelta


class Agenda:
    """Calls each function when the clock is moved to its time."""

    def __init__(self, start, seed):
        self.now, self._rng = start, random.Random(seed)
        self._calls, self._numbers = [], itertools.count()

    def within(self, seconds, function, *arguments):
        self.after(timedelta(seconds=self._rng.uniform(0.01, seconds)), function, *arguments)

    def after(self, delay, function, *arguments):
        heapq.heappush(self._calls, (self.now + delay, next(self._numbers), function, arguments))

    def next_call_or(self, moment):
        return min(moment, self._calls[0][0]) if self._calls else moment

    def advance(self, moment):
        self.now = moment
        while self._calls and self._calls[0][0] <= moment:
            *_, function, arguments = heapq.heappop(self._calls)
            function(*arguments)
