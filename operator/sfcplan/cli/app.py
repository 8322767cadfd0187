"""The `sfcplan` program: its commands and global options."""

import atexit
import gc
from importlib import import_module
from typing import Annotated

import typer

from sfcplan.cli import imports
from sfcplan.common.garbage import collect_less_often

_COMMANDS = [
    "plan",
    "validate",
    "compare",
    "diff",
    "explain",
    "report",
    "forecast",
    "replay",
    "export",
    "operator",
    "tutorial",
]

app = typer.Typer(
    help=(
        "Plan where chains of network functions run through the day, at the least cost.\n\n"
        "Exit status: 0 done; 1 failed; 2 bad input or usage; 3 planned, with chains unplaced."
    ),
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _name in _COMMANDS:
    app.command(_name)(import_module(f"sfcplan.cli.{_name}").command)
app.add_typer(imports.group, name="import")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"sfcplan {version('sfcplan')}")
        raise typer.Exit


@app.callback()
def _global_options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    # Nearly all that a command imports and allocates lives until it exits.
    collect_less_often()
    atexit.register(gc.freeze)
    app()
