"""Plans around lost sites, and leaves alone what did not use them.

An ordinary replan may start afresh to save money or to place one more chain. In an outage that
would interrupt chains that still work, so here only a higher priority can displace one.
"""

from collections import Counter
from collections.abc import Collection, Container, Iterator
from dataclasses import replace

from sfcplan.analysis.outage.layouts import (
    flows_through,
    with_chains_of,
    with_names_of,
    without_standbys,
)
from sfcplan.common.text import listed
from sfcplan.model.appraisal import appraise
from sfcplan.model.disturbance import disturbance, disturbed_chains
from sfcplan.model.plan import Plan, SolverNotes, Unplaced
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.solvers.context import SolveContext
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.deadline import Deadline, Progress
from sfcplan.solvers.core.earlier import match_earlier
from sfcplan.solvers.core.renaming import inherit_names
from sfcplan.solvers.search import search
from sfcplan.solvers.search.runs import repair

# For each of up to three tries. Chains are down meanwhile, and a cheaper plan can wait.
LONGEST_TRY_SECONDS = 15.0


def plan_around(
    problem: Problem,
    settings: Settings,
    plan: Plan,
    lost: Collection[str],
    start_from: Plan | None = None,
    progress: Progress | None = None,
) -> Plan:
    """What stands in for the problem's plan while these sites are lost.

    `start_from` is what runs now, if that is not the plan itself. A chain goes without its
    standby where that serves more chains, or disturbs fewer.
    """
    start = start_from or plan
    outage = _Outage(_during_the_outage(problem, plan, lost), settings, start, lost, progress)
    best = outage.plan(unprotected=set())
    protected = {name for name, chain in outage.problem.chains.items() if chain.standby}
    left_out = protected & {each.chain for each in best.unplaced}
    with_whole_twins = {flow.chain for flow in start.flows if flow.standby} - outage.hit
    in_need = left_out | (protected - with_whole_twins)
    for unprotected in (left_out, in_need) if left_out != in_need else (left_out,):
        if unprotected and any(outage.harm(best)):
            best = min(best, outage.plan(unprotected), key=outage.harm)

    reason = f"without {listed(sorted(lost))}: "
    left = (Unplaced(each.chain, reason + each.reason) for each in best.unplaced)
    return replace(best, unplaced=tuple(sorted([*left, *plan.unplaced])))


def _during_the_outage(problem: Problem, plan: Plan, lost: Container[str]) -> Problem:
    """The plan's commitments are bought by now, and what it leaves out stays out."""
    sites = {
        name: replace(
            site,
            cordoned=site.cordoned or name in lost,
            committed_cores=plan.commitments.get(name, site.committed_cores),
        )
        for name, site in problem.sites.items()
    }
    chains = {name: chain for name, chain in problem.chains.items() if name in plan.usage.chains}
    return replace(problem, sites=sites, chains=chains, rejected=())


class _Outage:
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        start: Plan,
        lost: Collection[str],
        progress: Progress | None,
    ) -> None:
        self.problem, self._start, self._lost, self._progress = problem, start, lost, progress
        self._settings = replace(settings, algorithm=Algorithm.SEARCH)
        self.hit = {key.chain for key in flows_through(start, lost)}
        survivors = without_standbys(start, problem.chains, lost)
        down = {key.chain for key in flows_through(survivors, lost)}
        self._running = {flow.chain for flow in start.flows} - down

    def harm(self, plan: Plan) -> list[int]:
        """Lower is better, and the first entry counts most.

        For each priority it is the chains left out that still had a whole flow, and then all those
        left out. Last come the chains that are disturbed for the sake of others.
        """
        chains, left_out = self.problem.chains, {each.chain for each in plan.unplaced}
        missing = Counter(chains[name].priority for name in left_out)
        ended = Counter(chains[name].priority for name in left_out & self._running)
        levels = sorted({chain.priority for chain in chains.values()}, reverse=True)
        displaced = disturbed_chains(self._start, plan) - self.hit
        return [*(n for level in levels for n in (ended[level], missing[level])), len(displaced)]

    def plan(self, unprotected: Collection[str]) -> Plan:
        chains = self.problem.chains
        bare = {name: replace(chains[name], standby=False) for name in unprotected}
        problem = replace(self.problem, chains={**chains, **bare})
        start = without_standbys(self._start, unprotected, self._lost)
        seconds = min(self._settings.time_limit_seconds, LONGEST_TRY_SECONDS)
        deadline = Deadline(seconds, self._progress)
        with deadline.excusing_compilation():
            plan = self._repair(problem, start, deadline)
            for level in sorted({chain.priority for chain in chains.values()}, reverse=True):
                plan = self._preempt(problem, plan, level, deadline)
        return self._finished(problem, plan, start)

    def _preempt(self, problem: Problem, plan: Plan, level: int, deadline: Deadline) -> Plan:
        """Gives the chains of one priority the room of lower ones, the lowest first."""
        chains = problem.chains
        lower = {chains[name].priority for name in plan.usage.chains}
        for cutoff in _doubling(sorted(each for each in lower if each < level)):
            waiting = {each.chain for each in plan.unplaced if chains[each.chain].priority == level}
            if not waiting or deadline.expired():
                break
            senior = waiting | {
                name for name in plan.usage.chains if chains[name].priority > cutoff
            }
            alone = replace(problem, chains={name: chains[name] for name in senior})
            served = self._repair(alone, plan, deadline)
            if len(served.unplaced) < len(waiting):
                together = with_chains_of(served, plan, chains.keys() - senior)
                plan = self._repair(problem, together, deadline)
        return plan

    def _repair(self, problem: Problem, start: Plan, deadline: Deadline) -> Plan:
        data = prepare(problem, self._settings.candidate_paths)
        context = SolveContext(data, self._settings, deadline, match_earlier(data, start))
        repaired = repair(context) if len(data.tables.flows) else None
        # With no flow left in its place, there is nothing that a fresh plan could disturb.
        return context.plan(repaired, SolverNotes(repaired=True)) if repaired else search(context)

    def _finished(self, problem: Problem, plan: Plan, start: Plan) -> Plan:
        """Nobody commits to cores for an outage, where a site sells them on demand."""
        sites = problem.sites
        commitments = {
            name: cores if sites[name].on_demand_price is None else sites[name].committed_cores
            for name, cores in plan.commitments.items()
        }
        named = inherit_names(plan, start, problem.chains)
        plan = replace(plan, commitments=commitments, instances=named.instances, flows=named.flows)
        plan = with_names_of(plan, start, self._lost)
        appraisal = appraise(problem, plan)
        return replace(
            plan,
            cost=replace(appraisal.cost, lower_bound=plan.cost.lower_bound),
            usage=appraisal.usage,
            solver=replace(
                plan.solver, disturbance=disturbance(self._start, plan, problem.functions)
            ),
        )


def _doubling(levels: list[int]) -> Iterator[int]:
    """The first, second, fourth and so on, and the last, so that many levels take few repairs."""
    count = 1
    while count < len(levels):
        yield levels[count - 1]
        count *= 2
    yield from levels[-1:]
