"""Hand out what is free at each site: first for this interval, then for the next, then to spare."""

from collections.abc import Collection, Mapping

from sfcplan.controller.enact.transition.allocator import Allocator
from sfcplan.controller.enact.transition.goals import Goal, Slot
from sfcplan.controller.enact.transition.obstacles import Obstacles
from sfcplan.controller.enact.transition.roles import PodRole
from sfcplan.controller.enact.transition.room import Claim, Hold, evictions_for
from sfcplan.controller.enact.transition.state import DesiredState, Pod
from sfcplan.controller.enact.transition.timing import Timing

Succession = tuple[Goal, Pod, Slot]
"""An instance, its displaced Pod, and the slot for the one that is to follow it."""


class Allotment:
    """Raises the sizes in `roles`, and lists the Pods to make and the ones in their way."""

    def __init__(
        self,
        desired: DesiredState,
        timing: Timing,
        goals: Mapping[str, Goal],
        pods: Collection[Pod],
        roles: dict[str, PodRole],
        obstacles: Obstacles,
        standbys: Collection[str],
    ) -> None:
        self._timing, self._goals, self._roles, self._obstacles = timing, goals, roles, obstacles
        self._allocator = allocator = Allocator(desired, goals, pods, roles, standbys)
        self.creations, self.undeclared = allocator.creations, allocator.overheads.undeclared
        self._blocked: dict[str, list[str]] = {}
        """Sites at which a claim of this interval has no place in any order, with what it lacks."""
        self.without_room: dict[str, list[str]] = {}
        """For each instance that will find no room, what its site is short of."""
        self.awaiting_successor: set[str] = set()
        self.evictions: list[Hold] = []
        self.to_try: list[Claim] = []
        """The new Pods whose dry runs decide whether anything is stopped."""

        succeeding = [
            (g, g.slot.pod, g.successor) for g in goals.values() if g.slot.pod and g.successor
        ]
        self._expect_room_from(succeeding)
        self._withdraw_deferred_growth()
        self._serve_this_interval()
        if timing.preparing:
            self._prepare_the_next()
        self._grow_fallbacks()
        self._start_successors(succeeding)

    def spare_cores(self) -> dict[str, int]:
        """The millicores that the plan can do without, at the sites where it can tell."""
        spare = self._allocator.spare_cores()
        return {site: cores for site, cores in spare.items() if site not in self._blocked}

    def _withdraw_deferred_growth(self) -> None:
        """It may yet go through by itself, so it stays unless it keeps the replacement out."""
        for role in self._roles.values():
            pod = role.pod
            goal = self._goals.get(pod.instance) if pod.deferred else None
            if goal and goal.slot.pod is None and goal.slot.site == pod.site:
                claim = self._allocator.claim(goal, goal.slot, goal.slot.size)
                self._allocator.withdraw_if_in_the_way(role, claim)

    def _serve_this_interval(self) -> None:
        claims, under_way = [], set()
        for goal in self._goals.values():
            if self._allocator.size(goal, goal.slot) >= goal.needed:
                # However long its Pod takes to start, waiting beats stopping another.
                under_way.add(goal.name)
            elif self._obstacles.can_fill(goal, goal.slot):
                claims.append(self._due_claim(goal))
        relieved = [r for r in self._roles.values() if r.until and r.size > r.lasting]
        holds = [self._allocator.hold(role, role.lasting, role.until) for role in relieved]
        holds = self._allocator.outstanding(holds, under_way)
        granted, _, self.without_room = self._allocator.meet(claims, holds, lambda goal: goal.slot)
        unmet = (c for c in claims if c.instance in self.without_room and not c.optional)
        self._blocked = {claim.site: self.without_room[claim.instance] for claim in unmet}
        if self._blocked:
            self._preempt(claims, granted, holds)

    def _preempt(self, claims: list[Claim], granted: set[Claim], holds: list[Hold]) -> None:
        """Choose the Pods to stop first, but only once nothing else moves."""
        new = [c for c in claims if c not in granted and self._goals[c.instance].slot.pod is None]
        doubted = self._obstacles.doubt(new, self._goals, self._roles.values())
        claims = [claim for claim in claims if claim.instance not in doubted]
        if not granted:
            stoppable = self._stoppable(claims, holds)
            self.evictions = evictions_for(claims, self._allocator.free_soon, holds, stoppable)
        concerned = doubted.union(*(hold.until for hold in self.evictions))
        cleared = {hold.site for hold in self.evictions}
        self.to_try = [c for c in new if c.instance in concerned or c.site in cleared]

    def _due_claim(self, goal: Goal) -> Claim:
        slot = goal.slot
        if slot.pod:
            return self._allocator.claim(goal, slot, goal.needed)
        serving = (pod for pod in goal.pods if pod.ready and pod.site == slot.site)
        if any(pod.usable >= goal.needed and not self._timing.can_resize(pod) for pod in serving):
            return self._allocator.claim(goal, slot, slot.size)._replace(optional=True)
        return self._allocator.claim(goal, slot, goal.needed)._replace(unserved=not goal.pods)

    def _stoppable(self, claims: list[Claim], holds: list[Hold]) -> list[Hold]:
        """Nothing is stopped while room is coming free, nor if no Pod would take its place."""
        still = self._allocator.sites_at_rest()
        ready_to_go = {claim.instance for claim in claims if claim.site in still}
        return [
            hold
            for hold in holds
            if hold.site in still
            and all(name in ready_to_go or name not in self._goals for name in hold.until)
        ]

    def _prepare_the_next(self) -> None:
        claims, holds, under_way = [], [], set()
        for goal in self._goals.values():
            slot = goal.coming or goal.slot
            has = self._allocator.size(goal, slot)
            if goal.early and goal.coming and (old := goal.slot.pod):
                holds.append(self._whole_hold(goal, old))
            if has >= slot.size:
                under_way.add(goal.name)
            elif (has or goal.coming) and self._obstacles.can_fill(goal, slot):
                claims.append(self._allocator.claim(goal, slot, slot.size))
        claims = [claim for claim in claims if claim.site not in self._allocator.queued]
        holds = self._allocator.outstanding(holds, under_way)
        self._allocator.meet(claims, holds, lambda goal: goal.coming or goal.slot)

    def _grow_fallbacks(self) -> None:
        """A Pod whose replacement is late has to carry the traffic, as far as there is room."""
        queued = self._allocator.queued
        for role in self._roles.values():
            pod = role.pod
            goal = self._goals.get(pod.instance)
            if goal is None or pod.site in queued or not self._timing.can_resize(pod):
                continue
            left_behind = goal.coming and not goal.coming.ready and pod is goal.slot.pod
            if pod.ready and (left_behind or goal.name in role.until):
                size = goal.highest if self._timing.running_late else goal.needed
                self._allocator.grow_if_free(role, size)

    def _expect_room_from(self, succeeding: list[Succession]) -> None:
        """Of a displaced Pod and its successor one will go, so that room is as good as free."""
        for goal, old, successor in succeeding:
            if successor.pod:
                going = successor.pod if self._gives_way(successor.pod) else old
                self._allocator.free_soon[successor.site] += self._whole_hold(goal, going).amount

    def _start_successors(self, succeeding: list[Succession]) -> None:
        """They come last and stop nothing, since a cordon need not be followed by a drain."""
        claims, holds, queued = [], [], self._allocator.queued
        for goal, old, slot in succeeding:
            if slot.pod and slot.site in queued and self._gives_way(slot.pod):
                del self._roles[slot.pod.name]
            elif not slot.pod and slot.site in self._blocked:
                self.without_room.setdefault(goal.name, self._blocked[slot.site])
            elif not (slot.pod or slot.site in queued) and self._obstacles.can_fill(goal, slot):
                claims.append(self._allocator.claim(goal, slot, slot.size)._replace(optional=True))
                holds.append(self._whole_hold(goal, old))
        allocation = self._allocator.meet(claims, holds, lambda goal: goal.successor or goal.slot)
        self.awaiting_successor = {claim.instance for claim in allocation.waiting}
        self.without_room |= allocation.shortages

    def _gives_way(self, successor: Pod) -> bool:
        return not successor.node or self._timing.is_overdue(successor)

    def _whole_hold(self, goal: Goal, pod: Pod) -> Hold:
        return self._allocator.hold(self._roles[pod.name], 0, frozenset({goal.name}))
