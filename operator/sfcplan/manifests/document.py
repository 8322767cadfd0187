"""One object as plain data, and the lines that its fields were read from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sfcplan.manifests.faults import Fault, FieldPath, spell_path


class MarkedDict(dict[str, Any]):
    """A mapping that knows the line of each key."""

    __slots__ = ("lines",)
    lines: dict[str, int]


class MarkedList(list[Any]):
    """A list that knows the line of each item."""

    __slots__ = ("lines",)
    lines: list[int]


@dataclass(frozen=True, slots=True)
class Document:
    """An object from the API server has no file and no lines."""

    body: Mapping[str, Any]
    file: str = ""
    line: int = 0

    @property
    def kind(self) -> str:
        return str(self.body.get("kind") or "")

    @property
    def name(self) -> str:
        metadata = self.body.get("metadata")
        name = metadata.get("name") if isinstance(metadata, Mapping) else None
        return name if isinstance(name, str) else ""

    def fault(self, path: FieldPath, cause: str, reason: str = "Invalid") -> Fault:
        return Fault(
            cause=_shortened(cause),
            reason=reason,
            kind=self.kind,
            name=_shortened(self.name),
            field=_shortened(spell_path(path)),
            file=self.file,
            line=self._line_of(path),
        )

    def _line_of(self, path: FieldPath) -> int:
        """The line of the field, or of its nearest parent where it is missing."""
        value: Any = self.body
        line = self.line
        for step in path:
            try:
                line, value = value.lines[step], value[step]
            except (AttributeError, LookupError, TypeError):
                break
        return line


def _shortened(text: str) -> str:
    """A message quotes the value at fault, and that may be of any length."""
    return text if len(text) <= 500 else f"{text[:200]} ... {text[-200:]}"
