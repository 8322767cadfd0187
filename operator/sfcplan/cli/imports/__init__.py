"""`sfcplan import`: manifests from the files that users already have."""

from importlib import import_module

import typer

_COMMANDS = ["topology", "prices", "chains"]

group = typer.Typer(
    help="Write manifests from topologies, price lists and spreadsheets.",
    no_args_is_help=True,
    rich_markup_mode=None,
)
for _name in _COMMANDS:
    group.command(_name)(import_module(f"{__name__}.{_name}").command)
