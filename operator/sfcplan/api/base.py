"""What all resources share: field naming, metadata, common types and CEL rules."""

from typing import Annotated, Any, ClassVar, NamedTuple

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pydantic.alias_generators import to_camel

from sfcplan.api import limits

GROUP = "sfcplan.dev"
VERSION = "v1alpha1"
API_VERSION = f"{GROUP}/{VERSION}"

NAME_PATTERN = r"^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$"


def whole(value: object) -> object:
    # To the API server 4.0 is an integer.
    return int(value) if isinstance(value, float) and value.is_integer() else value


def without_nulls(fields: object) -> object:
    # The API server takes a null for a field that was left out.
    if isinstance(fields, dict) and None in fields.values():
        return {name: value for name, value in fields.items() if value is not None}
    return fields


Integer = Annotated[int, Field(strict=True), BeforeValidator(whole)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Boolean = Annotated[bool, Field(strict=True)]
Price = Annotated[Number, Field(ge=0, le=limits.PRICE)]
ObjectName = Annotated[str, Field(pattern=NAME_PATTERN, max_length=limits.NAME_LENGTH)]
Labels = Annotated[dict[str, str], BeforeValidator(without_nulls)]
NodeName = Annotated[str, Field(min_length=1, max_length=limits.NAME_LENGTH)]


def cel(rule: str, message: str) -> dict[str, Any]:
    """The schema extra for a CEL rule. Each has a twin validator, for files."""
    return cel_rules({message: rule})


def cel_rules(rules: dict[str, str]) -> dict[str, Any]:
    """The same for several rules, each under its message."""
    return {"x-kubernetes-validations": [{"rule": r, "message": m} for m, r in rules.items()]}


class Model(BaseModel):
    """A part of a resource.

    The docstring under a field is what `kubectl explain` and the manual's reference show. A default
    that is no plain value goes in a last sentence that starts with "The default is".
    """

    model_config = ConfigDict(
        alias_generator=to_camel,
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, fields: object) -> object:
        return without_nulls(fields)


class Metadata(Model):
    """The part of an object's metadata that planning reads."""

    model_config = ConfigDict(extra="ignore")

    name: ObjectName
    namespace: str | None = None
    labels: Labels = Field(default_factory=dict)


class Column(NamedTuple):
    """A column of `kubectl get`."""

    name: str
    type: str
    json_path: str
    wide: bool = False


class Manifest(Model):
    """A whole object. The class's name is its kind."""

    plural: ClassVar[str]
    short_names: ClassVar[tuple[str, ...]] = ()
    columns: ClassVar[tuple[Column, ...]] = ()

    api_version: str = API_VERSION
    kind: str
    metadata: Metadata

    @property
    def name(self) -> str:
        return self.metadata.name
