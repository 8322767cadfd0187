"""A mistake in the input: its place, its cause and, where we can tell, the way out."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

FieldPath = Sequence[str | int]


@dataclass(frozen=True, slots=True, kw_only=True)
class Fault:
    """One mistake, with as much of its place as is known."""

    cause: str
    reason: str = "Invalid"
    """One word in CamelCase, for a condition."""
    kind: str = ""
    name: str = ""
    field: str = ""
    file: str = ""
    line: int = 0

    @property
    def message(self) -> str:
        """The fault as told on the object itself."""
        return f"{self.field}: {self.cause}" if self.field else self.cause

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        subject = "/".join(filter(None, (self.kind, self.name)))
        return ": ".join(filter(None, (place, subject, self.message)))


def spell_path(path: FieldPath) -> str:
    return "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in path).removeprefix(".")


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence to append that names the nearest choice, or nothing."""
    folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.strip().casefold()[:253], folded, n=1)
    return f'. Did you mean "{folded[nearest[0]]}"?' if nearest else ""


class Suggester:
    """`suggestion` within a budget, as thousands of misses among thousands of names take hours."""

    def __init__(self) -> None:
        self._comparisons_left = 50_000

    def __call__(self, word: str, choices: Collection[str]) -> str:
        if self._comparisons_left <= 0:
            return ""
        self._comparisons_left -= len(choices)
        return suggestion(word, choices)
