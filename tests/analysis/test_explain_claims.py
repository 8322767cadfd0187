"""Whatever `explain` says of a site is tried out: the whole plan is changed, and appraised."""

import re
from collections import Counter
from dataclasses import replace

import pytest

from benchmarks.scenarios import Scenario
from sfcplan.analysis.explain.alternatives import Rule
from sfcplan.analysis.explain.detours import Detour
from sfcplan.analysis.explain.explanation import explain
from sfcplan.model.appraisal import InvalidPlanError
from sfcplan.model.disturbance import uprooted
from sfcplan.model.plan import Flow, Instance
from sfcplan.model.settings import Algorithm, Effort, Settings
from sfcplan.solvers import solve
from sfcplan.solvers.core.paths import PathFinder
from tests.problems import mixed
from tests.report.plans import priced

FAULTS = {
    Rule.SITE_SELECTOR: "may not use site {site}$",
    Rule.CORDONED: "site {site} holds .* and is cordoned",
    Rule.MAX_LATENCY: "chain {chain} takes",
    Rule.STANDBY: "chain {chain} and its standby both use site {site} ",
    Rule.LINK_CAPACITY: "link .* carries",
    Rule.SITE_CORES: r"site {site} holds \S+ cores",
    Rule.SITE_RESOURCES: r"site {site} holds \S+ of memory",
    Rule.TENANT: "site {site} holds",
}


def carried_out(problem, plan, chain, alternative):
    """The whole plan with the chain's working flows moved, sized from scratch and appraised."""
    paths = {path: number for number, path in enumerate(plan.paths)}
    flows = [flow for flow in plan.flows if flow.chain != chain.name or flow.standby]
    known = {each.name: (each.function, each.sites) for each in plan.instances}
    moved = zip(alternative.instances, alternative.detours, strict=True)
    for number, (names, detours) in enumerate(moved):
        standby = number >= problem.demands[chain.name].flows
        site = problem.sites[alternative.standby_site if standby else alternative.site]
        for name, function in zip(names, chain.functions, strict=True):
            known.setdefault(name, (function, (site.name,) * len(detours)))
        stay = [(site.node,)] * (len(names) - 1)
        hops = ((each.there.nodes, *stay, each.onward.nodes) for each in detours)
        routes = (tuple(paths.setdefault(path, len(paths)) for path in each) for each in hops)
        flows.append(Flow(chain.name, tuple(names), tuple(routes), standby))
    rates = {}
    for flow in flows:
        for name in flow.instances:
            rates.setdefault(name, []).append(problem.demands[flow.chain].loads_kbps)
    instances = []
    for name, carried in rates.items():
        function = problem.functions[known[name][0]]
        cores = (function.cores_needed(sum(column)) for column in zip(*carried, strict=True))
        instances.append(Instance(name, *known[name], tuple(cores)))
    unplaced = tuple(entry for entry in plan.unplaced if entry.chain != chain.name)
    return priced(problem, instances, flows, paths, unplaced)


def forced(problem, chain, alternative):
    """For a site that was not priced: new instances there, on the fastest paths."""
    finder, node = PathFinder(problem), problem.sites[alternative.site].node
    way = Detour(finder.fastest(node, chain.ingress).reversed(), finder.fastest(node, chain.egress))
    flows = range(problem.demands[chain.name].flows)
    names = [[f"new-{flow}-{stop}" for stop in range(len(chain.functions))] for flow in flows]
    detours = [[way] * problem.cycle.intervals for _ in flows]
    return replace(alternative, instances=names, detours=detours)


def check_claims(problem, plan):
    """Returns how often each rule was found true."""
    seen = Counter()
    for name, chain in problem.chains.items():
        explanation = explain(problem, plan, name)
        assert explanation.cost == pytest.approx(plan.usage.chains.get(name, 0))
        lacks_standby = chain.standby and explanation.unplaced is not None
        for each in explanation.alternatives:
            if each.rule in (None, Rule.MOVABLE):
                moved = carried_out(problem, plan, chain, each)
                change = moved.cost.total - plan.cost.total
                assert each.extra_cost == pytest.approx(change, abs=1e-6)
                assert (name in uprooted(plan, moved, problem)) == (each.rule is Rule.MOVABLE)
            elif lacks_standby and each.rule is Rule.STANDBY:
                assert not [
                    other for other in explanation.alternatives if other.standby_site == each.site
                ]
                continue
            else:
                alone = replace(chain, standby=False) if lacks_standby else chain
                tried = each if each.instances else forced(problem, chain, each)
                with pytest.raises(InvalidPlanError) as error:
                    carried_out(
                        replace(problem, chains=problem.chains | {name: alone}), plan, chain, tried
                    )
                fault = FAULTS[each.rule].format(site=each.site, chain=name)
                assert any(re.search(fault, found) for found in error.value.faults), each
            seen[each.rule] += 1
    return seen


@pytest.mark.parametrize("committed", [False, True])
def test_under_the_papers_rules(committed):
    scenario = Scenario(chains=24, sites=4, site_cores=64, intervals=4, price_spread=2)
    scenario = replace(scenario, rules=True, time_zones=True, rate_scale=1.5, committed=committed)
    problem = scenario.problem()
    seen = check_claims(problem, solve(problem, Settings(Algorithm.LCBC_DCA)))
    assert min(seen[None], seen[Rule.SITE_CORES]) >= 5


def with_no_memory_to_spare(problem, plan):
    """The plan stays valid, at the same cost."""
    sites = dict(problem.sites)
    for name, usage in plan.usage.sites.items():
        limits = tuple((key, 1000 * max(use.held)) for key, use in usage.resources.items())
        sites[name] = replace(sites[name], resources=limits)
    return replace(problem, sites=sites)


def test_under_all_the_rules_together():
    seen = Counter()
    for seed in range(8):
        problem = mixed(seed, chains=10, cores=(16, 64))
        algorithm = Algorithm.LCBC_DCA if seed % 2 else Algorithm.SEARCH
        plan = solve(problem, Settings(algorithm, Effort.QUICK))
        seen += check_claims(with_no_memory_to_spare(problem, plan), plan)
    assert seen.keys() >= {None, *Rule} - {Rule.CORDONED, Rule.UNREACHABLE, Rule.TENANT}
