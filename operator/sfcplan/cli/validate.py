"""`sfcplan validate`: every fault in some manifests, with its file, line and field."""

from typing import Annotated

import typer

from sfcplan.cli.console import BAD_INPUT, fail, say, write
from sfcplan.cli.planning import Paths
from sfcplan.common.text import counted


def command(
    paths: Paths,
    partial: Annotated[
        bool,
        typer.Option(
            "--partial", help="Check each object alone, as the API server does, not the whole."
        ),
    ] = False,
) -> None:
    """Report every fault in the manifests, with file, line and field."""
    from sfcplan.api.function import NetworkFunction
    from sfcplan.manifests.files import read_documents, read_manifests
    from sfcplan.manifests.parsing import parse
    from sfcplan.manifests.template import undeclared_requests
    from sfcplan.manifests.warnings import warnings_of

    if partial:
        found = read_documents(paths)
        count, faults, warnings = len(found.documents), found.faults, found.warnings
        for document in found.documents:
            match parse(document):
                case list(its_faults):
                    faults += its_faults
                case NetworkFunction(spec=spec):
                    warnings += (str(document.fault(*each)) for each in undeclared_requests(spec))
    else:
        inputs = read_manifests(paths)
        count, faults = len(inputs.resources), [*inputs.faults]
        warnings = [*inputs.warnings, *map(str, warnings_of(inputs.resources))]
    say(*(f"Warning: {warning}" for warning in warnings))
    if faults:
        # A fault of the whole, such as a missing topology, has no file and comes last.
        in_order = sorted(faults, key=lambda fault: (not fault.file, fault.file, fault.line))
        fail(BAD_INPUT, *map(str, in_order), counted(len(faults), "fault"))
    if not count:
        fail(BAD_INPUT, "found no objects of sfcplan.dev")
    write(f"{counted(count, 'object')}, no faults\n")
