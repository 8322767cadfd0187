"""Keeps `status.peaks` fresh on the forecasts of a namespace that name a Prometheus query.

The status holds all the state that matters: a restart queries nothing that is not due. A failure
changes only the condition `Refreshed`, so planning goes on with the last good peaks.
"""

import asyncio
import hashlib
import logging
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from prometheus_client import CollectorRegistry, Counter, Gauge
from pydantic import ValidationError

from sfcplan.api.forecast import LARGEST_PEAK, ForecastSpec, PrometheusSource
from sfcplan.api.units import seconds, spell_duration
from sfcplan.common.text import counted
from sfcplan.controller.kube.resources import FORECASTS, Object
from sfcplan.controller.state import conditions
from sfcplan.controller.state.clock import timestamp
from sfcplan.controller.state.domain import Domain
from sfcplan.forecast.peaks import EmptyIntervalsError, Method, forecast
from sfcplan.forecast.prometheus.client import Prometheus, QueryError, Window
from sfcplan.forecast.prometheus.server import PrometheusServer
from sfcplan.forecast.series import DAY_SECONDS, Series, show_span
from sfcplan.model.cycle import Cycle
from sfcplan.model.problem import ceil_div

log = logging.getLogger(__name__)

REFRESHED = "Refreshed"
QUERIES_AT_ONCE = 4  # Prometheus runs twenty at a time, and dashboards need theirs
FIRST_RETRY = timedelta(seconds=5)
LONGEST_RETRY = timedelta(minutes=10)
_MEASURED_FIELDS = ("peaks", "unit", "period", "samples", "lastRefreshTime", "sourceDigest")


@dataclass(frozen=True)
class _Job:
    """What one forecast asks for. Equal jobs over equal history give equal peaks."""

    unit: str
    source: PrometheusSource
    cycle: Cycle

    @property
    def digest(self) -> str:
        asked = (self.unit, self.source.model_dump_json(exclude={"refresh"}), self.cycle)
        return hashlib.sha256(repr(asked).encode()).hexdigest()[:16]

    @property
    def refresh(self) -> timedelta:
        return timedelta(seconds=float(seconds(self.source.refresh)))

    def window(self, now: datetime) -> Window:
        # A step longer than an interval would leave intervals without samples.
        step = min(
            int(seconds(self.source.step)), self.cycle.period_seconds // self.cycle.intervals
        )
        return Window(int(now.timestamp()), int(seconds(self.source.lookback)), max(1, step))


