"""Finds the cheapest way to forecast and to burst that keeps unserved traffic within a limit.

Each forecast is made from the history before the counted samples, planned, and replayed alone and
at each target. Where full sites hold bursting back, a plan that leaves room in them is tried too.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from sfcplan.analysis.replay.results import Outcome, Replay, Strategy
from sfcplan.analysis.replay.simulation import Trial, simulate
from sfcplan.common.arrays import Floats
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted_list
from sfcplan.forecast.peaks import EmptyIntervalsError, Method, forecast
from sfcplan.forecast.series import Series
from sfcplan.manifests.limits import flow_faults
from sfcplan.model.demand import Forecast
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem

FORECASTS = ((50, 0), (80, 0), (90, 0), (95, 0), (99, 0), (99, 20), (99, 50))
"""Percentiles, each with its headroom in percent."""
TARGETS = (90, 80, 70, 60, 50)
KEEP_FREE_PERCENT = 15


@dataclass(frozen=True, slots=True)
class Choice:
    """A way to forecast, and how its plan fared alone or at one target."""

    method: Method
    keep_free_percent: int
    outcome: Outcome

    def describe_plan(self) -> str:
        return _describe(self.method, self.keep_free_percent)


@dataclass(frozen=True, slots=True)
class Advice:
    """What was tried against a limit on unserved traffic."""

    max_unserved_percent: float
    tried: Sequence[Choice]
    warnings: Sequence[str]

    def meets(self, choice: Choice) -> bool:
        return choice.outcome.total.percent <= self.max_unserved_percent

    @property
    def cheapest(self) -> Choice | None:
        return _cheapest(filter(self.meets, self.tried))

    @property
    def cheapest_plan_alone(self) -> Choice | None:
        return _cheapest(c for c in self.tried if self.meets(c) and c.outcome.bursting is None)

    @property
    def held_back(self) -> Choice | None:
        """The cheapest, if it is one that misses only because of `maxCores` or a site's room."""
        limit = self.max_unserved_percent
        found = _cheapest(
            each
            for each in self.tried
            if each.outcome.total.percent - each.outcome.held_back.percent <= limit
        )
        return None if found is None or self.meets(found) else found

    def best_of(self, choices: Sequence[Choice]) -> Choice:
        """The cheapest that meets the limit, or else the one that comes closest."""
        return _cheapest(filter(self.meets, choices)) or min(
            choices, key=lambda each: (each.outcome.total.percent, each.outcome.cost.total)
        )

    def best_by_forecast(self) -> list[Choice]:
        methods = dict.fromkeys(each.method for each in self.tried)
        return [self.best_of([c for c in self.tried if c.method == each]) for each in methods]


def advise(
    problem: Problem,
    replay: Replay,
    max_unserved_percent: float,
    make_plan: Callable[[Problem, Method], Plan],
) -> Advice:
    """Raises InputError if the samples that are not counted give no forecast at all."""
    measured, bursting = replay.measurements, replay.bursting
    earlier = {name: measured.before_counted(name) for name in measured.series}
    targets = sorted({*TARGETS, bursting.target_percent}, reverse=True)
    alone: Trial = Strategy.PLAN, None
    bursts: list[Trial] = [
        (Strategy.BURST, replace(bursting, target_percent=each)) for each in targets
    ]
    tried: list[Choice] = []
    warnings = []
    for method in (Method(problem.cycle, *each) for each in FORECASTS):
        forecasts = _forecasts(earlier, method)
        variant = replace(problem, forecasts={**problem.forecasts, **forecasts})
        for free in (0, KEEP_FREE_PERCENT):
            if not (lost := _too_large(variant)):
                plan = make_plan(variant.keeping_free(free), method)
                lost = replay.plan.usage.chains.keys() - plan.usage.chains.keys()
            if lost:
                cause = f"it finds no room for {quoted_list(sorted(lost))}"
                warnings.append(f"{_describe(method, free)} is left out, as {cause}")
                break
            outcomes = simulate(variant, plan, measured, bursts if free else [alone, *bursts])
            tried += (Choice(method, free, each) for each in outcomes)
            if not any(each.held_back.site_room for each in outcomes):
                break
    if kept := [name for name in problem.forecasts if name not in forecasts]:
        why = "the history before --since does not cover a cycle, so the manifests' forecast stays"
        warnings.append(f"{quoted_list(kept)}: {why}")
    return Advice(max_unserved_percent, tried, warnings)


def _describe(method: Method, keep_free_percent: int) -> str:
    room = f" with {keep_free_percent}% of each site free" if keep_free_percent else ""
    return method.describe() + room


def _too_large(problem: Problem) -> set[str]:
    """The chains whose forecasts pass the limits on flows."""
    parts = problem.chains, problem.functions, problem.forecasts, problem.cycle.intervals
    return {chain for chain, _ in flow_faults(*parts)}


def _forecasts(history: dict[str, Series], method: Method) -> dict[str, Forecast]:
    forecasts = {}
    for name, series in history.items():
        with suppress(EmptyIntervalsError):
            made = forecast(series, method)
            forecasts[name] = Forecast(_kbps(made.peaks), means_kbps=_kbps(made.means))
    if not forecasts:
        raise InputError(
            "--max-unserved forecasts from the history before --since, and that does not cover "
            "a cycle. Pass a later --since"
        )
    return forecasts


def _kbps(rates_bps: Floats) -> tuple[Fraction, ...]:
    return tuple(Fraction(round(rate), 1000) for rate in rates_bps.tolist())


def _cheapest(choices: Iterable[Choice]) -> Choice | None:
    return min(choices, key=lambda c: (c.outcome.cost.total, c.outcome.total.percent), default=None)
