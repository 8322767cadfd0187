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
    """How cores are paid for. `Scheduled` pays only for the cores that each interval uses.
    `Committed` is how clouds bill reservations: the plan picks a number of cores that is paid for
    in every hour, used or not, and rents any more on demand."""
    reserved_per_core_hour: Price
    """The hourly price of a core that is reserved ahead. No cloud sells reservations by the
    interval, so for a cloud with `billing: Scheduled`, give its on-demand price here."""
    on_demand_per_core_hour: Price | None = None
    """The hourly price of a core that is not reserved. With `billing: Committed` it is paid for
    cores above the commitment, and without it the plan commits to its peak. `sfcplan compare` uses
    it too."""
    committed_cores: Cores = 0
    """The cores that you have already committed to. They are paid for whether the plan uses them or
    not, and it may commit to more. It needs `billing: Committed`."""
    egress_per_gb: Price = Field(default=0, alias="egressPerGB")
    """The fee for each GB that leaves the site, towards another site or an end of the chain. It is
    charged on the mean traffic, in both directions."""
    same_provider_egress_per_gb: Price | None = Field(default=None, alias="sameProviderEgressPerGB")
    """The fee for each GB that goes to another site with the same `provider`. The default is
    `egressPerGB`."""
    machine_cores: Annotated[Cores, Field(ge=1)] = 1
    """The cores of one machine. The site rents whole machines, so `cores` and `committedCores` must
    be multiples of it."""

    @model_validator(mode="after")
    def _commitment_needs_its_billing(self) -> Self:
        if self.committed_cores and self.billing != "Committed":
            raise ValueError(_NEEDS_COMMITTED)
        return self


class Toleration(Model):
    """A toleration, as in a Pod."""

    key: str | None = None
    """The key of the taint to tolerate. Left out, with `operator: Exists`, it matches any."""
    operator: Literal["Exists", "Equal"] | None = None
    """`Equal` matches a taint that has this `value`, and `Exists` one with any value. The default
    is `Equal`."""
    value: str | None = None
    """The value that the taint must have, for `operator: Equal`."""
    effect: Literal["NoSchedule", "PreferNoSchedule", "NoExecute", ""] | None = None
    """The effect that the taint must have. The default is any."""
    toleration_seconds: Integer | None = None
    """How many seconds a Pod stays on a Node after it gets a `NoExecute` taint. The default is no
    limit."""


class SecretKey(Model):
    """A key of a Secret in this namespace."""

    name: ObjectName
    """The name of a Secret in this namespace."""
    key: Annotated[str, Field(min_length=1, max_length=253)] = "kubeconfig"
    """The key in that Secret that holds the kubeconfig."""


class Target(Model):
    """Where the site's Pods run in mode Enact."""

    node_selector: Labels = Field(default_factory=dict)
    """The labels of the site's Nodes. They are added to each Pod's node selector."""
    tolerations: list[Toleration] = Field(default_factory=list)
    """Tolerations that are added to each Pod, for a site whose Nodes are tainted."""
    kubeconfig_secret_ref: SecretKey | None = None
    """The Secret with the kubeconfig of the site's cluster. Without it the Pods run in the
    operator's own cluster."""


class SiteSpec(Model):
    """The site's place, size and prices."""

    model_config = ConfigDict(json_schema_extra=cel(_MACHINES_RULE, _WHOLE_MACHINES))

    provider: Annotated[str, Field(max_length=limits.NAME_LENGTH)] | None = None
    """The name of whoever rents the cores out. Reports add costs up by provider, and
    `sameProviderEgressPerGB` applies between sites that have the same one."""
    node: NodeName
    """The node of the NetworkTopology at which the site is connected. Several sites may be at one
    node."""
    cores: Cores
    """The most cores that can be rented here at once. A core is what Kubernetes calls one CPU."""
    resources: Quantities = Field(default_factory=dict)
    """The most that the site has of each other resource, such as `memory: 384Gi`. A resource that
    is not listed is unlimited."""
    cordoned: Boolean = False
    """If true, plans place nothing here, and instances that are here move away. `committedCores`
    are still paid for."""
    pricing: Pricing
    """What the provider charges, in the policy's currency."""
    target: Target | None = None
    """Which cluster and Nodes run the site's Pods in mode `Enact`."""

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
