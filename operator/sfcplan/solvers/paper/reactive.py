"""The reactive solution of section VII-B of the paper: the yardstick for planning ahead.

It reserves nothing. Every `Tm` it sizes the instances for the traffic of that step, pays on
demand, and takes the LCBC embedding that is cheapest for the step, moves included.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.model.plan import Cost
from sfcplan.model.units import MILLICORES, ceil_div
from sfcplan.solvers.core.data import ProblemData, rates_of
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.core.embedding import Embedding, placed_flows, size_instances
from sfcplan.solvers.core.evaluation import evaluate, licence_fees, metered_fees
from sfcplan.solvers.core.refusal import RefusedError
from sfcplan.solvers.core.tables import Rates
from sfcplan.solvers.paper.heuristic import switching_costs
from sfcplan.solvers.paper.lcbc import Lcbc

MAX_STEPS = 10_080  # a week by the minute
_MAX_STOP_STEPS = 20_000_000  # what memory grows with
_MAX_EMBEDDINGS = 144  # a day by ten minutes, the paper's finest


@dataclass(frozen=True, slots=True)
class Reaction:
    """Per cycle, once the choices repeat. The mean, where they repeat only after several."""

    cost: Cost
    moves: float
    on_demand_rent: float
    """The part of the rent that is not for cores already bought."""
    rent_if_reserved: float
    """What those same cores would cost at their sites' reserved prices."""
    unplaced: frozenset[str]
    embeddings: tuple[Embedding, ...]
    """One per step."""


class Reactive:
    """Holds what does not depend on the on-demand prices. `maximum` is SRCBA's embedding."""

    def __init__(self, data: ProblemData, maximum: Embedding, every_seconds: Fraction) -> None:
        self._data, self._maximum = data, maximum
        edges = _step_edges(data, every_seconds)
        # Prices in the tables are per interval, so a step's length is counted in intervals.
        self._length = np.diff(np.array(edges, np.float64)) * data.intervals
        self._rates, self._state = _step_rates(data, edges).distinct()
        self._sizing = size_instances(data, maximum, self._rates)

    def react(self, on_demand: Mapping[str, float], deadline: Deadline) -> Reaction:
        """`on_demand` is each site's price per core and hour. Cores already bought are used."""
        data, sites = self._data, self._data.problem.sites
        price = data.per_millicore([on_demand[name] for name in sites])
        bought = np.array([site.committed_cores * MILLICORES for site in sites.values()])
        machine = np.array([[site.machine_cores * MILLICORES] for site in sites.values()])
        candidates = self._candidates(price, deadline)
        shape = len(candidates), len(self._state)
        parts, fits = np.zeros((3, *shape)), np.zeros(shape, np.bool_)
        for number, candidate in enumerate(candidates):
            uses = evaluate(data, candidate, self._rates, self._sizing)
            above = np.maximum(0, -(-uses.cores // machine) * machine - bought[:, None])
            per_state = np.array([price @ above, uses.bandwidth, data.core_price @ above])
            parts[:, number] = per_state[:, self._state] * self._length
            fits[number] = uses.fits[self._state]

        switching = switching_costs(data, candidates, self._sizing)
        chosen = steady_choices(np.where(fits, parts[0] + parts[1], np.inf), switching)
        before, cycles = np.roll(chosen, 1), len(chosen) // shape[1]
        steps = np.arange(len(chosen)) % shape[1]
        rent, bandwidth, if_reserved = (parts[:, chosen, steps].sum(axis=1) / cycles).tolist()
        deployment = float(switching[before, chosen].sum()) / cycles
        cores = rent + float(data.core_price @ bought) * data.intervals
        moves = sum(
            np.count_nonzero(candidates[one].site != candidates[other].site)
            for one, other in zip(before, chosen, strict=True)
        )
        placed = data.tables.flows["chain"][placed_flows(data, self._maximum)]
        return Reaction(
            cost=Cost.of(cores, bandwidth, deployment, self._fees()),
            moves=float(moves / cycles),
            on_demand_rent=rent,
            rent_if_reserved=if_reserved,
            unplaced=frozenset(data.problem.chains) - {data.chains[c].name for c in placed},
            embeddings=tuple(candidates[number] for number in chosen),
        )

    def _fees(self) -> float:
        data, placed = self._data, placed_flows(self._data, self._maximum)
        per_state = licence_fees(data, self._sizing) + metered_fees(data, placed, self._rates)
        return float(per_state[self._state] @ self._length)

    def _candidates(self, price: Array, deadline: Deadline) -> list[Embedding]:
        """The maximum-traffic embedding comes first: it fits every step."""
        lcbc, candidates = Lcbc(self._data, self._maximum, price), [self._maximum]
        states = np.argsort(self._rates.load.sum(axis=0))
        states = states[:: ceil_div(len(states), _MAX_EMBEDDINGS)]
        for done, state in enumerate(states):
            if deadline.expired():
                break
            deadline.report("Embedding each step (LCBC)", done / len(states))
            candidates.append(lcbc.embed(self._rates.columns([state])))
        return candidates


def steady_choices(running: Array, switching: Array) -> Array:
    """The embedding of each step, over the whole cycles that repeat for ever.

    `running` is [embedding, step] and `switching` is [from, to]. It starts on the first
    embedding, never looks ahead, and stays where a move gains nothing.
    """
    chosen: list[int] = []
    current, began_at = 0, {}
    while current not in began_at:
        began_at[current] = len(chosen)
        for column in running.T:
            cost = column + switching[current]
            if cost.min() < cost[current]:
                current = int(cost.argmin())
            chosen.append(current)
    return np.array(chosen[began_at[current] :])


def _step_edges(data: ProblemData, every_seconds: Fraction) -> list[Fraction]:
    """As shares of the cycle. Where the steps do not divide it, the last one is shorter."""
    share = every_seconds / data.problem.cycle.period_seconds
    steps = math.ceil(1 / share)
    most = min(MAX_STEPS, _MAX_STOP_STEPS // max(1, len(data.tables.stops)))
    if steps > most:
        raise RefusedError(
            f"That is {steps:,} steps per cycle, and this problem takes {most:,}. React less often."
        )
    return [*(step * share for step in range(steps)), Fraction(1)]


def _step_rates(data: ProblemData, edges: list[Fraction]) -> Rates:
    """A column for each step: from the forecasts' own peaks, however long the intervals are."""
    demands = data.problem.demands_between(edges, split_as=data.problem.demands)
    return rates_of(data.tables.flows, data.chains, demands, len(edges) - 1)
