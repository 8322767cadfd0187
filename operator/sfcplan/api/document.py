"""The plan document: a plan as JSON."""

import json
from typing import Any, TypeVar

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic.alias_generators import to_camel

from sfcplan.api.base import API_VERSION
from sfcplan.model.plan import Layout, Plan

FORMATS = (1, 2)
"""A plan is written in the lowest that holds it. Format 2 adds fees, standbys and part cores."""

_L = TypeVar("_L", bound=Layout)
# What people look for comes first, the long lists last.
_LEADING = ("algorithm", "currency", "cycle", "cost", "solver", "commitments", "unplaced")


class DocumentError(ValueError):
    """The text is not a plan document that this release can open."""


def dump_plan(plan: Plan) -> str:
    """One line per instance, flow and path, so that two plans can be compared line by line."""
    fields: dict[str, Any] = _adapter(Plan).dump_python([plan], mode="json", by_alias=True)[0]
    header = {"apiVersion": API_VERSION, "kind": "Plan", "format": _format(plan)}
    _drop_defaults(fields)
    members = []
    for name, value in (header | {name: fields[name] for name in _LEADING} | fields).items():
        text = json.dumps(value)
        if isinstance(value, list) and value:
            text = "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"
        members.append(f'  "{name}": {text}')
    return "{\n" + ",\n".join(members) + "\n}\n"


def _format(plan: Plan) -> int:
    sizes = {cores for instance in plan.instances for cores in instance.cores}
    is_newer = plan.cost.fees or any(f.standby for f in plan.flows) or any(c % 1 for c in sizes)
    return 2 if is_newer else 1


def _drop_defaults(fields: dict[str, Any]) -> None:
    """What few plans use is written only where they do."""
    optional = {"standby": fields["flows"], "disturbance": [fields["solver"]]}
    optional["freshDisturbanceCost"] = optional["dualPrices"] = [fields["solver"]]
    sites = list(fields["usage"]["sites"].values())
    optional |= dict.fromkeys(("heldCores", "resources", "machineCores"), sites)
    for name, holders in optional.items():
        for holder in holders:
            if not holder[name]:
                del holder[name]


def load_plan(text: str) -> Plan:
    return _load(text, Plan)


def load_layout(text: str) -> Layout:
    """The whole plan, or only its decisions where another program wrote the document."""
    try:
        return load_plan(text)
    except DocumentError:
        return _load(text, Layout)


def _load(text: str, shape: type[_L]) -> _L:
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise DocumentError(f"not JSON: {error}") from None
    if not isinstance(fields, dict) or fields.get("kind") != "Plan":
        raise DocumentError("not a plan document. `sfcplan plan -o json` writes one")
    if (found := fields.get("format", 1)) not in FORMATS:
        raise DocumentError(
            f"format {found!r} needs a later sfcplan; this one reads up to format {FORMATS[-1]}"
        )
    try:
        loaded: _L = _adapter(shape).validate_python([fields])[0]
    except ValidationError as error:
        first = error.errors()[0]
        raise DocumentError(f"{'.'.join(map(str, first['loc'][1:]))}: {first['msg']}") from None
    return loaded


def _adapter(shape: type) -> TypeAdapter[Any]:
    # Pydantic takes no configuration for a dataclass itself, but does for a list of them.
    config = ConfigDict(alias_generator=to_camel, allow_inf_nan=False)
    return TypeAdapter(list[shape], config=config)  # type: ignore[valid-type]
