"""The metrics that set what was measured beside what was planned."""

from collections.abc import Mapping
from fractions import Fraction

from prometheus_client import CollectorRegistry, Gauge

from sfcplan.controller.burst.rates import RecentRate
from sfcplan.model.plan import COMPONENTS, Cost

_BITS = 8


class TrafficMetrics:
    """The series of one namespace."""

    def __init__(self, registry: CollectorRegistry) -> None:
        def gauge(name: str, meaning: str, *labels: str) -> Gauge:
            return Gauge(f"sfcplan_{name}", meaning, labels, registry=registry)

        self._cost = gauge("incurred_hourly_cost", "What the Pods cost per hour now.", "component")
        self._measured = gauge("measured_bytes_per_second", "A forecast's latest rate.", "forecast")
        self._peak = gauge("forecast_bytes_per_second", "Its peak for this interval.", "forecast")
        self._saturated = gauge("saturated_instances", "Instances with more load than they carry.")
        self._unmeasured = gauge("unmeasured_forecasts", "Forecasts whose present rate is unknown.")

    def clear(self) -> None:
        self.show(None, 0, {}, {})

    def show(
        self,
        cost: Cost | None,
        saturated: int,
        rates: Mapping[str, RecentRate],
        peaks_kbps: Mapping[str, Fraction],
    ) -> None:
        for gauge in (self._cost, self._measured, self._peak):
            gauge.clear()
        for part in COMPONENTS if cost else ():
            self._cost.labels(part).set(getattr(cost, part))
        self._saturated.set(saturated)
        self._unmeasured.set(sum(bool(rate.fault) for rate in rates.values()))
        for name, rate in rates.items():
            self._peak.labels(name).set(float(peaks_kbps[name]) * 1000 / _BITS)
            if rate.samples and not rate.fault:
                self._measured.labels(name).set(next(reversed(rate.samples.values())) / _BITS)
