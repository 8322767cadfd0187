"""CloudInfrastructure: a site."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from sfcplan.api import limits
from sfcplan.api.base import (
    Boolean,
    Column,
    Integer,
    Labels,
    Manifest,
    Model,
    NodeName,
    ObjectName,
    Price,
    cel,
)
from sfcplan.api.quantity import Quantities

Cores = Annotated[Integer, Field(ge=0, le=limits.SITE_CORES)]

_COMMITTED_RULE = "self.committedCores == 0 || self.billing == 'Committed'"
_NEEDS_COMMITTED = "committedCores needs billing: Committed"
_WHOLE_MACHINES = "cores and committedCores must be multiples of pricing.machineCores"
_MACHINES_RULE = (
    "self.pricing.machineCores == 0 || [self.cores, self.pricing.committedCores]"
    ".all(cores, cores % self.pricing.machineCores == 0)"
)


class Pricing(Model):
    """What the provider charges, in the policy's currency."""

    model_config = ConfigDict(json_schema_extra=cel(_COMMITTED_RULE, _NEEDS_COMMITTED))

    billing: Literal["Scheduled", "Committed"] = "Scheduled"
    """Scheduled pays for the cores of each interval; no cloud sells reservations that way.
    Committed pays for a number of cores that the plan picks in every hour, used or not, and for
    cores above it on demand."""
    reserved_per_core_hour: Price
    """The price of a core that is reserved ahead."""
    on_demand_per_core_hour: Price | None = None
    """The price of a core above the commitment. Without it the commitment covers the peak."""
    committed_cores: Cores = 0
    """Cores that are already bought, with billing Committed."""
    egress_per_gb: Price = Field(default=0, alias="egressPerGB")
    """The fee on the mean traffic that leaves the site, for another site or for a chain's end."""
    same_provider_egress_per_gb: Price | None = Field(default=None, alias="sameProviderEgressPerGB")
    """That fee towards another site of the same provider. The default is egressPerGB."""
    machine_cores: Annotated[Cores, Field(ge=1)] = 1
    """Cores are rented in multiples of this: the size of one machine."""

    @model_validator(mode="after")
    def _commitment_needs_its_billing(self) -> Self:
        if self.committed_cores and self.billing != "Committed":
            raise ValueError(_NEEDS_COMMITTED)
        return self


class Toleration(Model):
    """A toleration, as in a Pod."""

    key: str | None = None
    """The taint's key."""
    operator: Literal["Exists", "Equal"] | None = None
    """How the value is compared."""
    value: str | None = None
    """The taint's value."""
    effect: Literal["NoSchedule", "PreferNoSchedule", "NoExecute", ""] | None = None
    """The taint's effect."""
    toleration_seconds: Integer | None = None
    """How long a NoExecute taint is borne."""


class SecretKey(Model):
    """A key of a Secret in this namespace."""

    name: ObjectName
    """The Secret's name."""
    key: Annotated[str, Field(min_length=1, max_length=253)] = "kubeconfig"
    """The key that holds the kubeconfig."""


class Target(Model):
    """Where the site's Pods run in mode Enact."""

    node_selector: Labels = Field(default_factory=dict)
    """Added to each Pod's node selector."""
    tolerations: list[Toleration] = Field(default_factory=list)
    """Added to each Pod's tolerations."""
    kubeconfig_secret_ref: SecretKey | None = None
    """The kubeconfig of another cluster. Without it the Pods run in this one."""


class SiteSpec(Model):
    """The site's place, size and prices."""

    model_config = ConfigDict(json_schema_extra=cel(_MACHINES_RULE, _WHOLE_MACHINES))

    provider: Annotated[str, Field(max_length=253)] | None = None
    """Who rents the cores out. It groups costs, and says where sameProviderEgressPerGB applies."""
    node: NodeName
    """The node of the topology that the site is at. Sites may share one."""
    cores: Cores
    """The most cores that can be rented here at once."""
    resources: Quantities = Field(default_factory=dict)
    """The most of other resources, such as memory: 384Gi. One that is not listed is unlimited."""
    cordoned: Boolean = False
    """Empties the site. Cores that are already bought are still paid for."""
    pricing: Pricing
    target: Target | None = None

    @model_validator(mode="after")
    def _cores_are_whole_machines(self) -> Self:
        machine = self.pricing.machine_cores
        if self.cores % machine or self.pricing.committed_cores % machine:
            raise ValueError(_WHOLE_MACHINES)
        return self


class CloudInfrastructure(Manifest):
    """A site: one provider's cores at one node of the network."""

    plural = "cloudinfrastructures"
    short_names = ("ci",)
    columns = (
        Column("Provider", "string", ".spec.provider"),
        Column("Node", "string", ".spec.node"),
        Column("Cores", "integer", ".spec.cores"),
        Column("Used", "integer", ".status.cores"),
        Column("Held", "number", ".status.heldCores", wide=True),
        Column("Up", "string", '.status.conditions[?(@.type=="Up")].status', wide=True),
        Column("Billing", "string", ".spec.pricing.billing"),
        Column("Price", "number", ".spec.pricing.reservedPerCoreHour"),
    )

    spec: SiteSpec
