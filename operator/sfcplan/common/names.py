"""Kubernetes names, from whatever a user's file calls things."""

import hashlib
import re
import unicodedata

_LONGEST_NAME = 63
# Letters that have no accent to drop.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "þ": "th"})


def resource_name(label: str, noun: str = "series") -> str:
    """A label that cannot be spelt in full gets a digest, so its name never depends on others.

    `noun` stands before the digest where no letter of the label can be spelt.
    """
    letters = unicodedata.normalize("NFKD", label.casefold()).translate(_PLAIN_LETTERS)
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    name = re.sub(r"[^a-z0-9]+", "-", letters).strip("-")
    loses_letters = any(letter.isalpha() and not letter.isascii() for letter in letters)
    if name and len(name) <= _LONGEST_NAME and not loses_letters:
        return name
    digest = hashlib.sha256(letters.encode(errors="replace")).hexdigest()[:6]
    return f"{name[: _LONGEST_NAME - 7].rstrip('-') or noun}-{digest}"


def resource_names(labels: list[str], noun: str = "series") -> list[str]:
    """One name per label, all different."""
    plain = [resource_name(label, noun) for label in labels]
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
