"""How commands speak: results on standard output, progress and messages on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

import typer

from sfcplan.common.text import printable

if TYPE_CHECKING:
    from rich.console import RenderableType

_WIDTH_WHEN_PIPED = 160

# Exit statuses.
FAILED = 1
BAD_INPUT = 2
UNPLACED = 3


def say(*lines: str) -> None:
    for line in lines:
        typer.echo(printable(line), err=True)


def fail(status: int, *lines: str) -> NoReturn:
    say(*lines)
    raise typer.Exit(status)


def write(text: str) -> None:
    """A result for programs: UTF-8, whatever the locale."""
    typer.echo(text.encode(), nl=False)


def show(result: "RenderableType") -> None:
    """A result for people. No markup is read, so users' text stays text."""
    from rich.console import Console

    width = None if sys.stdout.isatty() else _WIDTH_WHEN_PIPED
    console = Console(width=width, markup=False, emoji=False, highlight=False)
    with console.capture() as captured:
        console.print(result)
    text = "".join(f"{line.rstrip()}\n" for line in captured.get().splitlines())
    sys.stdout.write(text.encode(console.encoding, "replace").decode(console.encoding))


@contextmanager
def progress() -> Iterator[Callable[[str, float | None], None]]:
    """A live bar on a terminal; elsewhere one line for each new activity."""
    if not sys.stderr.isatty():
        said = set()

        def log(activity: str, _share: float | None) -> None:
            if activity not in said:
                said.add(activity)
                say(activity)

        yield log
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), BarColumn()
    bar = Progress(*columns, TimeElapsedColumn(), console=Console(stderr=True), transient=True)
    with bar:
        task = bar.add_task("", total=1.01)  # never reached, which would stop the spinner
        yield lambda activity, share: bar.update(task, description=activity, completed=share or 0)
