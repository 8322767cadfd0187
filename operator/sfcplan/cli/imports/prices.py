"""`sfcplan import prices`: sites from a provider's price list."""

import re
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from sfcplan.api.limits import SITE_CORES
from sfcplan.cli.console import write
from sfcplan.cli.options import comma_separated, parsed, with_option_groups
from sfcplan.cli.reading import TableFlags, opened

_GIB = {"M": 1 / 1024, "G": 1, "T": 1024}


@with_option_groups
def command(
    file: Annotated[Path, Argument(metavar="FILE", help="A price list, gzipped or not, or -.")],
    machine: Annotated[
        str, Option(metavar="NAME", help="Such as c6i.2xlarge, Standard_F8s_v2 or n2-standard-8.")
    ],
    cores: Annotated[
        int, Option(metavar="N", min=1, max=SITE_CORES, help="The most that each site may rent.")
    ],
    region: Annotated[
        list[str] | None, Option(metavar="R", help="May be repeated.  [default: all in the list]")
    ] = None,
    term: Annotated[Literal["1y", "3y"], Option(help="Of the reserved price.")] = "1y",
    vcpus: Annotated[
        int | None,
        Option(metavar="N", min=1, max=SITE_CORES, help="Of one machine, for Azure and Google."),
    ] = None,
    memory: Annotated[
        str | None, Option(metavar="SIZE", help="Of one machine, such as 32Gi. Google needs it.")
    ] = None,
    node: Annotated[
        list[str] | None,
        Option(metavar="REGION=NODE", help="A region's node in the topology. May be repeated."),
    ] = None,
    upfront: Annotated[
        Literal["none", "partial", "all"] | None,
        Option(help="What AWS is paid ahead.  [default: the least that it offers]"),
    ] = None,
    convertible: Annotated[
        bool, Option("--convertible", help="AWS's convertible reservation, not the standard one.")
    ] = False,
    currency: Annotated[
        str | None, Option(metavar="CODE", help="Use only the prices in this currency.")
    ] = None,
    sku: Annotated[
        list[str] | None,
        Option(metavar="SKU[@DATE]", help="Which to take of rows that could both be meant."),
    ] = None,
    *,
    table: TableFlags,
) -> None:
    """Write a CloudInfrastructure for each region of a price list.

    Reads AWS's get-products and its bulk JSON and CSV, Azure's retail prices, Google's SKUs and
    Vantage's instances.json. It takes the prices of Linux on shared hardware.
    """
    from sfcplan.imports.prices.quotes import Wanted
    from sfcplan.imports.prices.reading import read_catalog
    from sfcplan.imports.prices.sites import SiteOptions, site_manifests

    wanted = Wanted(
        regions=comma_separated(region),
        years=int(term[0]),
        upfront=upfront,
        convertible=convertible,
        currency=currency,
        skus=comma_separated(sku),
        vcpus=vcpus,
        memory_gib=None if memory is None else parsed("--memory", memory, _gibibytes),
    )
    # A node's name may hold a comma too.
    pairs = (pair for each in node or () for pair in re.split(r",(?=[^,=]*=)", each))
    options = SiteOptions(cores, dict(parsed("--node", pair, _region_and_node) for pair in pairs))
    source = "standard input" if str(file) == "-" else file.name
    with opened(file) as (stream, notes):
        catalog = read_catalog(stream, machine, table.table_options(), notes)
        manifests = site_manifests(catalog, source, wanted, options, notes)
    write(manifests)


def _gibibytes(text: str) -> float:
    size = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?) ?([MGT])iB?", text.strip())
    if not size or not float(size[1]):
        raise ValueError("write it in Mi, Gi or Ti, such as 32Gi. What providers call a GB is a Gi")
    return float(size[1]) * _GIB[size[2]]


def _region_and_node(text: str) -> tuple[str, str]:
    region, _, node = (part.strip() for part in text.partition("="))
    if not (region and node):
        raise ValueError("write it as REGION=NODE, such as eu-west-3=paris")
    return region, node
