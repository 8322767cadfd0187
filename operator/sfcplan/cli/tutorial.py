"""`sfcplan tutorial`: the files that the tutorial starts from, for an install with no checkout."""

import shutil
from pathlib import Path
from typing import Annotated

from typer import Argument

from sfcplan.cli.console import BAD_INPUT, fail, write


def command(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="A folder that does not exist yet.")],
) -> None:
    """Write the made-up sample files that the tutorial starts from."""
    try:
        folder.mkdir(parents=True)
        samples = Path(__file__).with_name("tutorial_files")
        for sample in sorted(samples.rglob("*.*")):
            copy = folder / sample.relative_to(samples)
            copy.parent.mkdir(exist_ok=True)
            shutil.copyfile(sample, copy)  # not its mode, which may be read-only
            write(f"{copy}\n")
    except OSError as error:
        fail(BAD_INPUT, f"{folder}: cannot be made: {error.strerror}")
