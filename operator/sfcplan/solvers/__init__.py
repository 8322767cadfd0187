"""The planning algorithms, behind one function."""

from dataclasses import replace
from functools import partial

from sfcplan.model.appraisal import appraise
from sfcplan.model.plan import Layout, Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.solvers.bound.of_plan import with_bound
from sfcplan.solvers.context import Candidate, SolveContext
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.deadline import Deadline, Progress
from sfcplan.solvers.core.earlier import match_earlier
from sfcplan.solvers.core.refusal import RefusedError
from sfcplan.solvers.exact import exact
from sfcplan.solvers.exact.refusals import refuse_what_it_cannot_take
from sfcplan.solvers.paper.heuristic import lcbc_dca
from sfcplan.solvers.search import search
from sfcplan.solvers.search.runs import repair, shortfall

__all__ = ["RefusedError", "solve"]


def solve(
    problem: Problem,
    settings: Settings | None = None,
    start_from: Layout | None = None,
    progress: Progress | None = None,
) -> Plan:
    """The best plan that the algorithm finds. Chains that do not fit are listed as unplaced.

    Search repairs `start_from` rather than starting afresh. LcbcDca keeps only its instances that
    cannot move.
    """
    settings = settings or Settings()
    if percent := settings.keep_free_percent:
        smaller = problem.keeping_free(percent)
        plan = solve(smaller, replace(settings, keep_free_percent=0), start_from, progress)
        # The sites' sizes and the lower bound must be those of the whole problem.
        return with_bound(replace(plan, usage=appraise(problem, plan).usage), problem, settings)
    if not problem.sites:
        raise RefusedError("there is no site to plan for")
    if settings.algorithm is Algorithm.EXACT:
        refuse_what_it_cannot_take(problem)
    deadline = Deadline(settings.time_limit_seconds, progress)
    with deadline.excusing_compilation():
        deadline.report("Finding paths")
        data = prepare(problem, settings.candidate_paths)
        earlier = match_earlier(data, start_from) if start_from else None
        context = SolveContext(data, settings, deadline, earlier)
        if settings.algorithm is Algorithm.EXACT:
            return exact(context)
        if settings.algorithm is Algorithm.SEARCH:
            return search(context)
        return context.plan(_the_papers(context))


def _the_papers(context: SolveContext) -> Candidate:
    earlier = context.earlier
    embedding = lcbc_dca(context.data, context.deadline, earlier)
    papers = context.check(embedding, rename=bool(earlier and earlier.has_pins))
    # SRCBA is greedy, and may find no room around instances that could well have stayed.
    if papers.uprooted and (repaired := repair(context)):
        return min(papers, repaired, key=partial(shortfall, context))
    return papers
