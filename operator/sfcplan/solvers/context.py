"""From a solver's embedding to a plan that has been checked, priced and bounded."""

from dataclasses import dataclass, field, replace

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.model.appraisal import Appraisal, appraise
from sfcplan.model.disturbance import disturbance, uprooted
from sfcplan.model.plan import Disturbance, Layout, Plan, SolverNotes, Unplaced
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.solvers.bound.lagrangian import Bound, lower_bound
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.deadline import Deadline
from sfcplan.solvers.core.diagnosis import Diagnosis
from sfcplan.solvers.core.earlier import EarlierPlan
from sfcplan.solvers.core.embedding import Embedding, placed_flows, to_layout
from sfcplan.solvers.core.renaming import inherit_names


@dataclass(frozen=True, slots=True)
class Candidate:
    """A layout that has passed the checker, and may become the plan."""

    layout: Layout
    appraisal: Appraisal
    placed: Array
    """[flow]"""
    disturbance: Disturbance | None = None
    uprooted: tuple[str, ...] = ()
    """A chain for each stop that has left an instance which cannot move."""

    @property
    def disturbance_cost(self) -> float:
        return self.disturbance.cost if self.disturbance else 0.0


@dataclass(slots=True)
class SolveContext:
    """What all stages of one solve share."""

    data: ProblemData
    settings: Settings
    deadline: Deadline
    earlier: EarlierPlan | None = None
    _bounds: dict[bytes, Bound] = field(default_factory=dict)

    def bound(self, included: Array) -> Bound:
        key = included.tobytes()
        if key not in self._bounds:
            self.deadline.report("Bounding the cost")
            self._bounds[key] = lower_bound(self.data, included, self.deadline, self._recalled())
        return self._bounds[key]

    def dual_prices(self) -> Array:
        """[site, interval]: those of the bound on all flows."""
        return self.bound(np.ones(len(self.data.tables.flows), np.bool_)).core_price

    def gap(self, candidate: Candidate) -> float | None:
        return replace(candidate.appraisal.cost, lower_bound=self.bound(candidate.placed).cost).gap

    def check(self, embedding: Embedding, *, rename: bool = False) -> Candidate:
        """With `rename`, instances take the names of their forerunners in the earlier plan."""
        self.deadline.report("Checking the plan")
        problem, layout = self.data.problem, to_layout(self.data, embedding)
        appraisal, placed = appraise(problem, layout), placed_flows(self.data, embedding)
        if not self.earlier:
            return Candidate(layout, appraisal, placed)
        before = self.earlier.layout
        layout = inherit_names(layout, before, problem.chains) if rename else layout
        lost = uprooted(before, layout, problem) if self.earlier.has_pins else ()
        return Candidate(
            layout, appraisal, placed, disturbance(before, layout, problem.functions), lost
        )

    def plan(self, candidate: Candidate, notes: SolverNotes | None = None) -> Plan:
        layout, cost = candidate.layout, candidate.appraisal.cost
        bound = self.bound(candidate.placed).cost
        return Plan(
            algorithm=self.settings.algorithm,
            cost=replace(cost, lower_bound=bound),
            currency=self.data.problem.currency,
            cycle=self.data.problem.cycle,
            commitments=layout.commitments,
            instances=layout.instances,
            flows=layout.flows,
            paths=layout.paths,
            unplaced=self._with_reasons(candidate),
            solver=replace(
                notes or SolverNotes(),
                effort=self.settings.effort,
                seed=self.settings.seed,
                cut_short=self.deadline.cut_short,
                disturbance=candidate.disturbance,
            ),
            usage=candidate.appraisal.usage,
        )

    def hourly_dual_prices(self) -> dict[str, tuple[float, ...]]:
        """As a plan keeps them, so that a replan need not find them again."""
        hourly = self.dual_prices() / self.data.per_millicore([1.0])
        rounded = (tuple(float(f"{price:.6g}") for price in row) for row in hourly.tolist())
        return dict(zip(self.data.problem.sites, rounded, strict=True))

    def _recalled(self) -> Bound | None:
        plan, sites = self.earlier and self.earlier.layout, self.data.problem.sites
        if not (isinstance(plan, Plan) and (prices := plan.solver.dual_prices)):
            return None
        if any(len(prices.get(site, ())) != self.data.intervals for site in sites):
            return None
        hourly = np.array([prices[site] for site in sites]).clip(min=0)
        return Bound(plan.cost.lower_bound, hourly * self.data.per_millicore([1.0]))

    def _with_reasons(self, candidate: Candidate) -> tuple[Unplaced, ...]:
        problem = self.data.problem
        known = {entry.chain: entry for entry in (*problem.rejected, *self.data.hopeless)}
        if crowded_out := [
            each.chain for each in candidate.layout.unplaced if each.chain not in known
        ]:
            diagnosis = Diagnosis(self.data, candidate.appraisal.usage)
            at_maxima = self.settings.algorithm is not Algorithm.SEARCH
            for name in crowded_out:
                cause = diagnosis.cause(problem.chains[name], sized_at_maxima=at_maxima)
                known[name] = Unplaced(name, cause)
        return tuple(sorted(known.values()))
