"""NetworkFunction: a kind of function that chains pass through."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from sfcplan.api import limits
from sfcplan.api.base import Boolean, Column, Integer, Manifest, Model, Number, Price, cel
from sfcplan.api.quantity import Quantities
from sfcplan.api.selector import LabelSelector
from sfcplan.api.units import Duration, Rate, exact, kbps

_CAPACITY_RANGE = "must be from 1kbps to 1000Tbps"
_CAPACITY_RULE = (
    "[double(self.find('^[0-9.]+')) * (self.contains('T') ? 1e12 : self.contains('G') ? 1e9 :"
    " self.contains('M') ? 1e6 : self.matches('[kK]') ? 1e3 : 1.0)]"
    ".all(bps, bps >= 1e3 && bps <= 1e15)"
)


FractionalCores = Annotated[Number, Field(ge=0, le=limits.FUNCTION_CORES)]


class FeesSpec(Model):
    """Licences and metered charges of each instance, in the policy's currency."""

    per_instance_hour: Price = 0
    """For each hour that an instance runs."""
    per_core_hour: Price = 0
    """For each core of its size, and hour. The overhead pays none."""
    per_gb: Price = Field(default=0, alias="perGB")
    """For its mean traffic, in both directions. A standby pays none."""


class FunctionSpec(Model):
    """What one instance carries and needs."""

    capacity: Rate = Field(json_schema_extra=cel(_CAPACITY_RULE, _CAPACITY_RANGE))
    """The most traffic that one instance carries, such as 900Mbps."""
    cores: Annotated[Integer, Field(ge=1, le=limits.FUNCTION_CORES)]
    """The cores that an instance needs at that capacity. Less traffic takes fewer."""
    core_step: Annotated[FractionalCores, Field(gt=0)] = 1
    """Sizes are its multiples: 0.1 for a plain container, or 4 for a vendor's tiers."""
    min_cores: Annotated[FractionalCores, Field(gt=0)] | None = None
    """The smallest size. The default is one step. Equal to cores, it fixes the size."""
    overhead_cores: FractionalCores = 0
    """Cores for sidecars and management. They are rented, but not given to the function."""
    resources: Quantities = Field(default_factory=dict)
    """What each instance holds beside cores, such as memory: 4Gi or intel.com/sriov: 2."""
    latency: Duration = "0s"
    """The time that traffic spends in the function. It counts towards a chain's maxLatency."""
    movable: Boolean = True
    """If false, an instance has one site all cycle, and keeps its site and flows in a replan."""
    site_selector: LabelSelector | None = None
    """The sites that may run it. The default is all."""
    fees: FeesSpec = Field(default_factory=FeesSpec)
    deployment_cost: Price = 0
    """The cost of moving an instance to another site."""
    template: dict[str, Any] | None = None
    """The Pod template of an instance, needed for mode Enact."""

    @field_validator("capacity")
    @classmethod
    def _capacity_is_in_range(cls, capacity: str) -> str:
        if not 1 <= kbps(capacity) <= 10**12:
            raise ValueError(_CAPACITY_RANGE)
        return capacity

    @model_validator(mode="after")
    def _sizes_are_whole_steps(self) -> Self:
        step, least = exact(self.core_step), exact(self.min_cores or self.core_step)
        if any((each * 1000) % 1 for each in (step, least, exact(self.overhead_cores))):
            raise ValueError("coreStep, minCores and overheadCores have at most three decimals")
        if self.cores % step or least % step:
            raise ValueError("cores and minCores must be multiples of coreStep")
        if least > self.cores:
            raise ValueError("minCores must not be above cores")
        return self


class NetworkFunction(Manifest):
    """A kind of network function, such as a firewall. The plan decides on its instances."""

    plural = "networkfunctions"
    short_names = ("nf",)
    columns = (
        Column("Capacity", "string", ".spec.capacity"),
        Column("Cores", "integer", ".spec.cores"),
        Column("Move cost", "number", ".spec.deploymentCost"),
    )

    spec: FunctionSpec
