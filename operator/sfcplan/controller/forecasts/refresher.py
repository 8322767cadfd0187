"""Keeps `status.peaks` fresh on the forecasts of a namespace that name a Prometheus query.

The status holds all the state that matters: a restart queries nothing that is not due. A failure
changes only the condition `Refreshed`, so planning goes on with the last good peaks.
"""

import asyncio
import logging
from dataclasses import dataclass
from datetime import datetime, timedelta

from prometheus_client import CollectorRegistry, Counter, Gauge

from sfcplan.common.backoff import Backoff
from sfcplan.controller.forecasts.measuring import PeakQuery, measure, query_for
from sfcplan.controller.kube.resources import FORECASTS, Object
from sfcplan.controller.state import conditions
from sfcplan.controller.state.domain import Domain
from sfcplan.forecast.prometheus.client import Prometheus, QueryError
from sfcplan.forecast.prometheus.server import PrometheusServer
from sfcplan.model.cycle import Cycle

log = logging.getLogger(__name__)

REFRESHED = "Refreshed"
QUERIES_AT_ONCE = 4  # Prometheus runs twenty at a time, and dashboards need theirs
BACKOFF = Backoff(first=5, longest=600)
EARLY_REFRESH = timedelta(hours=1)  # while a forecast's instances stay saturated
_MEASURED_FIELDS = (
    "peaks",
    "means",
    "unit",
    "period",
    "samples",
    "lastRefreshTime",
    "sourceDigest",
)


@dataclass
class _Schedule:
    uid: str
    job: PeakQuery
    refreshed_at: datetime | None
    failed_at: datetime | None = None
    failures: int = 0
    exceeded: bool = False

    def due(self, now: datetime) -> datetime:
        if self.failed_at:
            return self.failed_at + min(
                timedelta(seconds=BACKOFF.delay(self.failures)), self.job.refresh
            )
        # A time in the future means that a clock was wrong, and must not hold refreshes back.
        is_known = self.refreshed_at and self.refreshed_at <= now + timedelta(minutes=1)
        refresh = min(self.job.refresh, EARLY_REFRESH) if self.exceeded else self.job.refresh
        return self.refreshed_at + refresh if self.refreshed_at and is_known else now


async def run(domain: Domain, server: PrometheusServer | None) -> None:
    with domain.subscription() as wake, domain.metrics() as registry:
        refresher = _Refresher(domain, Prometheus(server) if server else None, registry)
        wake.set()
        while True:
            if wake.is_set():
                wake.clear()
                refresher.follow_view()
            await domain.clock.sleep_until(await refresher.refresh_due(), wake)


class _Refresher:
    def __init__(
        self, domain: Domain, prometheus: Prometheus | None, registry: CollectorRegistry
    ) -> None:
        self._domain, self._prometheus = domain, prometheus
        self._schedules: dict[str, _Schedule] = {}
        Gauge(
            "sfcplan_stale_forecasts",
            "Forecasts whose latest refresh from Prometheus failed.",
            registry=registry,
        ).set_function(lambda: sum(bool(each.failed_at) for each in self._schedules.values()))
        refreshes = Counter(
            "sfcplan_forecast_refreshes",
            "Attempts to refresh a forecast from Prometheus.",
            ["result"],
            registry=registry,
        )
        self._successes, self._failures = refreshes.labels("success"), refreshes.labels("failure")

    def follow_view(self) -> None:
        view, statuses = self._domain.view, self._domain.statuses
        old, self._schedules = self._schedules, {}
        if view.policy is None and view.policy_object is not None:
            return  # its cycle is unknown until it is corrected
        cycle = view.policy.spec.cycle.to_cycle() if view.policy else Cycle()
        for name, declared in view.objects[FORECASTS].items():
            stored = statuses.stored(FORECASTS, name)
            if "prometheus" not in declared["spec"]:
                statuses.set(FORECASTS, name, dict.fromkeys(_MEASURED_FIELDS))
                statuses.drop_condition(FORECASTS, name, REFRESHED)
            elif job := query_for(declared, cycle):
                uid, known = declared["metadata"]["uid"], old.get(name)
                if known is None or (known.uid, known.job) != (uid, job):
                    known = _Schedule(uid, job, _refreshed_at(stored, job))
                known.exceeded = name in self._domain.exceeded
                self._schedules[name] = known

    async def refresh_due(self) -> datetime | None:
        """Refreshes a few of those that are due, and says when to come back."""
        now = self._domain.clock.now()
        times = sorted((schedule.due(now), name) for name, schedule in self._schedules.items())
        due = [name for time, name in times[:QUERIES_AT_ONCE] if time <= now]
        await asyncio.gather(*map(self._refresh, due))
        return now if due else times[0][0] if times else None

    async def _refresh(self, name: str) -> None:
        domain, schedule = self._domain, self._schedules[name]
        outcome: tuple[Object, str] | QueryError
        try:
            outcome = await measure(schedule.job, self._prometheus, domain.clock.now())
        except QueryError as error:
            outcome = error
        declared = domain.view.objects[FORECASTS].get(name)
        if declared is None or declared["metadata"]["uid"] != schedule.uid:
            del self._schedules[name]  # deleted while we asked, even if the name is back
        elif isinstance(outcome, QueryError):
            self._report_failure(declared, schedule, outcome)
        else:
            fields, message = outcome
            schedule.refreshed_at, schedule.failed_at = domain.clock.now(), None
            domain.statuses.set(FORECASTS, name, fields)
            domain.statuses.set_condition(FORECASTS, name, REFRESHED, True, "Measured", message)
            self._successes.inc()

    def _report_failure(self, declared: Object, schedule: _Schedule, error: QueryError) -> None:
        domain, name = self._domain, declared["metadata"]["name"]
        stored = domain.statuses.stored(FORECASTS, name)
        message = str(error)
        if "peaks" in stored:
            message += f". The peaks of {stored.get('lastRefreshTime', 'before')} stay in use"
        if error.__cause__ and schedule.failed_at is None:
            log.warning("%s: TrafficForecast/%s: %s", domain.namespace, name, error.__cause__)
        if _refreshed(stored).get("reason") != error.reason:
            domain.events.post(FORECASTS, declared, error.reason, message, warning=True)
        domain.statuses.set_condition(FORECASTS, name, REFRESHED, False, error.reason, message)
        schedule.failures = schedule.failures + 1 if schedule.failed_at else 1
        schedule.failed_at = domain.clock.now()
        self._failures.inc()


def _refreshed(status: Object) -> Object:
    return conditions.find(status.get("conditions", []), REFRESHED)


def _refreshed_at(status: Object, job: PeakQuery) -> datetime | None:
    is_current = status.get("sourceDigest") == job.digest and "peaks" in status
    if is_current and _refreshed(status).get("status") == "True" and "lastRefreshTime" in status:
        return datetime.fromisoformat(status["lastRefreshTime"])
    return None
