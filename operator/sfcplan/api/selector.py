"""The standard Kubernetes label selector."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from sfcplan.api.base import Labels, Model, cel

_VALUES_RULE = "(self.operator in ['In', 'NotIn']) == (has(self.values) && size(self.values) > 0)"
_VALUES = "In and NotIn need values; Exists and DoesNotExist take none"


class Requirement(Model):
    """A condition on one label."""

    model_config = ConfigDict(json_schema_extra=cel(_VALUES_RULE, _VALUES))

    key: Annotated[str, Field(min_length=1, max_length=317)]
    """The key of the label to test."""
    operator: Literal["In", "NotIn", "Exists", "DoesNotExist"]
    """`In` and `NotIn` test whether the label has one of `values`. `Exists` and `DoesNotExist` test
    whether it is there at all."""
    values: list[str] = Field(default_factory=list, max_length=1000)
    """The values for `In` and `NotIn`, which need at least one. The other operators take none."""

    @model_validator(mode="after")
    def _values_suit_the_operator(self) -> Self:
        if (self.operator in ("In", "NotIn")) != bool(self.values):
            raise ValueError(_VALUES)
        return self

    def holds(self, labels: Mapping[str, str]) -> bool:
        found = labels.get(self.key) in self.values if self.values else self.key in labels
        return found == (self.operator in ("In", "Exists"))


class LabelSelector(Model):
    """Matches the objects whose labels meet every condition."""

    match_labels: Labels = Field(default_factory=dict)
    """Labels that a site must have, each with this value."""
    match_expressions: list[Requirement] = Field(default_factory=list, max_length=64)
    """Conditions on a site's labels, which must all hold."""

    def matches(self, labels: Mapping[str, str]) -> bool:
        return self.match_labels.items() <= labels.items() and all(
            requirement.holds(labels) for requirement in self.match_expressions
        )
