"""NetworkFunction: a kind of function that chains pass through."""

from typing import Annotated, Any

from pydantic import Field, field_validator

from sfcplan.api import limits
from sfcplan.api.base import Column, Integer, Manifest, Model, Price, cel
from sfcplan.api.units import Rate, kbps

_CAPACITY_RANGE = "must be from 1kbps to 1000Tbps"
_CAPACITY_RULE = (
    "[double(self.find('^[0-9.]+')) * (self.contains('T') ? 1e12 : self.contains('G') ? 1e9 :"
    " self.contains('M') ? 1e6 : self.matches('[kK]') ? 1e3 : 1.0)]"
    ".all(bps, bps >= 1e3 && bps <= 1e15)"
)


class FunctionSpec(Model):
    """What one instance carries and needs."""

    capacity: Rate = Field(json_schema_extra=cel(_CAPACITY_RULE, _CAPACITY_RANGE))
    """The most traffic that one instance carries, such as 900Mbps."""
    cores: Annotated[Integer, Field(ge=1, le=limits.FUNCTION_CORES)]
    """The cores that an instance needs at that capacity. Less traffic takes fewer."""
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
