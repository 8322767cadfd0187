"""NetworkTopology: the nodes and links between sites and traffic."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, field_validator, model_validator

from sfcplan.api import limits
from sfcplan.api.base import Column, Manifest, Model, NodeName, Number, Price, cel
from sfcplan.api.units import Duration, Rate

_TWO_ENDS = "a link joins two different nodes"
_PRICE_RULE = "has(self.pricePerGbpsKmHour) || self.links.all(l, has(l.pricePerGbpsHour))"
_NEEDS_PRICE = "pricePerGbpsKmHour is needed unless every link has its own pricePerGbpsHour"
_LENGTH_RULE = "has(self.lengthKm) || has(self.latency) && has(self.pricePerGbpsHour)"
_NEEDS_LENGTH = "lengthKm is needed unless latency and pricePerGbpsHour are both given"


class NodeSpec(Model):
    """A point of the network."""

    name: NodeName
    """The name by which links, sites and chains refer to the node."""
    latitude: Annotated[Number, Field(ge=-90, le=90)] | None = None
    """Degrees north, for the map in `sfcplan report`."""
    longitude: Annotated[Number, Field(ge=-180, le=180)] | None = None
    """Degrees east, for the map in `sfcplan report`."""


class LinkSpec(Model):
    """A link that carries traffic both ways."""

    model_config = ConfigDict(json_schema_extra=cel(_LENGTH_RULE, _NEEDS_LENGTH))

    between: list[NodeName] = Field(
        min_length=2, max_length=2, json_schema_extra=cel("self[0] != self[1]", _TWO_ENDS)
    )
    """The names of the two nodes that the link joins, in either order."""
    length_km: Annotated[Number, Field(ge=0, le=1_000_000)] | None = None
    """The link's length in km, from which its price and latency follow. It is required unless the
    link has both `latency` and `pricePerGbpsHour`."""
    capacity: Rate | None = None
    """The most traffic that the link carries in each direction, such as `10Gbps`. The default is
    unlimited."""
    latency: Duration | None = None
    """The time that traffic takes to cross the link one way. The default is 5 microseconds per
    km."""
    price_per_gbps_hour: Price | None = None
    """The price of one Gbit/s on this link for an hour. The default is `lengthKm` times
    `pricePerGbpsKmHour`."""

    @field_validator("between")
    @classmethod
    def _ends_differ(cls, between: list[str]) -> list[str]:
        if between[0] == between[1]:
            raise ValueError(_TWO_ENDS)
        return between

    @model_validator(mode="after")
    def _has_a_length_or_what_follows_from_it(self) -> Self:
        if self.length_km is None and (self.latency is None or self.price_per_gbps_hour is None):
            raise ValueError(_NEEDS_LENGTH)
        return self


class TopologySpec(Model):
    """The network and the price of using it."""

    model_config = ConfigDict(json_schema_extra=cel(_PRICE_RULE, _NEEDS_PRICE))

    price_per_gbps_km_hour: Price | None = None
    """The price of carrying one Gbit/s over one km for an hour. It is required unless every link
    has its own `pricePerGbpsHour`."""
    nodes: list[NodeSpec] = Field(
        default_factory=list,
        max_length=limits.NODES,
        json_schema_extra={"x-kubernetes-list-type": "map", "x-kubernetes-list-map-keys": ["name"]},
    )
    """The points of the network, which are not Kubernetes Nodes. If they are listed, links may name
    no others. The default is those that links name."""
    links: list[LinkSpec] = Field(max_length=limits.LINKS)
    """The links between nodes. Each carries traffic both ways, and two nodes have at most one."""

    @field_validator("nodes")
    @classmethod
    def _names_differ(cls, nodes: list[NodeSpec]) -> list[NodeSpec]:
        seen = set()
        for node in nodes:
            if node.name in seen:
                raise ValueError(f'the node "{node.name}" is listed twice')
            seen.add(node.name)
        return nodes

    @model_validator(mode="after")
    def _every_link_has_a_price(self) -> Self:
        unpriced = any(link.price_per_gbps_hour is None for link in self.links)
        if unpriced and self.price_per_gbps_km_hour is None:
            raise ValueError(_NEEDS_PRICE)
        return self


class NetworkTopology(Manifest):
    """The network that joins sites and traffic. A namespace has one."""

    plural = "networktopologies"
    columns = (Column("Price", "number", ".spec.pricePerGbpsKmHour"),)

    spec: TopologySpec
