"""What every reader of users' files gives besides its result: notes, or an error."""

from collections.abc import Sequence
from dataclasses import dataclass, field


class InputError(ValueError):
    """A file cannot be used. The message says what would settle it; the caller names the file."""

    def __init__(
        self, cause: str, line: int | None = None, others: Sequence["InputError"] = ()
    ) -> None:
        super().__init__(cause)
        self.line = line
        self.others = others
        """Further faults, so that a user can mend them all at once."""


@dataclass
class Notes:
    """What was understood, and what the user should check."""

    understood: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
