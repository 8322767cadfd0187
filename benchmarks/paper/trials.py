"""Measures one scenario. Results are kept, as the experiments share many of their points."""

import time
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from sfcplan.analysis.compare.breakeven import break_even
from sfcplan.model.plan import Cost
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.solvers import solve
from sfcplan.solvers.context import SolveContext
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.paper.heuristic import lcbc_dca
from sfcplan.solvers.paper.reactive import Reactive
from sfcplan.solvers.paper.srcba import srcba

_HEURISTIC = Settings(Algorithm.LCBC_DCA)


class Measure(NamedTuple):
    cost: Cost
    moves: float
    cpu_seconds: float = 0.0


@cache
def planned(scenario):
    """LCBC and DCA. The time runs from the problem to the checked plan, with no lower bound."""
    problem, deadline = _problem(scenario), Deadline(_HEURISTIC.time_limit_seconds)
    began = time.process_time()
    context = SolveContext(prepare(problem, _HEURISTIC.candidate_paths), _HEURISTIC, deadline)
    outcome = context.check(lcbc_dca(context.data, deadline))
    seconds = time.process_time() - began
    if outcome.layout.unplaced:
        raise ValueError(f"{scenario} leaves chains unplaced, so its cost compares with no other")
    return Measure(outcome.appraisal.cost, len(list(outcome.layout.moves())), seconds)


@cache
def reacted(scenario, minutes, tau):
    reaction = _react(scenario, minutes, tau)
    return Measure(reaction.cost, reaction.moves)


def saving(scenario, minutes, tau):
    """The share of the reactive solution's cost that the plan saves."""
    return 1 - planned(scenario).cost.total / reacted(scenario, minutes, tau).cost.total


def break_even_tau(scenario, minutes):
    def react_at(tau):
        return _react(scenario, minutes, tau)

    return break_even(_problem(scenario), _plan(scenario), react_at(2), react_at)


def unplaced(scenario):
    return len(_plan(scenario).unplaced)


def exact(scenario, seconds):
    return solve(_problem(scenario), Settings(Algorithm.EXACT, time_limit_seconds=seconds))


def _react(scenario, minutes, tau):
    data, maximum = _graph(scenario)
    prices = {name: tau * site.reserved_price for name, site in data.problem.sites.items()}
    reactive = Reactive(data, maximum, Fraction(60 * minutes))
    return reactive.react(prices, Deadline(_HEURISTIC.time_limit_seconds))


@lru_cache(64)
def _problem(scenario):
    return scenario.problem()


@lru_cache(64)
def _graph(scenario):
    data = prepare(_problem(scenario), _HEURISTIC.candidate_paths)
    return data, srcba(data)


@lru_cache(64)
def _plan(scenario):
    return solve(_problem(scenario), _HEURISTIC)
