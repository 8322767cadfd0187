"""What a topology's file may leave open, and the user can settle."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sfcplan.imports.topology.network import Reversed
from sfcplan.tables.options import TableOptions


@dataclass(frozen=True)
class TopologyOptions:
    """The options of `sfcplan import topology`."""

    price_per_gbps_km_hour: float | None = None
    name: str = "network"
    columns: Mapping[str, str] = field(default_factory=dict)
    """The user's own heading, or a graph's attribute, for some fields."""
    capacity_unit: str | None = None
    length_unit: str | None = None
    default_length_km: float | None = None
    route_factor: float = 1
    reversed: Reversed | None = None
    table: TableOptions = field(default_factory=TableOptions)
