"""JSON of any length, walked a value at a time."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any

import ijson

from sfcplan.common.decoding import MIB
from sfcplan.common.reading import InputError

# Vantage's entries are the largest, at a fifth of a MiB.
MAX_ENTRY_BYTES = 8 * MIB
MAX_DEPTH = 32
_PIECE_BYTES = MIB // 4

Event = tuple[str, Any]
"""As ijson gives it. A value is known by its first one."""
OBJECT: Event = ("start_map", None)
ARRAY: Event = ("start_array", None)
_END_OF_OBJECT: Event = ("end_map", None)
_END_OF_ARRAY: Event = ("end_array", None)
_STEPS = {"start_map": 1, "start_array": 1, "end_map": -1, "end_array": -1}


class JsonStream:
    """Each value that is met must be read, skipped or walked before the next.

    The caller says where an entry starts, and so bounds what is held at once.
    """

    def __init__(self, blocks: Iterable[str]) -> None:
        self._events = itertools.chain.from_iterable(self._parsed(blocks))
        self._next = self._events.__next__
        self._entry_bytes = 0
        self._lines = (1, 1)

    def documents(self) -> Iterator[Event]:
        """There are several in JSON lines, and in files that were concatenated."""
        return self._events

    def elements(self) -> Iterator[Event]:
        return iter(self._next, _END_OF_ARRAY)

    def members(self) -> Iterator[tuple[str, Event]]:
        for _, key in iter(self._next, _END_OF_OBJECT):
            yield key, self._next()

    def start_entry(self) -> None:
        self._entry_bytes = 0

    def read(self, start: Event, depth: int = 0) -> Any:
        kind, value = start
        if kind not in _STEPS:
            return value
        check_depth(depth + 1)
        if start == ARRAY:
            return [self.read(element, depth + 1) for element in self.elements()]
        keys = iter(self._next, _END_OF_OBJECT)
        return {key: self.read(self._next(), depth + 1) for _, key in keys}

    def skip(self, start: Event) -> None:
        if start[0] not in _STEPS:
            return
        depth = 1
        for kind, _ in self._events:
            if kind in _STEPS:
                depth += _STEPS[kind]
                if not depth:
                    return
                check_depth(depth)

    def placed(self, error: InputError) -> InputError:
        """The error, with the place that the parser has reached."""
        first, last = self._lines
        if first == last:
            return InputError(str(error), first)
        return InputError(f"between lines {first:,} and {last:,}: {error}")

    def _parsed(self, blocks: Iterable[str]) -> Iterator[list[Event]]:
        events = ijson.sendable_list()
        parser = ijson.basic_parse_coro(events, multiple_values=True, use_float=True)
        line = 1
        for piece in _pieces(blocks):
            if self._entry_bytes > MAX_ENTRY_BYTES:
                raise InputError(f"an entry is longer than {MAX_ENTRY_BYTES // MIB} MiB, the limit")
            self._entry_bytes += len(piece)
            self._lines = (line, line + piece.count(b"\n", 0, -1))
            line = self._lines[1] + piece.endswith(b"\n")
            try:
                parser.send(piece)
            except (ijson.JSONError, ValueError) as error:
                raise InputError(f"this is not valid JSON: {_cause(error)}") from None
            yield events
            events.clear()
        try:
            parser.close()
        except (ijson.JSONError, ValueError):
            raise InputError("the JSON is cut short; fetch the file again") from None
        yield events


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"values are nested more than {MAX_DEPTH} deep, the limit")


def _pieces(blocks: Iterable[str]) -> Iterator[bytes]:
    """ijson counts no lines. The first block goes to it a line at a time, so that a fault in a
    small file has an exact place."""
    for number, block in enumerate(blocks):
        data = block.encode(errors="replace")
        for part in [data] if number else data.splitlines(keepends=True):
            for start in range(0, len(part), _PIECE_BYTES):
                yield part[start : start + _PIECE_BYTES]


def _cause(error: Exception) -> str:
    """Without the parser's drawing of the place."""
    message = error.args[0] if error.args else ""
    text = message.decode(errors="replace") if isinstance(message, bytes) else str(message)
    return re.sub(r"^\w+ error: |\.?\n.*", "", text, flags=re.DOTALL)
