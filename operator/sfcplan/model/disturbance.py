"""What going from one plan to another interrupts, beyond the moves that either has planned."""

from collections.abc import Mapping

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
    was = {instance.name: instance for instance in earlier.instances}
    stays = {each.name for each in later.instances if _same_places(was.get(each.name), each)}
    now, touched, flows = later.flows_by_key(), set(), 0
    for key, flow in earlier.flows_by_key().items():
        if key in now and (left := set(flow.instances) - stays.intersection(now[key].instances)):
            touched |= left
            flows += 1
    return [instance for name, instance in was.items() if name in touched], flows


def uprooted(earlier: Layout, later: Layout, problem: Problem) -> tuple[str, ...]:
    """A chain for each flow that has left, or has lost, an instance which cannot move."""
    was = {instance.name: instance for instance in earlier.instances}
    stays = {each.name for each in later.instances if _same_places(was.get(each.name), each)}
    rooted = {name for name, function in problem.functions.items() if not function.movable}
    now, chains = later.flows_by_key(), []
    unplaced = problem.chains.keys() - {key.chain for key in now}
    for key, flow in earlier.flows_by_key().items():
        left = set(flow.instances) - stays.intersection(now[key].instances if key in now else ())
        is_wanted = key in now or key.chain in unplaced
        if is_wanted and any(was[name].function in rooted for name in left & was.keys()):
            chains.append(key.chain)
    return tuple(chains)


def _same_places(was: Instance | None, now: Instance) -> bool:
    """With another number of intervals, only an instance that never moves can be the same."""
    return was is not None and (was.sites == now.sites or len({*was.sites, *now.sites}) == 1)
