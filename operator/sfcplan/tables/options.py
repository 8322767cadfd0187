"""What a table may leave open, and the user can settle."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class TableOptions:
    """The options `--sheet`, `--encoding` and `--decimal`."""

    sheet: str | None = None
    encoding: str | None = None
    decimal_mark: Literal[".", ","] | None = None
