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
    """The name of a TrafficForecast in this namespace."""
    scale: Annotated[Number, Field(ge=0, le=1e12)] = 1
    """A factor on the forecast's peaks and means, so that chains of different sizes can share one
    forecast."""


class ChainSpec(Model):
    """Where the traffic goes, and the rules for placing it."""

    ingress: NodeName
    """The node of the NetworkTopology where the traffic enters."""
    egress: NodeName
    """The node of the NetworkTopology where the traffic leaves."""
    functions: list[ObjectName] = Field(min_length=1, max_length=limits.FUNCTIONS_PER_CHAIN)
    """The names of the NetworkFunctions that the traffic passes through, in order."""
    forecast: ForecastReference
    """The traffic from the ingress to the egress."""
    return_forecast: ForecastReference | None = None
    """The traffic from the egress back to the ingress. It passes through the same instances and
    links in reverse."""
    tenant: Annotated[str, Field(min_length=1, max_length=limits.NAME_LENGTH)] | None = None
    """The customer that the chain belongs to. It shares instances only with chains of the same
    tenant. Chains without a tenant share only with each other."""
    standby: Boolean = False
    """If true, each flow gets a twin: a spare set of instances, at sites that the flow is not
    using, which takes over if the flow fails."""
    max_latency: Duration | None = None
    """The longest that traffic may take from ingress to egress, such as `12ms`. It limits the sum
    of the links' and the functions' `latency`. The default is no limit."""
    site_selector: LabelSelector | None = None
    """Selects, by their labels, the sites that may run the chain's functions. The default is all
    sites."""
    priority: Annotated[Integer, Field(ge=-(2**31), lt=2**31)] = 0
    """If there is no room for every chain, those with a higher priority are placed first."""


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
