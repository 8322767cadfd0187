"""What every reader of users' files gives besides its result: notes, or an error."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sfcplan.common.text import counted

_FAULTS_SHOWN = 20


class InputError(ValueError):
    """A file cannot be used. The message says what would settle it; the caller names the file."""

    def __init__(
        self, cause: str, line: int | None = None, others: Sequence["InputError"] = ()
    ) -> None:
        super().__init__(cause)
        self.line = line
        self.others = others
        """Further faults, so that a user can mend them all at once."""


def raise_all(faults: Sequence[InputError]) -> None:
    """As one error, in the order of their lines. Does nothing if there are none."""
    if not faults:
        return
    first, *others = sorted(faults, key=lambda fault: fault.line or 0)
    if (more := len(faults) - _FAULTS_SHOWN) > 0:
        others[-more:] = [InputError(f"and {counted(more, 'more fault')}")]
    raise InputError(str(first), first.line, others)


@dataclass
class Notes:
    """What was understood, and what the user should check."""

    understood: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
