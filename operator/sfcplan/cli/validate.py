"""`sfcplan validate`: every fault in some manifests, with its file, line and field."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sfcplan.cli.console import Status, fail, say, write
from sfcplan.cli.planning import Paths
from sfcplan.common.text import counted

if TYPE_CHECKING:
    from sfcplan.manifests.faults import Fault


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
    count, faults, warnings = _check_each(paths) if partial else _check_whole(paths)
    say(*(f"Warning: {warning}" for warning in warnings))
    if faults:
        # A fault of the whole, such as a missing topology, has no file and comes last.
        in_order = sorted(faults, key=lambda fault: (not fault.file, fault.file, fault.line))
        fail(Status.BAD_INPUT, *map(str, in_order), counted(len(faults), "fault"))
    if not count:
        fail(Status.BAD_INPUT, "found no objects of sfcplan.dev")
    write(f"{counted(count, 'object')}, no faults\n")


def _check_whole(paths: list[Path]) -> tuple[int, Sequence["Fault"], Sequence[str]]:
    from sfcplan.manifests.files import read_manifests

    inputs = read_manifests(paths)
    return len(inputs.resources), inputs.faults, inputs.warnings


def _check_each(paths: list[Path]) -> tuple[int, Sequence["Fault"], Sequence[str]]:
    from sfcplan.manifests.files import read_documents
    from sfcplan.manifests.parsing import parse

    found = read_documents(paths)
    for document in found.documents:
        if isinstance(parsed := parse(document), list):
            found.faults += parsed
    return len(found.documents), found.faults, found.warnings
