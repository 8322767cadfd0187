"""The cheapest plan of a tiny problem on a tree, by trying every instance graph and every site."""

from contextlib import suppress
from itertools import pairwise, product

import networkx as nx

from sfcplan.model.appraisal import InvalidPlanError, appraise
from sfcplan.model.billing import best_commitments
from sfcplan.model.plan import Flow, Instance, Layout


def cheapest(problem):
    """None where the chains do not all fit. No chain may need more than one flow."""
    tree = nx.Graph(list(problem.arcs))
    paths = tuple(tuple(path) for _, reach in nx.shortest_path(tree) for path in reach.values())
    stops = [(c.name, function, twin) for c, twin in _flows(problem) for function in c.functions]
    costs = []
    for groups in _partitions(stops):
        for sites in product(*(_itineraries(problem, group) for group in groups)):
            with suppress(InvalidPlanError):
                costs.append(appraise(problem, _layout(problem, paths, groups, sites)).cost.total)
    return min(costs, default=None)


def _flows(problem):
    return [(c, twin) for c in problem.chains.values() for twin in (False, True)[: 1 + c.standby]]


def _partitions(stops):
    if not stops:
        yield []
        return
    first, *rest = stops
    for groups in _partitions(rest):
        yield [[first], *groups]
        for index, group in enumerate(groups):
            if group[0][1] == first[1]:
                yield [*groups[:index], [first, *group], *groups[index + 1 :]]


def _itineraries(problem, group):
    """The sites through the cycle of an instance for these stops, but for the plainly invalid."""
    chains = [problem.chains[name] for name, *_ in group]
    function = problem.functions[group[0][1]]
    if len({chain.tenant for chain in chains}) > 1:
        return []
    selections = [e.allowed_sites for e in (function, *chains) if e.allowed_sites is not None]
    allowed = [site for site in problem.sites if all(site in each for each in selections)]
    every = product(allowed, repeat=problem.cycle.intervals)
    return [sites for sites in every if function.movable or len(set(sites)) == 1]


def _layout(problem, paths, groups, itineraries):
    intervals = range(problem.cycle.intervals)
    serving = {}
    for number, (group, sites) in enumerate(zip(groups, itineraries, strict=True)):
        function = problem.functions[group[0][1]]
        loads = (sum(problem.demands[name].loads_kbps[t] for name, *_ in group) for t in intervals)
        instance = Instance(
            f"i{number}", function.name, sites, tuple(map(function.cores_needed, loads))
        )
        serving |= dict.fromkeys(group, instance)

    index = {(path[0], path[-1]): number for number, path in enumerate(paths)}
    flows = []
    for chain, twin in _flows(problem):
        instances = [serving[chain.name, function, twin] for function in chain.functions]
        routes = []
        for t in intervals:
            nodes = [problem.sites[instance.sites[t]].node for instance in instances]
            routes.append(
                tuple(index[hop] for hop in pairwise([chain.ingress, *nodes, chain.egress]))
            )
        flows.append(Flow(chain.name, tuple(each.name for each in instances), tuple(routes), twin))
    return Layout(
        commitments=best_commitments(problem, dict.fromkeys(serving.values())),
        instances=tuple(dict.fromkeys(serving.values())),
        flows=tuple(flows),
        paths=paths,
    )
