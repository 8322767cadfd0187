"""`sfcplan import topology`: a NetworkTopology from a graph or a table of links."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from sfcplan.cli.console import BAD_INPUT, fail, write
from sfcplan.cli.options import with_option_groups
from sfcplan.cli.reading import HeadingsOption, TableFlags, chosen_headings, opened
from sfcplan.common.names import resource_name


@with_option_groups
def command(
    file: Annotated[
        Path, Argument(metavar="FILE", help="GraphML, GML, CSV or .xlsx, gzipped or not, or -.")
    ],
    price_per_gbps_km_hour: Annotated[
        float | None, Option(metavar="PRICE", help="Needed unless every link has its own price.")
    ] = None,
    name: Annotated[str, Option("--name", metavar="NAME", help="The resource's.")] = "network",
    column: HeadingsOption = None,
    capacity_unit: Annotated[
        str | None, Option(metavar="UNIT", help="Of speeds that state none, such as Gbps.")
    ] = None,
    length_unit: Annotated[
        Literal["km", "miles", "m"] | None,
        Option(help="Of lengths that state none.  [default: km]"),
    ] = None,
    default_length_km: Annotated[
        float | None, Option(metavar="KM", help="For unknown lengths, in place of estimates.")
    ] = None,
    route_factor: Annotated[
        float, Option(metavar="FACTOR", help="How much longer fibre is than the direct line.")
    ] = 1,
    reversed_links: Annotated[
        Literal["same", "parallel"] | None,
        Option("--reversed", help="Whether B to A is the same link as A to B, or a second one."),
    ] = None,
    *,
    table: TableFlags,
) -> None:
    """Write a NetworkTopology from GraphML, GML or a table of links.

    Works out lengths from coordinates, merges parallel links, and makes names valid and distinct.
    What was understood or estimated goes to standard error.
    """
    from sfcplan.api import limits
    from sfcplan.imports.topology.figures import LONGEST_KM
    from sfcplan.imports.topology.options import TopologyOptions
    from sfcplan.imports.topology.reading import FIELDS, import_topology
    from sfcplan.imports.units import unit_bps

    _check_range("--price-per-gbps-km-hour", price_per_gbps_km_hour, 0, limits.PRICE)
    _check_range("--default-length-km", default_length_km, 0, LONGEST_KM)
    _check_range("--route-factor", route_factor, 1, 10)
    if capacity_unit is not None and unit_bps(capacity_unit) is None:
        fail(BAD_INPUT, "--capacity-unit: must be bps, kbps, Mbps, Gbps or Tbps")
    options = TopologyOptions(
        price_per_gbps_km_hour=price_per_gbps_km_hour,
        name=resource_name(name, "network"),
        columns=chosen_headings(column, FIELDS),
        capacity_unit=capacity_unit,
        length_unit=length_unit,
        default_length_km=default_length_km,
        route_factor=route_factor,
        reversed=reversed_links,
        table=table.table_options(),
    )
    with opened(file) as (stream, notes):
        manifest = import_topology(stream, options, notes)
    write(manifest)


def _check_range(option: str, value: float | None, least: float, most: float) -> None:
    if value is not None and not least <= value <= most:
        fail(BAD_INPUT, f"{option}: must be from {least:,.0f} to {most:,.0f}")
