"""Hand out each site's free cores: first for this interval, then for the next, then to spare."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from sfcplan.controller.enact.transition.actions import Create
from sfcplan.controller.enact.transition.goals import Goal, Slot
from sfcplan.controller.enact.transition.obstacles import Obstacles
from sfcplan.controller.enact.transition.roles import Role
from sfcplan.controller.enact.transition.room import (
    Claim,
    Hold,
    choose_victims,
    find_order,
    grant,
)
from sfcplan.controller.enact.transition.state import DesiredState, Pod
from sfcplan.controller.enact.transition.timing import Timing


class Allotment:
    """Raises the sizes in `roles`, and lists the Pods to make and the ones in their way."""

    def __init__(
        self,
        blueprint: DesiredState,
        timing: Timing,
        goals: Mapping[str, Goal],
        pods: Iterable[Pod],
        roles: Mapping[str, Role],
        obstacles: Obstacles,
    ) -> None:
        self._timing, self._goals, self._roles, self._obstacles = timing, goals, roles, obstacles
        capacities = {name: float(site.cores) for name, site in blueprint.sites.items()}
        self._free_now = defaultdict(float, capacities)
        self._free_soon = self._free_now.copy()
        """Once all that is shrinking, draining or being relieved has done so."""
        for pod in pods:
            self._free_now[pod.site] -= pod.held
            if role := roles.get(pod.name):
                self._free_soon[pod.site] -= role.size
            elif timing.lingers(pod):
                self._free_soon[pod.site] -= pod.held
        self._queued: set[str] = set()
        """Sites at which a claim waits. A lesser claim gets nothing there."""
        self._new: dict[tuple[str, str], float] = {}
        self.without_room: set[str] = set()
        self.victims: list[Hold] = []

        self._serve_this_interval()
        if timing.preparing:
            self._prepare_the_next()
        self._grow_stand_ins()

    @property
    def creations(self) -> list[Create]:
        return [
            Create(instance, self._goals[instance].function, site, cores)
            for (instance, site), cores in self._new.items()
        ]

    def _serve_this_interval(self) -> None:
        claims, under_way = [], set()
        for goal in self._goals.values():
            if self._size(goal, goal.slot) >= goal.needed:
                # However long its Pod takes to start, waiting beats stopping another.
                under_way.add(goal.name)
            elif self._obstacles.can_fill(goal, goal.slot):
                claims.append(self._due_claim(goal))
        holds = self._outstanding(
            [
                Hold(name, role.pod.site, role.size - role.lasting, role.until)
                for name, role in self._roles.items()
                if role.until and role.size > role.lasting
            ],
            under_way,
        )
        free_soon = self._free_soon.copy()
        order, granted = self._meet(claims, holds, ahead=False)
        unmet = [claim for claim in claims if claim not in order]
        self.without_room = {claim.instance for claim in unmet}
        if not granted and not all(claim.optional for claim in unmet):
            self.victims = choose_victims(claims, free_soon, holds, self._stoppable(claims, holds))

    def _due_claim(self, goal: Goal) -> Claim:
        slot = goal.slot
        if slot.pod:
            return Claim(goal.name, slot.site, goal.needed - self._size(goal, slot))
        serving = [pod for pod in goal.pods if pod.ready]
        if any(
            pod.site == slot.site and pod.usable >= goal.needed and not self._timing.can_resize(pod)
            for pod in serving
        ):
            return Claim(goal.name, slot.site, slot.cores, optional=True)
        return Claim(goal.name, slot.site, goal.needed, unserved=not goal.pods)

    def _stoppable(self, claims: list[Claim], holds: list[Hold]) -> list[Hold]:
        """Nothing is stopped while cores are coming free, nor if no Pod would take its place."""
        still = {s for s, free in self._free_now.items() if free == self._free_soon[s]}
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
            has = self._size(goal, slot)
            if goal.early and goal.coming and (old := goal.slot.pod):
                until = frozenset({goal.name})
                holds.append(Hold(old.name, old.site, self._roles[old.name].size, until))
            if has >= slot.cores:
                under_way.add(goal.name)
            elif (has or goal.coming) and self._obstacles.can_fill(goal, slot):
                claims.append(Claim(goal.name, slot.site, slot.cores - has))
        claims = [claim for claim in claims if claim.site not in self._queued]
        self._meet(claims, self._outstanding(holds, under_way), ahead=True)

    def _grow_stand_ins(self) -> None:
        """A Pod whose replacement is late has to carry the traffic, as far as there is room."""
        for role in self._roles.values():
            pod = role.pod
            goal = self._goals.get(pod.instance)
            if goal is None or pod.site in self._queued or not self._timing.can_resize(pod):
                continue
            left_behind = goal.coming and not goal.coming.ready and pod is goal.slot.pod
            if pod.ready and (left_behind or goal.name in role.until):
                lacks = (goal.highest if self._timing.pressed else goal.needed) - role.size
                if 0 < lacks <= self._free_now[pod.site]:
                    self._free_now[pod.site] -= lacks
                    role.size += lacks

    def _meet(
        self, claims: list[Claim], holds: list[Hold], *, ahead: bool
    ) -> tuple[set[Claim], set[Claim]]:
        """Returns the claims that have a place in the order, and those that are granted now."""
        order = find_order(claims, self._free_soon, holds)
        granted = grant(order, self._free_now, self._free_soon, holds)
        for claim in granted:
            goal = self._goals[claim.instance]
            slot = (goal.coming if ahead else None) or goal.slot
            size = self._size(goal, slot) + claim.cores
            self._free_soon[claim.site] -= claim.cores
            if slot.pod:
                self._roles[slot.pod.name].size = size
            else:
                self._new[goal.name, slot.site] = size
        waiting = set(claims).difference(granted)
        self._queued.update(claim.site for claim in waiting if not claim.optional)
        return set(order), set(granted)

    def _outstanding(self, holds: Iterable[Hold], under_way: set[str]) -> list[Hold]:
        """Count the holds that will end by themselves as free, and return the others."""
        outstanding = []
        for hold in holds:
            if hold.until <= under_way:
                self._free_soon[hold.site] += hold.cores
            else:
                outstanding.append(hold._replace(until=hold.until - under_way))
        return outstanding

    def _size(self, goal: Goal, slot: Slot) -> float:
        if slot.pod:
            return self._roles[slot.pod.name].size
        return self._new.get((goal.name, slot.site), 0)
