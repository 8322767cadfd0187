"""What going from one plan to another interrupts, beyond the moves that either has planned."""

from collections.abc import Iterator, Mapping

from sfcplan.model.plan import Disturbance, Instance, Layout
from sfcplan.model.problem import Function, Problem


def disturbance(earlier: Layout, later: Layout, functions: Mapping[str, Function]) -> Disturbance:
    """Each disturbed instance costs what a move of it does. Names must have been handed on."""
    instances, flows = disturbed(earlier, later)
    known = (functions[each.function] for each in instances if each.function in functions)
    return Disturbance(len(instances), flows, float(sum(each.deployment_cost for each in known)))


def disturbed(earlier: Layout, later: Layout) -> tuple[list[Instance], int]:
    """The earlier instances that move or lose a flow, and how many flows that touches.

    Only flows that both plans have count: a chain that is new or deleted is no disturbance.
    """
    left = [names for _, names, goes_on in _departures(earlier, later) if goes_on]
    touched = set().union(*left)
    return [each for each in earlier.instances if each.name in touched], len(left)


def disturbed_chains(earlier: Layout, later: Layout) -> set[str]:
    """The chains with a flow that both plans have, and that moves or leaves an instance."""
    return {chain for chain, _, goes_on in _departures(earlier, later) if goes_on}


def uprooted(earlier: Layout, later: Layout, problem: Problem) -> tuple[str, ...]:
    """A chain for each flow that has left, or has lost, an instance which cannot move."""
    immovable = {name for name, function in problem.functions.items() if not function.movable}
    rooted = {each.name for each in earlier.instances if each.function in immovable}
    unplaced = problem.chains.keys() - {flow.chain for flow in later.flows}
    return tuple(
        chain
        for chain, names, goes_on in _departures(earlier, later)
        if (goes_on or chain in unplaced) and names & rooted
    )


def _departures(earlier: Layout, later: Layout) -> Iterator[tuple[str, set[str], bool]]:
    """For each flow that leaves instances: its chain, their names, and whether it still exists."""
    was = {instance.name: instance for instance in earlier.instances}
    stays = {each.name for each in later.instances if _same_places(was.get(each.name), each)}
    now = later.flows_by_key()
    for key, flow in earlier.flows_by_key().items():
        kept = stays.intersection(now[key].instances if key in now else ())
        if left := set(flow.instances) - kept:
            yield key.chain, left, key in now


def _same_places(was: Instance | None, now: Instance) -> bool:
    """With another number of intervals, only an instance that never moves can be the same."""
    return was is not None and (was.sites == now.sites or len({*was.sites, *now.sites}) == 1)
