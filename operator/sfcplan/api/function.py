"""NetworkFunction: a kind of function that chains pass through."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, ConfigDict, Field, field_validator, model_validator

from sfcplan.api import limits
from sfcplan.api.base import (
    Boolean,
    Column,
    Integer,
    Manifest,
    Model,
    Number,
    Price,
    cel,
    cel_rules,
)
from sfcplan.api.quantity import Quantities
from sfcplan.api.selector import LabelSelector
from sfcplan.api.units import Duration, Rate, exact, kbps

_CAPACITY_RANGE = "must be from 1kbps to 1000Tbps"
_CAPACITY_RULE = (
    "[double(self.find('^[0-9.]+')) * (self.contains('T') ? 1e12 : self.contains('G') ? 1e9 :"
    " self.contains('M') ? 1e6 : self.matches('[kK]') ? 1e3 : 1.0)]"
    ".all(bps, bps >= 1e3 && bps <= 1e15)"
)

_THREE_DECIMALS = "must have at most three decimals"
# The division gives the float nearest to a decimal, which is also what reading that decimal gives.
_DECIMALS_RULE = "double(int(self * 1000.0 + 0.5)) / 1000.0 == self"

_CORES_IN_STEPS = "cores must be a multiple of coreStep"
_LEAST_IN_STEPS = "minCores must be a multiple of coreStep"
_LEAST_IN_CORES = "minCores must not be above cores"
_MOST_IN_STEPS = "maxCores must be a multiple of coreStep"
_MOST_FROM_CORES = "maxCores must not be below cores"
# In whole millicores, since as floats 0.3 is no multiple of 0.1.
_IS_WHOLE_STEPS = "[int(self.coreStep * 1000.0 + 0.5)].all(step, step == 0 || {} % step == 0)"
_SIZE_RULES = {
    _CORES_IN_STEPS: _IS_WHOLE_STEPS.format("self.cores * 1000"),
    _LEAST_IN_STEPS: "!has(self.minCores) || "
    + _IS_WHOLE_STEPS.format("int(self.minCores * 1000.0 + 0.5)"),
    _LEAST_IN_CORES: "!has(self.minCores) || self.minCores <= double(self.cores)",
    _MOST_IN_STEPS: "!has(self.maxCores) || "
    + _IS_WHOLE_STEPS.format("int(self.maxCores * 1000.0 + 0.5)"),
    _MOST_FROM_CORES: "!has(self.maxCores) || self.maxCores >= double(self.cores)",
}


def _check_decimals(cores: float) -> float:
    if exact(cores) * 1000 % 1:
        raise ValueError(_THREE_DECIMALS)
    return cores


FractionalCores = Annotated[
    Number,
    Field(ge=0, le=limits.FUNCTION_CORES, json_schema_extra=cel(_DECIMALS_RULE, _THREE_DECIMALS)),
    AfterValidator(_check_decimals),
]


class FeesSpec(Model):
    """Licences and metered charges of each instance, in the policy's currency."""

    per_instance_hour: Price = 0
    """The fee for each hour of an instance, whatever its size."""
    per_core_hour: Price = 0
    """The fee for each hour of each core in an instance's size. `overheadCores` pay none."""
    per_gb: Price = Field(default=0, alias="perGB")
    """The fee for each GB that passes through an instance. It is charged on the mean traffic, in
    both directions, so a standby pays none."""


class FunctionSpec(Model):
    """What one instance carries and needs."""

    model_config = ConfigDict(json_schema_extra=cel_rules(_SIZE_RULES))

    capacity: Rate = Field(json_schema_extra=cel(_CAPACITY_RULE, _CAPACITY_RANGE))
    """The most traffic that one instance carries, in both directions together, such as
    `900Mbps`."""
    cores: Annotated[Integer, Field(ge=1, le=limits.FUNCTION_CORES)]
    """The cores that an instance needs to carry `capacity`. With less traffic its size shrinks in
    proportion."""
    core_step: Annotated[FractionalCores, Field(gt=0)] = 1
    """An instance's size is rounded up to a multiple of this: 0.1 suits a plain container, and 4 a
    product that is sold in steps of four cores."""
    min_cores: Annotated[FractionalCores, Field(gt=0)] | None = None
    """The smallest size of an instance. Set it to `cores` for a function that has only one size.
    The default is `coreStep`."""
    max_cores: FractionalCores | None = None
    """The largest size that an instance may reach under the policy's `burst`, at the same rate per
    core. Plans never go above `cores`. The default is `cores`."""
    overhead_cores: FractionalCores = 0
    """The cores that each instance needs beside its size, for sidecars and management. They are
    rented, but the function's own container does not get them."""
    resources: Quantities = Field(default_factory=dict)
    """The other resources that each instance holds whatever its size, such as `memory: 4Gi` or
    `intel.com/sriov: 2`."""
    latency: Duration = "0s"
    """The time that traffic spends in the function. It counts towards a chain's `maxLatency`."""
    movable: Boolean = True
    """If false, each instance stays at one site through the whole cycle, and a new plan leaves it
    its site and its flows unless another rule forbids that."""
    site_selector: LabelSelector | None = None
    """Selects, by their labels, the sites that may run the function. The default is all sites."""
    fees: FeesSpec = Field(default_factory=FeesSpec)
    """Licences and metered charges, in the policy's currency."""
    deployment_cost: Price = 0
    """What one move of an instance to another site costs you, in the policy's currency. At 0 a plan
    moves instances for the smallest saving."""
    drain_time: Duration | None = None
    """How long a Pod keeps running for its open connections after the last chain has left it. The
    default is the policy's `transition.drainTime`."""
    network: Annotated[str, Field(min_length=1, max_length=317)] | None = None
    """The Multus network, as `NAME` or `NAMESPACE/NAME`, whose addresses the chains' statuses give
    for its Pods. The template must attach it. The default is the Pod's own network."""
    template: dict[str, Any] | None = None
    """The Pod template of an instance, as in a Deployment. Mode `Enact` needs it, and gives the
    planned size as CPU to the function's container, which by default is the first."""

    @field_validator("capacity")
    @classmethod
    def _capacity_is_in_range(cls, capacity: str) -> str:
        if not 1 <= kbps(capacity) <= 10**12:
            raise ValueError(_CAPACITY_RANGE)
        return capacity

    @model_validator(mode="after")
    def _sizes_are_whole_steps(self) -> Self:
        step, least = exact(self.core_step), exact(self.min_cores or self.core_step)
        if self.cores % step:
            raise ValueError(_CORES_IN_STEPS)
        if least % step:
            raise ValueError(_LEAST_IN_STEPS)
        if least > self.cores:
            raise ValueError(_LEAST_IN_CORES)
        most = self.cores if self.max_cores is None else exact(self.max_cores)
        if most % step:
            raise ValueError(_MOST_IN_STEPS)
        if most < self.cores:
            raise ValueError(_MOST_FROM_CORES)
        return self


class NetworkFunction(Manifest):
    """A kind of network function, such as a firewall. The plan decides on its instances."""

    plural = "networkfunctions"
    short_names = ("nf",)
    columns = (
        Column("Capacity", "string", ".spec.capacity"),
        Column("Cores", "integer", ".spec.cores"),
        Column("Move cost", "number", ".spec.deploymentCost"),
        Column("Instances", "integer", ".status.instances", wide=True),
        Column("Used", "number", ".status.cores", wide=True),
    )

    spec: FunctionSpec
