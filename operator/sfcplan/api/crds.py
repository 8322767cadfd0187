"""Generates the CustomResourceDefinitions from the models: `python -m sfcplan.api.crds FOLDER`."""

import sys
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel

from sfcplan.api.base import API_VERSION, GROUP, VERSION, Column, Manifest
from sfcplan.api.kinds import KINDS
from sfcplan.api.status import STATUS_OF, CommonStatus

Schema = dict[str, Any]

_HEADER = "# Generated from the models by `make crds`. Do not edit.\n"
_READY = '.status.conditions[?(@.type=="Ready")]'
# Pydantic leaves its own words for a range that is set on top of a validator.
_KEYWORDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
_COMMON_COLUMNS = (
    Column("Ready", "string", f"{_READY}.status"),
    Column("Reason", "string", f"{_READY}.reason"),
    Column("Message", "string", f"{_READY}.message", wide=True),
    Column("Age", "date", ".metadata.creationTimestamp"),
)


def render() -> dict[str, str]:
    """The text of each CRD, by file name."""
    return {
        f"{kind.plural}.yaml": _HEADER + yaml.dump(_crd(kind), Dumper=_Dumper, sort_keys=False)
        for kind in KINDS
    }


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _crd(kind: type[Manifest]) -> Schema:
    names = {
        "kind": kind.__name__,
        "listKind": f"{kind.__name__}List",
        "plural": kind.plural,
        "singular": kind.__name__.lower(),
        "categories": ["sfcplan"],
    }
    version = {
        "name": VERSION,
        "served": True,
        "storage": True,
        "subresources": {"status": {}},
        "additionalPrinterColumns": [_column(each) for each in (*kind.columns, *_COMMON_COLUMNS)],
        "schema": {"openAPIV3Schema": _object_schema(kind)},
    }
    return {
        "apiVersion": "apiextensions.k8s.io/v1",
        "kind": "CustomResourceDefinition",
        "metadata": {"name": f"{kind.plural}.{GROUP}"},
        "spec": {
            "group": GROUP,
            "scope": "Namespaced",
            "names": names | ({"shortNames": list(kind.short_names)} if kind.short_names else {}),
            "versions": [version],
        },
    }


def _column(column: Column) -> Schema:
    shown = {"name": column.name, "type": column.type, "jsonPath": column.json_path}
    return {**shown, "priority": 1} if column.wide else shown


def _object_schema(kind: type[Manifest]) -> Schema:
    whole = schema_of(kind)
    properties = {
        "apiVersion": {"description": f"Always {API_VERSION}.", "type": "string"},
        "kind": {"description": f"Always {kind.__name__}.", "type": "string"},
        "metadata": {"type": "object"},  # the API server describes it, and refuses our words
        "spec": whole["properties"]["spec"],
        "status": schema_of(STATUS_OF.get(kind.__name__, CommonStatus)) | {"default": {}},
    }
    required = {"required": ["spec"]} if "spec" in whole["required"] else {}
    return {
        "description": whole["description"],
        "type": "object",
        **required,
        "properties": properties,
    }


def schema_of(model: type[BaseModel]) -> Schema:
    """A model's schema as it stands in a CRD."""
    schema = model.model_json_schema()
    return _structural(schema, schema.pop("$defs", {}))


def _structural(schema: Schema, definitions: dict[str, Schema]) -> Schema:
    """JSON Schema in the dialect of CRDs: no references, unions, nulls or titles."""
    schema = {_KEYWORDS.get(key, key): value for key, value in schema.items()}
    if "anyOf" in schema:
        (only,) = (choice for choice in schema.pop("anyOf") if choice.get("type") != "null")
        return _structural(only | schema, definitions)
    if "$ref" in schema:
        target = definitions[schema.pop("$ref").rpartition("/")[2]]
        return _structural(target | schema, definitions)

    schema.pop("title", None)
    if schema.get("default", ...) is None:
        del schema["default"]
    if "description" in schema:
        schema["description"] = " ".join(schema["description"].split())
    for exclusive, bound in (("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")):
        if exclusive in schema:
            schema |= {bound: schema[exclusive], exclusive: True}
    match schema.pop("additionalProperties", False):
        case True:
            schema["x-kubernetes-preserve-unknown-fields"] = True
        case dict(values):
            schema["additionalProperties"] = _structural(values, definitions)
    if "items" in schema:
        schema["items"] = _structural(schema["items"], definitions)
    if "properties" in schema:
        required = schema.get("required", ())
        schema["properties"] = {
            name: _structural(_with_default(field, name in required), definitions)
            for name, field in schema["properties"].items()
        }
    return schema


def _with_default(field: Schema, required: bool) -> Schema:
    """The server applies the defaults inside an object only if the object itself is there."""
    return {"default": {}} | field if "$ref" in field and not required else field


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    for name, text in render().items():
        (folder / name).write_text(text)