@dataclass
class _Progress:
    uid: str
    job: _Job
    refreshed_at: datetime | None
    failed_at: datetime | None = None
    retry: timedelta = FIRST_RETRY

    def due(self, now: datetime) -> datetime:
        if self.failed_at:
            return self.failed_at + min(self.retry, self.job.refresh)
        # A time in the future means that a clock was wrong, and must not hold refreshes back.
        is_known = self.refreshed_at and self.refreshed_at <= now + timedelta(minutes=1)
        return self.refreshed_at + self.job.refresh if self.refreshed_at and is_known else now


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
        self._progress: dict[str, _Progress] = {}
        Gauge(
            "sfcplan_stale_forecasts",
            "Forecasts whose latest refresh from Prometheus failed.",
            registry=registry,
        ).set_function(lambda: sum(bool(each.failed_at) for each in self._progress.values()))
        refreshes = Counter(
            "sfcplan_forecast_refreshes",
            "Attempts to refresh a forecast from Prometheus.",
            ["result"],
            registry=registry,
        )
        self._successes, self._failures = refreshes.labels("success"), refreshes.labels("failure")

    def follow_view(self) -> None:
        view, statuses = self._domain.view, self._domain.statuses
        old, self._progress = self._progress, {}
        if view.policy is None and view.policy_object is not None:
            return  # its cycle is unknown until it is corrected
        cycle = view.policy.spec.cycle.to_cycle() if view.policy else Cycle()
        for name, declared in view.objects[FORECASTS].items():
            stored = statuses.stored(FORECASTS, name)
            if "prometheus" not in declared["spec"]:
                statuses.set(FORECASTS, name, dict.fromkeys(_MEASURED_FIELDS))
                statuses.drop_condition(FORECASTS, name, REFRESHED)
            elif job := _job(declared, cycle):
                uid, known = declared["metadata"]["uid"], old.get(name)
                if known is None or (known.uid, known.job) != (uid, job):
                    known = _Progress(uid, job, _refreshed_at(stored, job))
                self._progress[name] = known

    async def refresh_due(self) -> datetime | None:
        """Refreshes a few of those that are due, and says when to come back."""
        now = self._domain.clock.now()
        times = sorted((progress.due(now), name) for name, progress in self._progress.items())
        due = [name for time, name in times[:QUERIES_AT_ONCE] if time <= now]
        await asyncio.gather(*map(self._refresh, due))
        return now if due else times[0][0] if times else None

    async def _refresh(self, name: str) -> None:
        domain, progress = self._domain, self._progress[name]
        outcome: tuple[Object, str] | QueryError
        try:
            outcome = await self._measure(progress.job)
        except QueryError as error:
            outcome = error
        declared = domain.view.objects[FORECASTS].get(name)
        if declared is None or declared["metadata"]["uid"] != progress.uid:
            del self._progress[name]  # deleted while we asked: the answer is not its namesake's
        elif isinstance(outcome, QueryError):
            self._report_failure(declared, progress, outcome)
        else:
            fields, message = outcome
            progress.refreshed_at, progress.failed_at = domain.clock.now(), None
            domain.statuses.set(FORECASTS, name, fields)
            domain.statuses.set_condition(FORECASTS, name, REFRESHED, True, "Measured", message)
            self._successes.inc()

    async def _measure(self, job: _Job) -> tuple[Object, str]:
        """The fields of the status, and the condition's message."""
        if self._prometheus is None:
            raise QueryError("NoServer", "the operator was started without --prometheus-url")
        source, now = job.source, self._domain.clock.now()
        zone = ZoneInfo(job.cycle.time_zone)
        series, warnings = await self._prometheus.history(source.query, job.window(now), zone)
        try:
            made = forecast(series, Method(job.cycle, source.percentile, source.headroom_percent))
        except EmptyIntervalsError as error:
            raise QueryError("EmptyIntervals", f"the query has {error}") from None
        if made.peaks.max() > LARGEST_PEAK:
            cause = f"a peak of {made.peaks.max():.3g} {job.unit} is not traffic. Check the query"
            raise QueryError("OutOfRange", cause)
        fields = {
            "peaks": [float(f"{peak:.6g}") for peak in made.peaks],
            "unit": job.unit,
            "period": spell_duration(job.cycle.period_seconds),
            "samples": len(series.rates),
            "lastRefreshTime": timestamp(now),
            "sourceDigest": job.digest,
        }
        return fields, _describe(series, warnings, now.astimezone(zone))

    def _report_failure(self, declared: Object, progress: _Progress, error: QueryError) -> None:
        domain, name = self._domain, declared["metadata"]["name"]
        stored = domain.statuses.stored(FORECASTS, name)
        message = str(error)
        if "peaks" in stored:
            message += f". The peaks of {stored.get('lastRefreshTime', 'before')} stay in use"
        if error.__cause__ and progress.failed_at is None:
            log.warning("%s: TrafficForecast/%s: %s", domain.namespace, name, error.__cause__)
        if _refreshed(stored).get("reason") != error.reason:
            domain.events.post(FORECASTS, declared, error.reason, message, warning=True)
        domain.statuses.set_condition(FORECASTS, name, REFRESHED, False, error.reason, message)
        progress.retry = (
            min(2 * progress.retry, LONGEST_RETRY) if progress.failed_at else FIRST_RETRY
        )
        progress.failed_at = domain.clock.now()
        self._failures.inc()


def _describe(series: Series, warnings: list[str], local_now: datetime) -> str:
    """Peaks from little or old history are still peaks, so the condition says what there was."""
    first, last = int(series.local_times.min()), int(series.local_times.max())
    notes = [f"from {counted(len(series.rates), 'sample')} over {show_span(last - first)}"]
    if (age := local_now.replace(tzinfo=UTC).timestamp() - last) > DAY_SECONDS:
        notes.append(f"the newest is {show_span(age)} old")
    return "; ".join([*notes, *(f"Prometheus warns: {text[:200]}" for text in warnings[:3])])


def _job(declared: Object, cycle: Cycle) -> _Job | None:
    """None where the spec is at fault, which the planning loop reports."""
    try:
        spec = ForecastSpec.model_validate(declared["spec"])
    except ValidationError:
        return None
    period = seconds(spec.period) if spec.period else cycle.period_seconds
    if spec.prometheus is None or cycle.period_seconds % period:
        return None
    intervals = ceil_div(cycle.intervals * int(period), cycle.period_seconds)
    return _Job(spec.unit, spec.prometheus, Cycle(int(period), intervals, cycle.time_zone))


def _refreshed(status: Object) -> Object:
    return conditions.find(status.get("conditions", []), REFRESHED)


def _refreshed_at(status: Object, job: _Job) -> datetime | None:
    is_current = status.get("sourceDigest") == job.digest and "peaks" in status
    if is_current and _refreshed(status).get("status") == "True" and "lastRefreshTime" in status:
        return datetime.fromisoformat(status["lastRefreshTime"])
    return None
