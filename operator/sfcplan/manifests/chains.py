"""ServiceFunctionChains and their forecasts as the model's, with what they name checked."""

import math
from collections.abc import Collection, Iterator
from functools import cache

from sfcplan.api.base import Manifest
from sfcplan.api.chain import ServiceFunctionChain
from sfcplan.api.forecast import TrafficForecast
from sfcplan.api.function import NetworkFunction
from sfcplan.api.selector import LabelSelector
from sfcplan.api.site import CloudInfrastructure
from sfcplan.api.units import exact, seconds, spell_duration, unit_kbps
from sfcplan.manifests.faults import Fault, Suggester
from sfcplan.manifests.resources import Resources
from sfcplan.model.cycle import Cycle
from sfcplan.model.demand import Forecast
from sfcplan.model.problem import Chain


def read_forecast(
    resources: Resources, forecast: TrafficForecast, cycle: Cycle
) -> Forecast | Fault:
    used = forecast.in_use
    if used.peaks is None or used.unit is None:
        cause = (
            "there is no status.peaks yet. The operator fills it from Prometheus; "
            "to plan from files, use the output of `kubectl get tf -o yaml`"
        )
        return resources.fault(forecast, ("spec", "prometheus"), cause, "NoPeaks")
    period = seconds(used.period) if used.period else cycle.period_seconds
    if cycle.period_seconds % period:
        length = spell_duration(cycle.period_seconds)
        cause = f"{used.period} does not divide the policy's cycle of {length}"
        part = "spec" if used.period == forecast.spec.period else "status"
        return resources.fault(forecast, (part, "period"), cause, "PeriodMismatch")
    unit = unit_kbps(used.unit)
    peaks = tuple(exact(peak) * unit for peak in used.peaks)
    means = tuple(exact(mean) * unit for mean in used.means) if used.means else None
    return Forecast(peaks, cycle.period_seconds // period, means)


class ChainReader:
    """Many chains share a selector or a mistake, so each is worked out once."""

    def __init__(
        self, resources: Resources, nodes: Collection[str], usable_forecasts: Collection[str]
    ) -> None:
        self._resources, self._nodes, self._forecasts = resources, nodes, usable_forecasts
        self._selections: dict[str, tuple[str, ...]] = {}
        self._suggest = Suggester()
        self._no_object = cache(self._word_missing_object)
        self.no_node = cache(self._word_missing_node)

    def faults(self, chain: ServiceFunctionChain) -> Iterator[Fault]:
        spec, fault = chain.spec, self._resources.fault
        for field, node in (("ingress", spec.ingress), ("egress", spec.egress)):
            if node not in self._nodes:
                yield fault(chain, ("spec", field), self.no_node(node), "UnknownNode")
        for index, name in enumerate(spec.functions):
            if name not in self._resources.of(NetworkFunction):
                cause = self._no_object(NetworkFunction, name)
                yield fault(chain, ("spec", "functions", index), cause, "MissingFunction")
        for field, used in (("forecast", spec.forecast), ("returnForecast", spec.return_forecast)):
            if used and used.name not in self._forecasts:
                cause = self._no_object(TrafficForecast, used.name)
                yield fault(chain, ("spec", field, "name"), cause, "MissingForecast")

    def chain(self, chain: ServiceFunctionChain) -> Chain:
        spec = chain.spec
        limit, back = spec.max_latency, spec.return_forecast
        return Chain(
            name=chain.name,
            ingress=spec.ingress,
            egress=spec.egress,
            functions=tuple(spec.functions),
            forecast=spec.forecast.name,
            scale=exact(spec.forecast.scale),
            max_latency_ns=math.floor(seconds(limit) * 10**9) if limit else None,
            allowed_sites=self.selected(spec.site_selector),
            priority=spec.priority,
            return_forecast=back.name if back else None,
            return_scale=exact(back.scale if back else 1),
            tenant=spec.tenant,
            standby=spec.standby,
        )

    def selected(self, selector: LabelSelector | None) -> tuple[str, ...] | None:
        if selector is None:
            return None
        key = selector.model_dump_json()
        if key not in self._selections:
            sites = self._resources.of(CloudInfrastructure).values()
            names = (site.name for site in sites if selector.matches(site.metadata.labels))
            self._selections[key] = tuple(sorted(names))
        return self._selections[key]

    def _word_missing_node(self, name: str) -> str:
        return f'no node "{name}" in the topology' + self._suggest(name, self._nodes)

    def _word_missing_object(self, kind: type[Manifest], name: str) -> str:
        if self._resources.declares(kind, name):
            return f'{kind.__name__} "{name}" is not usable'
        return f'no {kind.__name__} "{name}"' + self._suggest(name, self._resources.of(kind))
