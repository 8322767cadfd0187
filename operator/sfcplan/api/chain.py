"""ServiceFunctionChain: traffic that must pass through functions in order."""

from typing import Annotated

from pydantic import Field

from sfcplan.api import limits
from sfcplan.api.base import Boolean, Column, Integer, Manifest, Model, NodeName, Number, ObjectName
from sfcplan.api.selector import LabelSelector
from sfcplan.api.units import Duration


class ForecastReference(Model):
    """The chain's traffic."""

    name: ObjectName
    """A TrafficForecast in this namespace."""
    scale: Annotated[Number, Field(ge=0, le=1e12)] = 1
    """The factor on its peaks and means."""


class ChainSpec(Model):
    """Where the traffic goes, and the rules for placing it."""

    ingress: NodeName
    """The node where the traffic enters."""
    egress: NodeName
    """The node where the traffic leaves."""
    functions: list[ObjectName] = Field(min_length=1, max_length=limits.FUNCTIONS_PER_CHAIN)
    """The NetworkFunctions that it passes through, in order."""
    forecast: ForecastReference
    """The traffic from the ingress to the egress."""
    return_forecast: ForecastReference | None = None
    """The traffic that comes back, through the same instances and paths in reverse."""
    tenant: Annotated[str, Field(min_length=1, max_length=253)] | None = None
    """Only chains of one tenant share instances. Those with none share only with each other."""
    standby: Boolean = False
    """Gives each flow a twin, which in no interval uses a site that the flow uses."""
    max_latency: Duration | None = None
    """The most that the links and functions may add up to, one way, such as 12ms."""
    site_selector: LabelSelector | None = None
    """The sites that may run its functions. The default is all."""
    priority: Annotated[Integer, Field(ge=-(2**31), lt=2**31)] = 0
    """Where not all chains fit, a higher priority goes first."""


class ServiceFunctionChain(Manifest):
    """Traffic from an ingress to an egress that must pass through functions in order."""

    plural = "servicefunctionchains"
    short_names = ("sfc",)
    columns = (
        Column("Ingress", "string", ".spec.ingress"),
        Column("Egress", "string", ".spec.egress"),
        Column("Functions", "string", ".spec.functions", wide=True),
        Column("Sites", "string", ".status.sites"),
        Column("Serving", "string", '.status.conditions[?(@.type=="Serving")].status'),
        Column("Cost", "number", ".status.cost"),
    )

    spec: ChainSpec
