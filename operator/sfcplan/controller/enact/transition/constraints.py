"""Which Nodes a Pod may run on, by their labels and taints."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from sfcplan.api.selector import Requirement

_Json = Mapping[str, Any]


class Taint(NamedTuple):
    """One that keeps new Pods off a Node."""

    key: str
    value: str
    effect: str


@dataclass(frozen=True, slots=True)
class Constraints:
    """A Pod's node selector, required node affinity and tolerations, as its spec has them."""

    selector: Mapping[str, str] = field(default_factory=dict)
    terms: Sequence[_Json] = ()
    tolerations: Sequence[_Json] = field(default=(), compare=False)

    @classmethod
    def of(cls, spec: _Json) -> Self:
        affinity = spec.get("affinity", {}).get("nodeAffinity", {})
        required = affinity.get("requiredDuringSchedulingIgnoredDuringExecution", {})
        terms = required.get("nodeSelectorTerms") or ()
        return cls(spec.get("nodeSelector", {}), terms, spec.get("tolerations", ()))

    def allow(self, labels: Mapping[str, str], taints: Sequence[Taint]) -> bool:
        return (
            self.selector.items() <= labels.items()
            and (not self.terms or any(_holds(term, labels) for term in self.terms))
            and all(any(_tolerates(each, t) for each in self.tolerations) for t in taints)
        )


def _holds(term: _Json, labels: Mapping[str, str]) -> bool:
    """Comparisons of numbers, and of fields, are left to the scheduler."""
    tests = (
        each for each in term.get("matchExpressions", ()) if each["operator"] not in ("Gt", "Lt")
    )
    return all(Requirement.model_construct(**each).holds(labels) for each in tests)


def _tolerates(toleration: _Json, taint: Taint) -> bool:
    return (
        toleration.get("key", taint.key) == taint.key
        and toleration.get("effect", taint.effect) == taint.effect
        and (toleration.get("operator") == "Exists" or toleration.get("value", "") == taint.value)
    )
