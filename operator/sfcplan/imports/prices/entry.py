"""An object of a price list, whose fields are checked as they are read."""

import math
from contextlib import suppress
from typing import Any

from sfcplan.api import limits
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted

_LONGEST_TEXT = 1000


class Entry:
    """A field that is missing or null reads as empty.

    Case and underscores in a field's name do not count, since client libraries respell them.
    """

    def __init__(self, fields: object, name: str = "an entry") -> None:
        if not isinstance(fields, dict | None):
            raise InputError(f"{name} must be an object, not {quoted(str(fields))}")
        self.fields: dict[str, Any] = fields or {}
        self._by_key: dict[str, Any] | None = None

    def get(self, name: str) -> Any:
        if name in self.fields:
            return self.fields[name]
        if self._by_key is None:
            self._by_key = {field_key(name): value for name, value in self.fields.items()}
        return self._by_key.get(field_key(name))

    def has(self, name: str) -> bool:
        return self.get(name) is not None

    def text(self, name: str) -> str:
        return _text(self.get(name), name)

    def texts(self, name: str) -> list[str]:
        return [_text(each, name) for each in self._list(name)]

    def number(self, name: str) -> float | None:
        """AWS and Google write numbers as strings."""
        text = self.text(name)
        if text in ("", "NA", "N/A"):
            return None
        number = math.nan
        with suppress(ValueError):
            number = float(text)
        if not 0 <= number <= limits.PRICE:
            raise InputError(f"{name}: {quoted(text)} is not a number from 0 to {limits.PRICE:g}")
        return number

    def child(self, name: str) -> "Entry":
        return Entry(self.get(name), name)

    def children(self, name: str) -> list["Entry"]:
        """The elements of an array, or the values of an object."""
        value = self.get(name)
        values = value.values() if isinstance(value, dict) else self._list(name)
        return [Entry(each, f"each of {name}") for each in values]

    def _list(self, name: str) -> list[object]:
        value = self.get(name)
        if not isinstance(value, list | None):
            raise InputError(f"{name} must be a list, not {quoted(str(value))}")
        return value or []


def field_key(name: str) -> str:
    return name.lower().replace("_", "")


def _text(value: object, name: str) -> str:
    if isinstance(value, dict | list):
        raise InputError(f"{name} must be text or a number, not {quoted(str(value))}")
    text = "" if value is None else str(value).strip()
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"{name} is longer than {_LONGEST_TEXT:,} characters, the limit")
    return text
