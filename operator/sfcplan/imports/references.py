"""From what a user's file calls a node, a function or a forecast to its name in the manifests."""

import re
from collections.abc import Iterable, Mapping
from typing import Literal

from sfcplan.api import limits
from sfcplan.api.base import NAME_PATTERN, Manifest
from sfcplan.api.forecast import TrafficForecast
from sfcplan.api.function import NetworkFunction
from sfcplan.api.topology import NetworkTopology
from sfcplan.common.names import resource_name
from sfcplan.manifests.faults import Suggester
from sfcplan.manifests.topology import nodes_of

Noun = Literal["node", "function", "forecast", "chain"]


class UnknownNameError(LookupError):
    """The message goes on from the label, as in `is no node of the manifests`."""


class References:
    """Where manifests declare things of a kind, a label must be one of them, however it is spelt.

    Otherwise it is made a valid name, as the other imports and `sfcplan forecast` do it.
    """

    def __init__(self, manifests: Iterable[Manifest] = ()) -> None:
        self._declared: dict[Noun, set[str]] = {}
        for manifest in manifests:
            match manifest:
                case NetworkTopology(spec=spec):
                    self._declared.setdefault("node", set()).update(nodes_of(spec))
                case NetworkFunction(name=name):
                    self._declared.setdefault("function", set()).add(name)
                case TrafficForecast(name=name):
                    self._declared.setdefault("forecast", set()).add(name)
        self._by_spelling = {noun: _by_spelling(names) for noun, names in self._declared.items()}
        self._suggest = Suggester()
        self.renamed: dict[str, str] = {}
        """The labels that had to change by more than their case, each with its name."""

    def name(self, noun: Noun, label: str) -> str:
        name = self._found(noun, label) if noun in self._declared else _valid(noun, label)
        if name.lower() != label.lower():
            self.renamed[label] = name
        return name

    def _found(self, noun: Noun, label: str) -> str:
        if label in self._declared[noun]:
            return label
        match self._by_spelling[noun].get(resource_name(label), []):
            case [name]:
                return name
            case []:
                advice = self._suggest(label, self._declared[noun])
                raise UnknownNameError(f"is no {noun} of the manifests{advice}")
            case names:
                raise UnknownNameError(f"could be the {noun} {' or '.join(names)}")


def _by_spelling(names: Iterable[str]) -> Mapping[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name in sorted(names):
        found.setdefault(resource_name(name), []).append(name)
    return found


def _valid(noun: Noun, label: str) -> str:
    """Functions and chains are named by hand, so a dot in their names stands."""
    is_valid = len(label) <= limits.NAME_LENGTH and re.fullmatch(NAME_PATTERN, label.lower())
    return (
        label.lower() if is_valid and noun in ("function", "chain") else resource_name(label, noun)
    )
