"""Kubernetes names for series, from whatever their source calls them."""

import hashlib
import re
import unicodedata

from sfcplan.forecast.series import Series

_LONGEST_NAME = 63
# Letters that have no accent to drop.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "þ": "th"})


def resource_name(label: str) -> str:
    """A label that cannot be spelt in full gets a digest, so its name never depends on others."""
    letters = unicodedata.normalize("NFKD", label.casefold()).translate(_PLAIN_LETTERS)
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    name = re.sub(r"[^a-z0-9]+", "-", letters).strip("-")
    loses_letters = any(letter.isalpha() and not letter.isascii() for letter in letters)
    if name and len(name) <= _LONGEST_NAME and not loses_letters:
        return name
    digest = hashlib.sha256(letters.encode(errors="replace")).hexdigest()[:6]
    return f"{name[: _LONGEST_NAME - 7].rstrip('-') or 'series'}-{digest}"


def resource_names(labels: list[str]) -> list[str]:
    """One name per label, all different."""
    plain = [resource_name(label) for label in labels]
    taken = set(plain)
    last_number: dict[str, int] = {}
    names = []
    for name in plain:
        distinct = name
        while name in last_number and distinct in taken:
            last_number[name] += 1
            distinct = f"{name[: _LONGEST_NAME - 6].rstrip('-')}-{last_number[name]}"
        last_number.setdefault(name, 1)
        taken.add(distinct)
        names.append(distinct)
    return names


def forecast_names(history: list[Series], prefix: str | None) -> list[str]:
    """`prefix` starts every name, or is the name of a lone series."""
    labels = [series.label for series in history]
    if prefix:
        labels = [f"{prefix} {label}" for label in labels] if len(labels) > 1 else [prefix]
    return resource_names(labels)


def refers_to(wanted: str, label: str) -> bool:
    """Users may name a series as the file does, or as its forecast is named."""
    return resource_name(wanted) == resource_name(label)
