"""TrafficForecast: peak traffic through the cycle."""

import math
from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from sfcplan.api import limits
from sfcplan.api.base import Column, Manifest, Model, Number, cel_rules
from sfcplan.api.units import Period, RateUnit, Span

LARGEST_PEAK = 1e18
Peaks = Annotated[
    list[Annotated[Number, Field(ge=0, le=LARGEST_PEAK)]],
    Field(min_length=1, max_length=limits.PEAKS),
]

_ONE_SOURCE = "give either peaks or prometheus"
_A_MEAN_EACH = "means must have one entry for each of peaks"
_MEAN_IN_PEAK = "a mean must not be above its peak"
_PAIRED = "has(self.peaks) && size(self.means) == size(self.peaks)"
# Before Kubernetes 1.33 a rule cannot loop over a list's indices. So it loops over pages of them,
# the rows of a page and the places in a row, which is also quick for a short list.
_ROW = math.ceil(math.cbrt(limits.PEAKS))
_EACH_MEAN_IN_PEAK = (
    f"{[*range(0, limits.PEAKS, _ROW**2)]}.all(p, p >= size(self.means) ||"
    f" {[*range(0, _ROW**2, _ROW)]}.all(r, p + r >= size(self.means) ||"
    f" {[*range(_ROW)]}.all(n, p + r + n >= size(self.means) ||"
    " self.means[p + r + n] <= self.peaks[p + r + n])))"
)
_RULES = {
    _ONE_SOURCE: "has(self.peaks) != has(self.prometheus)",
    _A_MEAN_EACH: f"!has(self.means) || {_PAIRED}",
    _MEAN_IN_PEAK: f"!(has(self.means) && {_PAIRED}) || {_EACH_MEAN_IN_PEAK}",
}


def _fault_in_means(means: list[float], peaks: list[float]) -> str | None:
    if len(means) != len(peaks):
        return f"{_A_MEAN_EACH}: it has {len(means)}, and peaks has {len(peaks)}"
    for n, (mean, peak) in enumerate(zip(means, peaks, strict=True)):
        if mean > peak:
            return f"{_MEAN_IN_PEAK}: means[{n}] is {mean:.15g}, and peaks[{n}] is {peak:.15g}"
    return None


class PrometheusSource(Model):
    """A query whose history gives the peaks. The operator's own settings name the server."""

    query: Annotated[str, Field(min_length=1, max_length=8192)]
    """A PromQL query that gives one series: the traffic's rate, in the forecast's `unit`."""
    lookback: Span = "336h"
    """How far back the query's history is read."""
    percentile: Annotated[Number, Field(gt=0, le=100)] = 95
    """The percentile of an interval's samples that is taken as its peak. 100 takes the highest
    sample."""
    headroom_percent: Annotated[Number, Field(ge=0, le=1000)] = 0
    """A safety margin, in percent, that is added to each peak and to no mean."""
    step: Span = "5m"
    """The time between two samples of the history. If an interval is shorter, its length is used
    instead."""
    refresh: Span = "24h"
    """How often the history is read again."""


class ForecastSpec(Model):
    """The expected traffic, or the query that measures it."""

    model_config = ConfigDict(json_schema_extra=cel_rules(_RULES))

    unit: RateUnit
    """The unit of `peaks` and `means`, or of the query's result: `bps`, `kbps`, `Mbps`, `Gbps` or
    `Tbps`."""
    peaks: Peaks | None = None
    """The peak rates of equal parts of `period`, from its start: 24 peaks in a day are one for each
    hour. An interval is planned for the highest peak that overlaps it. Give either this or
    `prometheus`."""
    means: Peaks | None = None
    """The mean rate in each of those parts, never above its peak. Egress and fees per GB are
    charged on it. The default is each interval's peak."""
    period: Period | None = None
    """The time that the peaks cover before they repeat, such as `24h` in a weekly cycle. It must
    divide the cycle. The default is the cycle's period."""
    prometheus: PrometheusSource | None = None
    """A query from whose history the operator works out the peaks and means. The operator's
    `--prometheus-url` names the server. Give either this or `peaks`."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.peaks is None) == (self.prometheus is None):
            raise ValueError(_ONE_SOURCE)
        if self.means and (fault := _fault_in_means(self.means, self.peaks or [])):
            raise ValueError(fault)
        return self


class MeasuredPeaks(Model):
    """The part of a forecast's status that planning reads."""

    model_config = ConfigDict(extra="ignore")

    peaks: Peaks | None = None
    means: Peaks | None = None
    unit: RateUnit | None = None
    period: Period | None = None


class TrafficForecast(Manifest):
    """Peak traffic through the cycle. Chains may share one."""

    plural = "trafficforecasts"
    short_names = ("tf",)
    columns = (
        Column("Unit", "string", ".spec.unit"),
        Column("Refreshed", "date", ".status.lastRefreshTime"),
        Column("Query", "string", ".spec.prometheus.query", wide=True),
    )

    spec: ForecastSpec
    status: MeasuredPeaks | None = None

    @property
    def in_use(self) -> MeasuredPeaks:
        """Measured peaks keep the unit and period that they were measured in, whatever the spec
        has said since. There are no peaks until Prometheus has answered."""
        spec, status = self.spec, self.status
        if spec.peaks is None and status is not None:
            unit, period = status.unit or spec.unit, status.period or spec.period
            # After a rollback, a release that knows no means renews the peaks alone.
            means = (
                None if _fault_in_means(status.means or [], status.peaks or []) else status.means
            )
            return status.model_copy(update={"unit": unit, "period": period, "means": means})
        fields = {name: getattr(spec, name) for name in MeasuredPeaks.model_fields}
        return MeasuredPeaks.model_construct(**fields)
