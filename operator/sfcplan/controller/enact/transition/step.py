"""One step towards the plan. It looks only at the present, so a missed boundary is not replayed.

A Pod is deleted or shrunk only when no row that the API server may hold still counts on it.
That is why the rows and the actions of one step need no order among them.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime

from sfcplan.controller.enact.transition.actions import Action, Create, Decision, Delete, Resize
from sfcplan.controller.enact.transition.allotment import Allotment
from sfcplan.controller.enact.transition.assessment import assess
from sfcplan.controller.enact.transition.bursting import (
    forgive_bursts,
    grant_bursts,
    reclaim_bursts,
)
from sfcplan.controller.enact.transition.cordons import unmovable_pods
from sfcplan.controller.enact.transition.devices import DeviceDeadlocks
from sfcplan.controller.enact.transition.draining import Draining
from sfcplan.controller.enact.transition.goals import Goal, set_goals
from sfcplan.controller.enact.transition.obstacles import Obstacles
from sfcplan.controller.enact.transition.roles import PodRole, assign_roles
from sfcplan.controller.enact.transition.rollout import halted_by, pace_rollouts
from sfcplan.controller.enact.transition.state import DesiredState, ObservedState, Pod, StepMemory
from sfcplan.controller.enact.transition.steering import Steering
from sfcplan.controller.enact.transition.timing import LONGEST_HOLD, Timing
from sfcplan.controller.state.steering import draining_pods, pods_in


def step(
    desired: DesiredState, now: datetime, observed: ObservedState, memory: StepMemory
) -> Decision:
    timing = Timing.at(now, desired)
    observed = forgive_bursts(desired, timing, assess(desired, timing, observed))
    steered = {pod for row in observed.table.values() for pod in pods_in(row)}
    goals = set_goals(desired, timing, observed, steered)
    crashed = pace_rollouts(goals.values(), desired, timing, observed)
    steering = Steering(desired, timing, goals, observed, memory)
    roles = assign_roles(goals, observed.pods, steering.fallbacks, memory.evicting, timing)
    reclaim_bursts(observed.bursts, goals.values(), roles, timing)
    obstacles = Obstacles(desired, timing, observed)
    pods, standbys = observed.pods.values(), steering.standbys()
    allotment = Allotment(desired, timing, goals, pods, roles, obstacles, standbys)
    burst = grant_bursts(observed.bursts, roles, allotment.spare_cores(), timing)

    rows = {chain: row for chain, row in steering.table.items() if row != observed.table[chain]}
    in_flux = observed.unconfirmed.union(
        *(pods_in(row + observed.table[c]) for c, row in rows.items())
    )
    released = {
        name: memory.released.get(name, now)
        for name, pod in observed.pods.items()
        if name not in roles and name not in in_flux and not pod.leaving
    }
    drained_at = {
        name: since + desired.drain_of(observed.pods[name].function)
        for name, since in released.items()
        if observed.pods[name].ready and name not in memory.evicting
    }
    draining = Draining(desired, now, observed, memory.evicting, drained_at).changes(rows)
    drains = tuple(d for each in (*observed.draining.values(), *draining.values()) for d in each)
    kept = observed.still_listed | draining_pods(drains) | {p.name for p in crashed if p.exited}
    dry_runs = list(_dry_runs(allotment, goals, obstacles))
    evictions = [] if dry_runs else [observed.pods[hold.pod] for hold in allotment.evictions]
    deadlocks = DeviceDeadlocks(desired, timing, goals, roles, observed, memory.holding_devices)
    evictions += [pod for pod in deadlocks.evictions if pod not in evictions]
    drained = (name for name in released if drained_at.get(name, now) <= now and name not in kept)
    actions: list[Action] = [
        *_resizes(roles, in_flux, timing),
        *allotment.creations.values(),
        *_one_of_each([*dry_runs, *_second_opinions(goals, obstacles)]),
        *_deletions((observed.pods[name] for name in drained), goals),
    ]
    evicting = {name for name in memory.evicting if _still_in_the_way(name, observed, roles)}
    nodes = (node for each in observed.nodes.values() for node in each.values())
    deadlines = [
        *timing.marks,
        *drained_at.values(),
        *(node.cordoned_since + LONGEST_HOLD for node in nodes if node.cordoned_since),
        *(drain.until for drain in drains),
        *deadlocks.stop_at.values(),
        *(admission.fresh_until for admission in observed.admissions.values()),
        *(failure.retry_at for failure in observed.failures.values()),
        *(moment for pod in observed.pods.values() for moment in timing.deadlines(pod)),
    ]
    relieved = {instance for hold in allotment.evictions for instance in hold.until}
    without_room = {name: s for name, s in allotment.without_room.items() if name not in relieved}
    stuck = [*obstacles.stuck(goals.values(), without_room), *map(halted_by, crashed)]
    return Decision(
        boundary=timing.boundary,
        pods=observed.pods,
        rows=rows,
        draining=draining,
        actions=tuple(actions),
        memory=StepMemory(
            released=released,
            evicting=frozenset(evicting).union(pod.name for pod in evictions),
            holding_devices=deadlocks.stop_at,
            interrupted=steering.interrupted,
        ),
        wake_at=now if evictions else min(moment for moment in deadlines if moment > now),
        late=frozenset(name for name, goal in goals.items() if not goal.met),
        outdated=frozenset(n for n, g in goals.items() if any(map(desired.is_outdated, g.pods))),
        stuck=tuple({each.instance: each for each in stuck}.values()),
        stopped_first=tuple(evictions),
        unmovable=unmovable_pods(roles, stuck, allotment.awaiting_successor, observed, timing),
        undersized=tuple(_undersized(goals, steered)),
        burst=burst,
        undeclared=allotment.undeclared,
        unplanned=tuple(steering.unplanned),
    )


def _resizes(roles: Mapping[str, PodRole], in_flux: frozenset[str], timing: Timing) -> list[Resize]:
    """A Pod that is starting is left alone, unless it takes long and holds cores to spare."""
    resizes = [
        Resize(role.pod, role.size)
        for name, role in roles.items()
        if (role.size != role.pod.requested or role.pod.infeasible)
        and not role.pod.busy
        and (
            not role.pod.starting
            or (role.size < role.pod.requested and timing.is_overdue(role.pod))
        )
        and (role.size > role.pod.requested or name not in in_flux)
    ]
    # At a boundary the shrinks go first, as late growth may be waiting for their cores.
    return sorted(resizes, key=lambda resize: resize.size > resize.pod.requested)


def _deletions(pods: Iterable[Pod], goals: Mapping[str, Goal]) -> Iterator[Delete]:
    """A lost Pod stays until its successor is Ready, since its Node may be back before that."""
    for pod in pods:
        goal = goals.get(pod.instance)
        if not pod.busy and not (pod.lost and goal and not goal.slot.ready):
            yield Delete(pod)


def _dry_runs(
    allotment: Allotment, goals: Mapping[str, Goal], obstacles: Obstacles
) -> Iterator[Create]:
    """No Pod is stopped for a replacement that the API server would then refuse."""
    for claim in allotment.to_try:
        goal = goals[claim.instance]
        if dry_run := obstacles.dry_run(goal, goal.slot, claim.size):
            yield dry_run


def _second_opinions(goals: Mapping[str, Goal], obstacles: Obstacles) -> Iterator[Create]:
    """Dry runs that will show when admission has stopped rewriting a size."""
    for goal in goals.values():
        for slot in goal.slots:
            if slot.rewritten and (dry_run := obstacles.dry_run(goal, slot, slot.rewritten.asked)):
                yield dry_run


def _one_of_each(dry_runs: Iterable[Create]) -> Iterable[Create]:
    return {(each.function, each.site, each.size): each for each in dry_runs}.values()


def _still_in_the_way(name: str, observed: ObservedState, roles: Mapping[str, PodRole]) -> bool:
    pod = observed.pods.get(name)
    return pod is not None and (name not in roles or pod.held > roles[name].size)


def _undersized(goals: Mapping[str, Goal], steered: set[str]) -> Iterator[Pod]:
    for goal in goals.values():
        for pod in goal.pods:
            if pod.name in steered and pod.usable < goal.needed:
                yield pod
