"""A namespace's burst loop: turns the polled rates into sizes, a condition and metrics."""

import asyncio
import math
import time
from dataclasses import replace
from datetime import datetime, timedelta

from sfcplan.analysis.replay.present import Present
from sfcplan.api.policy import PolicySpec
from sfcplan.api.units import seconds, unit_kbps
from sfcplan.controller.burst import condition
from sfcplan.controller.burst.metrics import TrafficMetrics
from sfcplan.controller.burst.polling import Poller, grid_for
from sfcplan.controller.burst.rates import LiveQuery
from sfcplan.controller.burst.saturation import Saturation
from sfcplan.controller.kube.resources import FORECASTS, POLICIES
from sfcplan.controller.state.bursts import NO_BURSTS, Bursts, PlanInput, Running
from sfcplan.controller.state.domain import Domain, View
from sfcplan.forecast.prometheus.client import Prometheus
from sfcplan.forecast.prometheus.server import PrometheusServer
from sfcplan.model.plan import Layout, Plan

QUERY_TIMEOUT_SECONDS = 10
# Without polls, this is how old the incurred cost may get.
LONGEST_SLEEP = timedelta(seconds=30)
# Answers come one by one. Resting after a turn, for a multiple of its time, gathers them.
REST_FACTOR = 10
# A rate this many times the forecast's highest peak, or a megabit per second, is no traffic.
ABSURD_FACTOR = 1000
_UNSEEN = Running({}, {})


async def run(domain: Domain, server: PrometheusServer | None) -> None:
    with domain.subscription() as wake, domain.metrics() as registry:
        prometheus = Prometheus(server, QUERY_TIMEOUT_SECONDS) if server else None
        poller = Poller(prometheus, domain.clock, wake.set)
        follower = _Follower(domain, poller, TrafficMetrics(registry))
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(poller.run())
            while True:
                wake.clear()
                started = time.monotonic()
                due = await follower.take_turn()
                await asyncio.sleep(min(REST_FACTOR * (time.monotonic() - started), 5))
                await domain.clock.sleep_until(due, wake)


class _Follower:
    def __init__(self, domain: Domain, poller: Poller, metrics: TrafficMetrics) -> None:
        self._domain, self._poller, self._metrics = domain, poller, metrics
        self._saturation = Saturation(domain)
        self._followed: object = None
        self._present: tuple[object, Present] | None = None
        """With what it was made from."""

    async def take_turn(self) -> datetime | None:
        """Returns when the next turn is due."""
        view, given = self._domain.view, self._domain.plan_input
        spec = view.policy.spec if view.policy else PolicySpec()
        if self._followed != (view, given):
            self._followed = view, given
            queries = _queries(view, given) if given and spec.burst else {}
            window = given.bursting.window_seconds if given else 0
            self._poller.follow(queries, grid_for(_poll_seconds(spec), window, len(queries)))
        self._show_condition(view, spec, given)
        if given is None:
            self._metrics.clear()
            self._saturation.clear()
            self._domain.bursts = self._present = None
            return None
        now = self._domain.clock.now()
        await self._measure(now, given)
        return min(now + LONGEST_SLEEP, given.plan.cycle.next_boundary(now))

    def _show_condition(self, view: View, spec: PolicySpec, given: PlanInput | None) -> None:
        statuses, poller = self._domain.statuses, self._poller
        if spec.burst is None:
            statuses.drop_condition(POLICIES, view.policy_name, condition.BURSTING)
            return
        if spec.mode != "Enact":
            state = condition.NOT_ENACTING
        elif given is None:
            state = condition.NO_PLAN
        elif not poller.rates:
            state = condition.NO_QUERIES
        else:
            state = condition.state_of(poller.rates, poller.grid, _poll_seconds(spec))
        statuses.set_condition(POLICIES, view.policy_name, condition.BURSTING, *state)

    async def _measure(self, now: datetime, given: PlanInput) -> None:
        domain, cycle = self._domain, given.plan.cycle
        rates, running = self._poller.rates, domain.running or _UNSEEN
        recent, unknown = self._poller.recent(now, cycle), self._poller.unknown(now)
        interval, following = cycle.interval_at(now), cycle.interval_at(cycle.next_boundary(now))
        present = await self._present_for(given, list(rates), running)

        load = await asyncio.to_thread(present.load, recent)
        sizes = await asyncio.to_thread(present.sizes, load, [interval, following])
        steps = {name: each.step_millicores for name, each in given.problem.functions.items()}
        bursts: Bursts | None = Bursts(sizes, present.instances_of(unknown), steps, given.plan)
        if not rates:
            bursts = NO_BURSTS
        elif running is _UNSEEN:
            bursts = None  # a twin may have taken over, and be the busy one
        if bursts != domain.bursts:
            domain.bursts = bursts
            domain.notify()

        saturated = await asyncio.to_thread(present.saturated, load, running.sizes)
        self._saturation.note(now, saturated, present)
        cost = await asyncio.to_thread(
            present.hourly_cost, recent, interval, running.sizes, running.held
        )
        peaks = present.peaks_kbps(interval)
        self._metrics.show(cost if domain.running else None, len(saturated), rates, peaks)

    async def _present_for(
        self, given: PlanInput, measured: list[str], running: Running
    ) -> Present:
        made_from = given, measured, running.taken_over
        if self._present is None or self._present[0] != made_from:
            layout = _with_twins_at_work(given.plan, running)
            made = await asyncio.to_thread(Present, given.problem, layout, given.bursting, measured)
            self._present = made_from, made
        return self._present[1]


def _queries(view: View, given: PlanInput) -> dict[str, LiveQuery]:
    problem, queries = given.problem, {}
    used = {name for chain in given.plan.usage.chains for name in problem.chains[chain].forecasts}
    for name in sorted(used & view.objects[FORECASTS].keys()):
        declared = view.objects[FORECASTS][name]["spec"]
        if source := declared.get("prometheus"):
            highest_bps = 1000 * max(1000.0, float(max(problem.forecasts[name].peaks_kbps)))
            unit_bps = 1000 * float(unit_kbps(declared["unit"]))
            queries[name] = LiveQuery(source["query"], unit_bps, ABSURD_FACTOR * highest_bps)
    return queries


def _poll_seconds(spec: PolicySpec) -> int:
    return math.ceil(seconds(spec.burst.poll_interval)) if spec.burst else 1


def _with_twins_at_work(plan: Plan, running: Running) -> Layout:
    """A twin that has taken over has the load, and its working flow has none."""
    numbers: dict[tuple[str, bool], int] = {}
    flows = []
    for flow in plan.flows:
        number = numbers[flow.chain, flow.standby] = numbers.get((flow.chain, flow.standby), -1) + 1
        swapped = (flow.chain, number) in running.taken_over
        flows.append(replace(flow, standby=not flow.standby) if swapped else flow)
    return replace(plan, flows=tuple(flows))
