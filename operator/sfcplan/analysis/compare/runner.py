"""Runs the algorithms, a static plan, one with no moves and the reactive yardstick."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import cache

from sfcplan.analysis.compare.breakeven import break_even
from sfcplan.analysis.compare.results import (
    BreakEven,
    Comparison,
    MovingGain,
    Result,
    Strategy,
    Way,
)
from sfcplan.model.demand import Forecast
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.solvers import solve
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.deadline import COMPILING, Deadline, Progress
from sfcplan.solvers.core.jit import on_compile
from sfcplan.solvers.core.refusal import RefusedError
from sfcplan.solvers.paper.reactive import Reaction, Reactive
from sfcplan.solvers.paper.srcba import srcba

ASSUMED_RATIO = 2.0  # the paper's, from Amazon's mean discount for reserved instances


def compare(
    problem: Problem,
    contenders: Sequence[Settings],
    react_every: Sequence[Fraction],
    sweep: Sequence[int] = (),
    progress: Progress | None = None,
) -> Comparison:
    """The first contender that takes the problem also makes the static plan and the sweep.

    Raises RefusedError if none takes it.
    """
    runner = _Runner(problem, progress or (lambda _activity, _share: None))
    accepted = [
        each for each in contenders if runner.plan(Strategy.PLANNED, each, problem.cycle.intervals)
    ]
    if not accepted:
        raise RefusedError(runner.refusals[0][1])
    planned = list(runner.results)
    runner.plan(Strategy.STATIC, accepted[0], 1)
    for seconds in react_every:
        runner.react(accepted[0], seconds, planned)
    for intervals in sweep:
        runner.plan(Strategy.SWEEP, accepted[0], intervals)
    moving = None
    for settings, result in zip(accepted, planned, strict=True):
        if settings.algorithm is Algorithm.SEARCH:
            moving = MovingGain(result, runner.plan_without_moves(settings))
    return Comparison(
        currency=problem.currency,
        cycle=problem.cycle,
        results=tuple(runner.results),
        break_evens=tuple(runner.break_evens),
        moving=moving,
        refusals=tuple(runner.refusals),
        forecasts_are_finer=_forecasts_are_finer(problem),
        meters_peaks=_meters_peaks(problem),
        assumed_ratio=ASSUMED_RATIO,
        assumed_at=tuple(n for n, site in problem.sites.items() if site.on_demand_price is None),
    )


class _Runner:
    def __init__(self, problem: Problem, progress: Progress) -> None:
        self._problem, self._progress = problem, progress
        self._plans: dict[tuple[object, ...], tuple[Plan, float]] = {}
        self.results: list[Result] = []
        self.break_evens: list[BreakEven] = []
        self.refusals: list[tuple[Way, str]] = []

    def plan(self, strategy: Strategy, settings: Settings, intervals: int) -> bool:
        way, key = Way(strategy, settings.algorithm, intervals), (settings.algorithm, intervals)
        if key not in self._plans:
            where = "at the peak" if intervals == 1 else f"over {intervals} intervals"
            try:
                self._plans[key] = self._solve(
                    self._problem.with_intervals(intervals), settings, where
                )
            except RefusedError as error:
                self.refusals.append((way, str(error)))
                return False
        self._record(way, *self._plans[key])
        return True

    def plan_without_moves(self, settings: Settings) -> Result:
        """The algorithm's own plan must have been made. If that has no moves, it is the one."""
        problem, intervals = self._problem, self._problem.cycle.intervals
        plan, seconds = self._plans[settings.algorithm, intervals]
        if any(plan.moves()):
            fixed = {name: replace(each, movable=False) for name, each in problem.functions.items()}
            plan, seconds = self._solve(replace(problem, functions=fixed), settings, "and no moves")
        return self._record(Way(Strategy.NO_MOVES, settings.algorithm, intervals), plan, seconds)

    def _solve(self, problem: Problem, settings: Settings, how: str) -> tuple[Plan, float]:
        report = self._reporter(f"Planning with {settings.algorithm} {how}")
        with _cpu_timer() as spent:
            plan = solve(problem, settings, None, report)
        return plan, spent()

    def _record(self, way: Way, plan: Plan, seconds: float) -> Result:
        notes, unplaced = plan.solver, frozenset(each.chain for each in plan.unplaced)
        facts = way, plan.cost, len(list(plan.moves())), unplaced, seconds, notes.cut_short
        self.results.append(Result(*facts, notes.proven, notes.graph_bound))
        return self.results[-1]

    def react(self, settings: Settings, every_seconds: Fraction, planned: list[Result]) -> None:
        way, problem = Way(Strategy.REACTIVE, every_seconds=every_seconds), self._problem
        report = self._reporter("Reacting to the traffic")
        deadline = Deadline(settings.time_limit_seconds, report)
        try:
            with _cpu_timer() as spent, deadline.excusing_compilation():
                data = prepare(problem, settings.candidate_paths)
                reactive = Reactive(data, srcba(data), every_seconds)
                reaction = reactive.react(_on_demand_prices(problem), deadline)
        except RefusedError as error:
            self.refusals.append((way, str(error)))
            return
        unplaced = reaction.unplaced | {each.chain for each in problem.rejected}
        result = Result(way, reaction.cost, reaction.moves, unplaced, spent(), deadline.cut_short)
        if reaction.rent_if_reserved:
            paid = reaction.on_demand_rent / reaction.rent_if_reserved
            result = replace(result, on_demand_ratio=paid)
        self.results.append(result)

        @cache
        def react_at(ratio: float) -> Reaction:
            prices = {name: ratio * site.reserved_price for name, site in problem.sites.items()}
            return reactive.react(prices, Deadline(settings.time_limit_seconds, report))

        for rival in planned:
            if rival.change_from(result) is not None:
                plan, _ = self._plans[rival.way.algorithm, rival.way.intervals]
                ratio = break_even(problem, plan, reaction, react_at)
                self.break_evens.append(BreakEven(rival, result, ratio))

    def _reporter(self, task: str) -> Progress:
        self._progress(task, None)
        return lambda doing, share: self._progress(doing if doing == COMPILING else task, share)


def _forecasts_are_finer(problem: Problem) -> bool:
    return any(
        problem.cycle.intervals % (len(each.peaks_kbps) * each.repeats)
        for each in _forecasts(problem)
    )


def _meters_peaks(problem: Problem) -> bool:
    prices = [function.fees.per_gb for function in problem.functions.values()]
    prices += (site.egress_per_gb for site in problem.sites.values())
    return any(prices) and any(each.means_kbps is None for each in _forecasts(problem))


def _forecasts(problem: Problem) -> list[Forecast]:
    names = {name for chain in problem.chains.values() for name in chain.forecasts}
    return [problem.forecasts[name] for name in names]


def _on_demand_prices(problem: Problem) -> dict[str, float]:
    return {
        name: ASSUMED_RATIO * site.reserved_price
        if site.on_demand_price is None
        else site.on_demand_price
        for name, site in problem.sites.items()
    }


@contextmanager
def _cpu_timer() -> Iterator[Callable[[], float]]:
    """Leaves out compilation, which happens once per machine and would fall on whoever is first."""
    marks = [time.process_time()]

    def mark() -> None:
        marks.append(time.process_time())

    with on_compile(mark, mark):
        yield lambda: sum(marks[1::2]) - sum(marks[::2])
    mark()
