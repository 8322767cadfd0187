"""Checks one document against its kind, and words what is wrong."""

import re
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from sfcplan.api.base import NAME_PATTERN, Manifest
from sfcplan.api.kinds import INPUT_KINDS
from sfcplan.manifests.document import Document
from sfcplan.manifests.faults import Fault, FieldPath, suggestion
from sfcplan.manifests.metadata import metadata_faults
from sfcplan.manifests.scalars import plain_scalar, why_not_text

_MISSING = "is missing"


def parse(document: Document) -> Manifest | list[Fault]:
    kind = INPUT_KINDS[document.kind]
    body = dict(document.body)
    if "status" not in kind.model_fields:
        body.pop("status", None)
    # The API server has checked its own objects, and a newer one may know more fields than we do.
    faults = list(metadata_faults(document)) if document.file else []
    try:
        resource = kind.model_validate(body)
    except ValidationError as error:
        faults += (document.fault(each["loc"], _cause(kind, each)) for each in error.errors())
        return _without_echoes(faults)
    return faults or resource


def _without_echoes(faults: list[Fault]) -> list[Fault]:
    """A required field that is misspelt is one mistake, not an unknown field and a missing one."""
    meant = {
        f"{fault.field.rpartition('.')[0]}.{match[1]}".removeprefix(".")
        for fault in faults
        if (match := re.fullmatch(r'unknown field\. Did you mean "(.*)"\?', fault.cause))
    }
    return [fault for fault in faults if fault.cause != _MISSING or fault.field not in meant]


def _cause(kind: type[Manifest], error: ErrorDetails) -> str:
    found, context = error["input"], error.get("ctx", {})
    match error["type"]:
        case "missing":
            return _MISSING
        case "extra_forbidden":
            *parent, name = error["loc"]
            return "unknown field" + suggestion(str(name), _field_names(kind, parent))
        case "value_error":
            return str(context["error"])
        case "string_type":
            return why_not_text(found)
        case "int_type" | "float_type" if isinstance(found, str):
            return f'must be a number, not the text "{found}"' + _number_advice(found)
        case "int_type":
            return "must be a whole number"
        case "too_long":
            return f"has more than {context['max_length']:,} entries, the limit"
        case "too_short" if context["min_length"] == 1:
            return "must not be empty"
        case "too_short":
            return f"must have at least {context['min_length']} entries"
        case "list_type":
            return "must be a list, as in [a, b]"
        case "string_pattern_mismatch" if context["pattern"] == NAME_PATTERN:
            return f'"{found}" is not a name: use lower-case letters, digits, "-" and "."'
        case "literal_error" | "enum":
            choices = context["expected"].replace("'", "")
            words = choices.replace(" or ", ", ").split(", ")
            return f'must be {choices}, not "{found}"' + suggestion(str(found), words)
        case "model_type" | "dict_type":
            return "must be a mapping of fields"
    rule = error["msg"].replace(" after validation", "").partition(" should ")[2]
    cause = f"must {rule}" if rule else error["msg"]
    return f"{cause}, not {found!r}" if isinstance(found, str | int | float) else cause


def _number_advice(text: str) -> str:
    if not isinstance(plain_scalar(text), str | bool | None):
        return ". Remove the quotes"
    if re.search(r"[0-9][,\s][0-9]", text):
        return ". Write decimals with a point, and no separator between thousands"
    return ". Leave out the unit or currency" if re.search(r"[0-9]", text) else ""


def _field_names(model: type[BaseModel] | None, path: FieldPath) -> list[str]:
    if model is None:
        return []
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    steps = [step for step in path if isinstance(step, str)]
    if not steps:
        return list(fields)
    return _field_names(_model_in(fields[steps[0]].annotation), steps[1:])


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
