"""TrafficForecast: peak traffic through the cycle."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from sfcplan.api import limits
from sfcplan.api.base import Column, Manifest, Model, Number, cel
from sfcplan.api.units import Period, RateUnit, Span

LARGEST_PEAK = 1e18
Peaks = Annotated[
    list[Annotated[Number, Field(ge=0, le=LARGEST_PEAK)]],
    Field(min_length=1, max_length=limits.PEAKS),
]

_SOURCE_RULE = "has(self.peaks) != has(self.prometheus)"
_ONE_SOURCE = "give either peaks or prometheus"


class PrometheusSource(Model):
    """A query whose history gives the peaks. The operator's own settings name the server."""

    query: Annotated[str, Field(min_length=1, max_length=8192)]
    """PromQL that gives the rate, in the forecast's unit."""
    lookback: Span = "336h"
    """How much history is read."""
    percentile: Annotated[Number, Field(gt=0, le=100)] = 95
    """The percentile of each interval's samples that becomes its peak."""
    headroom_percent: Annotated[Number, Field(ge=0, le=1000)] = 0
    """What is added to each peak, for growth."""
    step: Span = "5m"
    """The time between samples. The length of an interval is used if that is shorter."""
    refresh: Span = "24h"
    """How often the query is repeated."""


class ForecastSpec(Model):
    """The peaks, or where they come from."""

    model_config = ConfigDict(json_schema_extra=cel(_SOURCE_RULE, _ONE_SOURCE))

    unit: RateUnit
    """The unit of the peaks: bps, kbps, Mbps, Gbps or Tbps."""
    peaks: Peaks | None = None
    """Any number of peaks that cover the cycle evenly, from its start."""
    means: Peaks | None = None
    """The mean rate under each peak, which prices egress and fees. The default is the peaks."""
    period: Period | None = None
    """The time that the peaks cover, where they repeat within a longer cycle."""
    prometheus: PrometheusSource | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.peaks is None) == (self.prometheus is None):
            raise ValueError(_ONE_SOURCE)
        if self.means is not None:
            if len(self.means) != len(self.peaks or ()):
                raise ValueError("there must be as many means as peaks")
            if any(mean > peak for mean, peak in zip(self.means, self.peaks or (), strict=True)):
                raise ValueError("a mean must not be above its peak")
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
            return status.model_copy(update={"unit": unit, "period": period})
        fields = {name: getattr(spec, name) for name in MeasuredPeaks.model_fields}
        return MeasuredPeaks.model_construct(**fields)
