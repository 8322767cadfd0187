"""The checks of a layout that need no arithmetic: names, counts and shapes."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from sfcplan.model.plan import Layout
from sfcplan.model.problem import Problem


def structural_faults(problem: Problem, layout: Layout) -> Iterator[str]:
    yield from _instance_faults(problem, layout)
    yield from _coverage_faults(problem, layout)
    yield from _flow_faults(problem, layout)
    for path in layout.paths:
        known = bool(path) and path[0] in problem.nodes
        if not known or any(arc not in problem.arcs for arc in pairwise(path)):
            yield f"path {' > '.join(path)} does not follow the links"
    for name in layout.commitments:
        if name not in problem.sites or not problem.sites[name].committed:
            yield f"site {name} takes no commitment"


def _instance_faults(problem: Problem, layout: Layout) -> Iterator[str]:
    for name, count in Counter(instance.name for instance in layout.instances).items():
        if count > 1:
            yield f"{count} instances are named {name}"
    intervals = problem.cycle.intervals
    for instance in layout.instances:
        if instance.function not in problem.functions:
            yield f"instance {instance.name}: there is no function {instance.function}"
        if len(instance.sites) != intervals or len(instance.cores) != intervals:
            yield f"instance {instance.name} does not cover the {intervals} intervals"
        if not all(0 <= cores < 2**31 for cores in set(instance.cores)):
            yield f"instance {instance.name} has a size that is out of all range"
        for site in sorted(set(instance.sites).difference(problem.sites)):
            yield f"instance {instance.name}: there is no site {site}"


def _coverage_faults(problem: Problem, layout: Layout) -> Iterator[str]:
    placed = Counter((flow.chain, flow.standby) for flow in layout.flows)
    unplaced = {entry.chain for entry in layout.unplaced}
    for name in sorted({name for name, _ in placed} - problem.chains.keys()):
        yield f"there is no chain {name}"
    for name, demand in problem.demands.items():
        working = 0 if name in unplaced else demand.flows
        if placed[name, False] != working:
            yield f"chain {name} has {placed[name, False]} flows and needs {working}"
        if placed[name, True] != (twins := working * problem.chains[name].standby):
            yield f"chain {name} has {placed[name, True]} standby flows and needs {twins}"


def _flow_faults(problem: Problem, layout: Layout) -> Iterator[str]:
    function_of = {instance.name: instance.function for instance in layout.instances}
    for flow in layout.flows:
        chain = problem.chains.get(flow.chain)
        if chain is None:
            continue
        if tuple(map(function_of.get, flow.instances)) != chain.functions:
            yield f"chain {chain.name} does not pass through {', '.join(chain.functions)}"
        routes = set(flow.routes)
        if len(flow.routes) != problem.cycle.intervals or not all(
            len(route) == len(chain.functions) + 1
            and min(route) >= 0
            and max(route) < len(layout.paths)
            for route in routes
        ):
            yield f"chain {chain.name} lacks a path for some hop or interval"
