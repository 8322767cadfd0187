"""Measures one forecast's peaks and means from its history in Prometheus."""

import hashlib
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from pydantic import ValidationError

from sfcplan.api.forecast import LARGEST_PEAK, ForecastSpec, PrometheusSource
from sfcplan.api.units import seconds, spell_duration
from sfcplan.common.text import counted
from sfcplan.common.zones import DAY_SECONDS
from sfcplan.controller.kube.resources import Object
from sfcplan.controller.state.clock import timestamp
from sfcplan.forecast.peaks import (
    NOTABLE_UNCOUNTED_PERCENT,
    EmptyIntervalsError,
    Method,
    Peaks,
    forecast,
)
from sfcplan.forecast.prometheus.client import Prometheus, QueryError, Window
from sfcplan.forecast.series import Series, show_span
from sfcplan.model.cycle import Cycle
from sfcplan.model.units import ceil_div


@dataclass(frozen=True)
class PeakQuery:
    """What one forecast asks for. Equal ones over equal history give equal peaks."""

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


def query_for(declared: Object, cycle: Cycle) -> PeakQuery | None:
    """None where the spec is at fault, which the planning loop reports."""
    try:
        spec = ForecastSpec.model_validate(declared["spec"])
    except ValidationError:
        return None
    period = seconds(spec.period) if spec.period else cycle.period_seconds
    if spec.prometheus is None or cycle.period_seconds % period:
        return None
    intervals = ceil_div(cycle.intervals * int(period), cycle.period_seconds)
    return PeakQuery(spec.unit, spec.prometheus, Cycle(int(period), intervals, cycle.time_zone))


async def measure(
    job: PeakQuery, prometheus: Prometheus | None, now: datetime
) -> tuple[Object, str]:
    """The fields of the status, and the condition's message."""
    if prometheus is None:
        raise QueryError("NoServer", "the operator was started without --prometheus-url")
    source, zone = job.source, ZoneInfo(job.cycle.time_zone)
    series, warnings = await prometheus.history(source.query, job.window(now), zone)
    try:
        made = forecast(series, Method(job.cycle, source.percentile, source.headroom_percent))
    except EmptyIntervalsError as error:
        raise QueryError("EmptyIntervals", f"the query has {error}") from None
    if made.peaks.max() > LARGEST_PEAK:
        cause = f"a peak of {made.peaks.max():.3g} {job.unit} is not traffic. Check the query"
        raise QueryError("OutOfRange", cause)
    fields = {
        "peaks": [float(f"{peak:.6g}") for peak in made.peaks],
        "means": [float(f"{mean:.6g}") for mean in made.means],
        "unit": job.unit,
        "period": spell_duration(job.cycle.period_seconds),
        "samples": len(series.rates),
        "lastRefreshTime": timestamp(now),
        "sourceDigest": job.digest,
    }
    return fields, _describe(series, made, warnings, now.astimezone(zone))


def _describe(series: Series, made: Peaks, warnings: list[str], local_now: datetime) -> str:
    """Peaks from little or old history are still peaks, so the condition says what there was."""
    first, last = int(series.local_times.min()), int(series.local_times.max())
    notes = [f"from {counted(len(series.rates), 'sample')} over {show_span(last - first)}"]
    if (age := local_now.replace(tzinfo=UTC).timestamp() - last) > DAY_SECONDS:
        notes.append(f"the newest is {show_span(age)} old")
    if (uncounted := made.uncounted_percent) >= NOTABLE_UNCOUNTED_PERCENT:
        notes.append(f"the means leave out {uncounted:.0f}% of the volume: raise the percentile")
    return "; ".join([*notes, *(f"Prometheus warns: {text[:200]}" for text in warnings[:3])])
