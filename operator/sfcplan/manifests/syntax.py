"""YAML or JSON text to plain data that remembers its lines.

libyaml parses. The values are built here from its events, because PyYAML's loaders read scalars
unlike kubectl, let a repeated key win silently and are several times slower.
"""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from sfcplan.manifests.document import MarkedDict, MarkedList
from sfcplan.manifests.scalars import plain_key, plain_scalar

MAX_DEPTH = 64
MAX_ENTRIES = 20_000
"""Of one list or mapping, about twice what any field allows. A List's items are counted by kind."""
MAX_ALIASED_VALUES = 500_000
"""What the aliases of one file may stand for, in all."""

_MERGE_KEY = "<<"
_TOO_DEEP = f"nested more than {MAX_DEPTH} deep, the limit"
_TYPED_TAGS = tuple(f"tag:yaml.org,2002:{name}" for name in ("int", "float", "bool", "null"))
_JSON_START = re.compile(r'\s*(\[\s*)?\{\s*"')
_NEXT_JSON_OBJECT = re.compile(r'\}( *\n+)\{(?=\s*")')
_SURROGATE_PAIR = re.compile(r"\\\\|\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}")
_LOOKALIKES = {
    r"^ *\t": "Indent with spaces, not tabs",
    "\N{NO-BREAK SPACE}": "There is a no-break space here: type a plain one",
    "^```": "Remove the Markdown fence",
    r"\{\{": "If this is a template, render it first",
}


class MalformedError(ValueError):
    """The text is not valid YAML or JSON."""

    def __init__(self, cause: str, line: int) -> None:
        super().__init__(cause)
        self.line = line


class Parsed(NamedTuple):
    """One document."""

    value: Any
    line: int
    repeated_keys: list[MalformedError]


class _Anchored(NamedTuple):
    value: Any
    size: int
    height: int


def read_values(text: str) -> Iterator[Parsed]:
    try:
        yield from _Composer(_json_as_yaml(text) if _JSON_START.match(text) else text).documents()
    except yaml.MarkedYAMLError as error:
        lines = [mark.line + 1 for mark in (error.problem_mark, error.context_mark) if mark]
        if "nesting depth" in str(error.problem):  # libyaml reads ahead, and may notice first
            raise MalformedError(_TOO_DEEP, lines[0]) from None
        cause = " ".join(filter(None, (error.problem, error.context)))
        if len(set(lines)) == 2:
            cause += f" from line {lines[1]}"
        cause += _lookalike_advice(text, lines)
        raise MalformedError(f"not valid YAML: {cause}", lines[0] if lines else 0) from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        raise MalformedError(f"not valid YAML: {error.reason}", line) from None


def _json_as_yaml(text: str) -> str:
    """JSON is YAML but for objects that follow one another, and for how it escapes an emoji."""
    text = _NEXT_JSON_OBJECT.sub(r"}\1--- {", text.lstrip("\t"))
    return _SURROGATE_PAIR.sub(lambda m: m[0] if len(m[0]) == 2 else json.loads(f'"{m[0]}"'), text)


def _lookalike_advice(text: str, lines: list[int]) -> str:
    """What looks right in an editor and is not. The parser may notice it one line late."""
    start = text.split("\n", max(lines, default=0))
    numbers = {n for line in lines for n in (line, line - 1) if 0 < n <= len(start)}
    for pattern, advice in _LOOKALIKES.items():
        if any(re.search(pattern, start[number - 1][:500]) for number in numbers):
            return f". {advice}"
    return ""


class _Composer:
    def __init__(self, text: str) -> None:
        self._events: Iterator[Any] = yaml.parse(text, yaml.CSafeLoader)
        self._anchors: dict[str, _Anchored] = {}
        self._repeated_keys: list[MalformedError] = []
        # An alias is not copied here, but whoever walks the result meets it in full every time.
        self._values = 0
        self._aliased_values = 0
        self._deepest = 0

    def documents(self) -> Iterator[Parsed]:
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                self._anchors.clear()
                self._repeated_keys = []
                first = next(self._events)
                yield Parsed(self._value(first, 0, "items"), _line(first), self._repeated_keys)

    def _value(self, event: Any, depth: int, key: str) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._aliased(event, depth)
        if not event.anchor:
            return self._written(event, depth, key)
        values_before, deepest_before, self._deepest = self._values, self._deepest, depth
        value = self._written(event, depth, key)
        size, height = self._values - values_before, self._deepest - depth
        self._anchors[event.anchor] = _Anchored(value, size, height)
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _written(self, event: Any, depth: int, key: str) -> Any:
        self._values += 1
        if isinstance(event, yaml.ScalarEvent):
            is_text = event.tag not in _TYPED_TAGS if event.tag else event.style
            return event.value if is_text else plain_scalar(event.value)
        self._reach(depth + 1, event)
        if isinstance(event, yaml.MappingStartEvent):
            return self._mapping(depth + 1, key)
        return self._sequence(depth + 1, key)

    def _aliased(self, event: Any, depth: int) -> Any:
        if event.anchor not in self._anchors:
            raise MalformedError(f"no anchor &{event.anchor} ends above here", _line(event))
        value, size, height = self._anchors[event.anchor]
        self._reach(depth + height, event)
        self._values += size
        self._aliased_values += size
        if self._aliased_values > MAX_ALIASED_VALUES:
            cause = f"aliases stand for more than {MAX_ALIASED_VALUES:,} values, the limit"
            raise MalformedError(cause, _line(event))
        return value

    def _reach(self, depth: int, event: Any) -> None:
        if depth > MAX_DEPTH:
            raise MalformedError(_TOO_DEEP, _line(event))
        self._deepest = max(self._deepest, depth)

    def _sequence(self, depth: int, key: str) -> MarkedList:
        items = MarkedList()
        items.lines = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            if len(items) == MAX_ENTRIES and (key != "items" or depth > 2):
                raise _too_long(key, event)
            items.append(self._value(event, depth, key))
            items.lines.append(_line(event))
        return items

    def _mapping(self, depth: int, own_key: str) -> MarkedDict:
        fields = MarkedDict()
        fields.lines = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                cause = "a key must be plain text. If this is a template, render it first"
                raise MalformedError(cause, _line(event))
            if len(fields) + len(self._repeated_keys) >= MAX_ENTRIES:
                raise _too_long(own_key, event)
            key = event.value if event.style else plain_key(event.value)
            value = self._value(next(self._events), depth, key)
            if key in fields:
                self._repeated_keys.append(_repeated(key, fields.lines[key], event))
            else:
                fields[key], fields.lines[key] = value, _line(event)
        if _MERGE_KEY in fields:
            _merge(fields)
        return fields


def _merge(fields: MarkedDict) -> None:
    merged = fields.pop(_MERGE_KEY)
    for source in merged if isinstance(merged, list) else [merged]:
        if not isinstance(source, MarkedDict):
            raise MalformedError("only mappings can be merged with <<", fields.lines[_MERGE_KEY])
        for key, value in source.items():
            fields.setdefault(key, value)
            fields.lines.setdefault(key, source.lines[key])


def _repeated(key: str, first_line: int, event: Any) -> MalformedError:
    way_out = "Put --- between objects" if key in ("apiVersion", "kind") else "Remove one"
    cause = f'the key "{key[:100]}" is already on line {first_line}. {way_out}'
    return MalformedError(cause, _line(event))


def _too_long(key: str, event: Any) -> MalformedError:
    cause = f'"{key[:100]}" has more than {MAX_ENTRIES:,} entries, the limit of any list or mapping'
    return MalformedError(cause, _line(event))


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
