"""The lower bound of a plan that was made elsewhere.

The bound in a document cannot be kept: a site or a link added since makes it untrue, even where
the plan's own cost is the same.
"""

from dataclasses import replace

import numpy as np

from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Settings
from sfcplan.solvers.bound.lagrangian import lower_bound
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.deadline import Deadline


def with_bound(plan: Plan, problem: Problem, settings: Settings) -> Plan:
    data = prepare(problem, settings.candidate_paths)
    placed = np.array([chain.name in plan.usage.chains for chain in data.chains], np.bool_)
    bound = lower_bound(
        data, placed[data.tables.flows["chain"]], Deadline(settings.time_limit_seconds)
    )
    return replace(plan, cost=replace(plan.cost, lower_bound=bound.cost))
