"""Manifests as YAML that reads well in a review, and in which users' text stays text."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sfcplan.api.base import API_VERSION
from sfcplan.common.text import decimal, printable
from sfcplan.manifests.scalars import plain_scalar

_COMMENT_WIDTH = 98
# A word, or a number with its unit. Parsers disagree on much else, such as dates and 1:30.
_BARE = re.compile(r"[A-Za-z][A-Za-z0-9._/-]*|[0-9][0-9.]*[A-DF-Za-df-z][A-Za-z]*")


@dataclass(frozen=True)
class Commented:
    """A value with a comment at the end of its line."""

    value: object
    comment: str


@dataclass(frozen=True)
class Verbatim:
    """YAML that the caller has written. It must hold no text of a user's."""

    text: str


class OneLine(dict[str, object]):
    """A mapping that is written between braces."""


def manifest(
    kind: str,
    name: str,
    spec: Mapping[str, object],
    *,
    labels: Mapping[str, str] | None = None,
    comments: Sequence[str] = (),
) -> str:
    """Fields that are None are left out. A list of mappings has a line for each."""
    metadata = {"name": name, "labels": OneLine(labels) if labels else None}
    fields = {"apiVersion": API_VERSION, "kind": kind, "metadata": metadata, "spec": spec}
    return comment_lines(comments) + "".join(f"{line}\n" for line in _block(fields, ""))


def comment_lines(comments: Sequence[str]) -> str:
    return "".join(
        f"# {line}\n"
        for comment in comments
        for line in textwrap.wrap(
            printable(comment), _COMMENT_WIDTH, break_long_words=False, break_on_hyphens=False
        )
    )


def _block(fields: Mapping[str, object], indent: str) -> Iterator[str]:
    for key, field in fields.items():
        value, comment = _uncommented(field)
        start = f"{indent}{_text(key)}:"
        if isinstance(value, Mapping) and value and not isinstance(value, OneLine):
            yield start + comment
            yield from _block(value, indent + "  ")
        elif isinstance(value, list) and value and isinstance(_uncommented(value[0])[0], Mapping):
            yield start + comment
            for item, its_comment in map(_uncommented, value):
                yield f"{indent}  - {_flow(item)}{its_comment}"
        elif value is not None:
            yield f"{start} {_flow(value)}{comment}"


def _uncommented(field: object) -> tuple[object, str]:
    if isinstance(field, Commented):
        return field.value, f"  # {printable(field.comment)}"
    return field, ""


def _flow(value: object) -> str:
    match value:
        case Verbatim(text):
            return text
        case str():
            return _text(value)
        case bool() | int():
            return str(value).lower()
        case float():
            return decimal(value)
        case Mapping():
            pairs = (f"{_text(k)}: {_flow(v)}" for k, v in value.items() if v is not None)
            return f"{{{', '.join(pairs)}}}"
        case Sequence():
            return f"[{', '.join(map(_flow, value))}]"
    raise TypeError(f"YAML has no form for {type(value).__name__}")


def _text(text: str) -> str:
    if _BARE.fullmatch(text) and isinstance(plain_scalar(text), str):
        return text
    return f'"{"".join(map(_escaped, text))}"'


def _escaped(character: str) -> str:
    if character in '"\\':
        return f"\\{character}"
    if "\ud800" <= character <= "\udfff":  # half a pair, which no parser takes
        return "\ufffd"
    return character if character.isprintable() else f"\\U{ord(character):08X}"
