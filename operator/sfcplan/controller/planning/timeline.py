"""Follows the clock through the active plan, and keeps the statuses at the current interval.

It works out what holds now, so a boundary that was missed is never replayed.
"""

import asyncio
from datetime import datetime, timedelta

from sfcplan.api.units import to_timedelta
from sfcplan.common.text import quantity
from sfcplan.controller.kube.resources import CHAINS, FUNCTIONS, POLICIES, SITES, Object
from sfcplan.controller.planning.figures import function_cores
from sfcplan.controller.state.clock import timestamp
from sfcplan.controller.state.conditions import SERVING
from sfcplan.controller.state.domain import Domain, View
from sfcplan.controller.state.steering import planned_flows, pods_in, read_row, retire, steer
from sfcplan.model.plan import SiteUsage

_BATCH = 200  # chains between two turns of the event loop
# Wakes the loop now and then, in case the wall clock was set back.
_LONGEST_SLEEP = timedelta(minutes=1)


class Timeline:
    """Writes the current interval, and in mode Plan the steering, at each boundary."""

    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._lock = asyncio.Lock()
        self._steered: tuple[object, ...] = ()
        self.interval: int | None = None
        """The interval that the statuses show."""
        self.next_boundary: datetime | None = None

    async def run(self) -> None:
        clock = self._domain.clock
        with self._domain.subscription() as wake:
            while True:
                wake.clear()
                await self.catch_up()
                due = self.next_boundary and min(self.next_boundary, clock.now() + _LONGEST_SLEEP)
                await clock.sleep_until(due, wake)

    async def catch_up(self) -> None:
        async with self._lock:
            view = self._domain.view
            if view.frozen:
                self._freeze(view)
                return
            self._read_clock(view)
            self._show_interval(view)
            await self._steer(view)

    def _freeze(self, view: View) -> None:
        statuses = self._domain.statuses
        if self.interval is None:
            self.interval = statuses.stored(POLICIES, view.policy_name).get("currentInterval")
        self.next_boundary = None
        statuses.set(POLICIES, view.policy_name, {"nextTransition": None})

    def _read_clock(self, view: View) -> None:
        now, cycle = self._domain.clock.now(), view.plan.cycle if view.plan else None
        self.interval = cycle.interval_at(now) if cycle else None
        self.next_boundary = cycle.next_boundary(now) if cycle else None

    def _show_interval(self, view: View) -> None:
        statuses, boundary = self._domain.statuses, self.next_boundary
        fields = {
            "currentInterval": self.interval,
            "nextTransition": boundary and timestamp(boundary),
        }
        statuses.set(POLICIES, view.policy_name, fields)
        plan, interval = view.plan, self.interval or 0
        for name in view.objects[SITES]:
            usage = plan.usage.sites.get(name) if plan else None
            statuses.set(SITES, name, _site_fields(usage, interval))
        sizes = function_cores(plan, interval) if plan else {}
        for name in view.objects[FUNCTIONS]:
            statuses.set(FUNCTIONS, name, {"cores": sizes.get(name, 0) if plan else None})

    async def _steer(self, view: View) -> None:
        """In mode Enact the table must follow the Pods, so it is not written from here."""
        lost = view.policy is not None and view.plan is None
        if lost or (view.policy and view.policy.spec.mode == "Enact"):
            self._steered = ()
            return
        chains = view.objects[CHAINS]
        state = (view.revision, self.interval, [c["metadata"]["uid"] for c in chains.values()])
        if self._steered == state:
            return
        table = {}
        if view.plan and self.interval is not None:
            table = await asyncio.to_thread(planned_flows, view.plan, self.interval)
        statuses, drained_at = self._domain.statuses, self._drained_at(view)
        for count, name in enumerate(chains):
            if view.abandoned and pods_in(read_row(statuses.stored(CHAINS, name).get("flows", []))):
                continue  # its Pods may outlive the policy, and the row then follows them
            if drained_at:
                retire(statuses, name, drained_at)
            else:
                statuses.set(CHAINS, name, {"draining": None})
            statuses.drop_condition(CHAINS, name, SERVING)
            steer(statuses, name, table.get(name))
            if count % _BATCH == 0:
                await asyncio.sleep(0)
        self._steered = state

    def _drained_at(self, view: View) -> datetime | None:
        """Just after mode Enact is left, its Pods still have open connections."""
        stored = self._domain.statuses.stored(POLICIES, view.policy_name)
        if view.policy is None or "enactment" not in stored:
            return None
        return self._domain.clock.now() + to_timedelta(view.policy.spec.transition.drain_time)


def _site_fields(usage: SiteUsage | None, interval: int) -> Object:
    if usage is None:
        return {"cores": None, "heldCores": None, "resources": None}
    resources = {
        name: {"held": quantity(each.held[interval]), "peak": quantity(max(each.held))}
        for name, each in usage.resources.items()
    }
    cores, held = usage.cores[interval], usage.held[interval]
    return {"cores": cores, "heldCores": held, "resources": resources or None}
