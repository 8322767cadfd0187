"""`sfcplan import chains`: ServiceFunctionChains from a spreadsheet."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from sfcplan.cli.console import BAD_INPUT, fail, write
from sfcplan.cli.options import with_option_groups
from sfcplan.cli.reading import HeadingsOption, TableFlags, chosen_headings, opened

if TYPE_CHECKING:
    from sfcplan.api.base import Manifest


@with_option_groups
def command(
    file: Annotated[Path, Argument(metavar="FILE", help="A CSV file or an .xlsx workbook, or -.")],
    match: Annotated[
        list[Path] | None,
        Option(
            metavar="PATH",
            help="Manifests whose nodes, functions and forecasts the table names. May be repeated.",
        ),
    ] = None,
    column: HeadingsOption = None,
    *,
    table: TableFlags,
) -> None:
    """Write a ServiceFunctionChain for each row of a table.

    It needs columns for the ingress, the egress and the functions, as in "firewall > nat". It also
    reads name, forecast or rate, scale, returnForecast, returnScale, tenant, standby, maxLatency,
    siteSelector and priority.
    """
    from sfcplan.imports.chains.columns import FIELDS
    from sfcplan.imports.chains.table import import_chains
    from sfcplan.imports.references import References

    headings = chosen_headings(column, FIELDS)
    references = References(_declared(match) if match else ())
    with opened(file) as (stream, notes):
        text = import_chains(stream, file.name, table.table_options(), headings, references, notes)
    write(text)


def _declared(paths: list[Path]) -> list["Manifest"]:
    from sfcplan.manifests.files import read_documents
    from sfcplan.manifests.parsing import parse

    found = read_documents(paths)
    parsed = [parse(document) for document in found.documents]
    faults = found.faults + [fault for each in parsed if isinstance(each, list) for fault in each]
    if faults:
        fail(BAD_INPUT, *map(str, faults))
    if not parsed:
        fail(BAD_INPUT, "--match: found no objects of sfcplan.dev")
    return [each for each in parsed if not isinstance(each, list)]
