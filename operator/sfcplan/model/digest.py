"""A digest of a problem that stays the same from one release to the next.

The operator plans again when the digest changes. So a field that a release adds must not count
while it has its default, or an upgrade would replan every namespace.
"""

import hashlib
from collections.abc import Iterable
from dataclasses import field, fields
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

_T = TypeVar("_T")


def added(default: _T) -> _T:
    """Declares a dataclass field that the first release lacked."""
    return field(default=default, repr=False)


def digest_of(whole: object, parts: Iterable[tuple[str, Any]]) -> str:
    """`parts` are the dataclasses within the whole that may have added fields, with their names."""
    changes = []
    for name, part in parts:
        for key, read, default in _added_fields(type(part)):  # type: ignore[arg-type]
            if (value := read(part)) != default:
                changes.append(f"{type(part).__name__}/{name}.{key}={value!r}")
    return hashlib.sha256("\n".join([repr(whole), *changes]).encode()).hexdigest()


@cache
def _added_fields(kind: Any) -> list[tuple[str, Any, object]]:
    return [(f.name, attrgetter(f.name), f.default) for f in fields(kind) if not f.repr]
