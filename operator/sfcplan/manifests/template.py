"""Compares what a function's Pod template asks for with what the function declares.

Plans count only what is declared. A Pod that asks for more may stay Pending at a site that the
plan takes to have room.
"""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, ValidationError

from sfcplan.api.base import Model
from sfcplan.api.function import FunctionSpec
from sfcplan.api.pod import DEFAULT_CONTAINER, pod_requests, read_quantity
from sfcplan.api.quantity import amounts
from sfcplan.common.text import cores_text, quantity
from sfcplan.manifests.faults import FieldPath
from sfcplan.model.units import to_cores, to_millicores

_TEMPLATE = ("spec", "template")
_Amounts = dict[str, Annotated[int, BeforeValidator(read_quantity)]]


class _Part(Model):
    model_config = ConfigDict(extra="ignore")


class _Requirements(_Part):
    requests: _Amounts = Field(default_factory=dict)
    limits: _Amounts = Field(default_factory=dict)


class _Container(_Part):
    name: str
    resources: _Requirements = Field(default_factory=_Requirements)
    restart_policy: str | None = None


class _PodSpec(_Part):
    containers: list[_Container] = Field(min_length=1)
    init_containers: list[_Container] = Field(default_factory=list)
    resources: _Requirements = Field(default_factory=_Requirements)
    overhead: _Amounts = Field(default_factory=dict)


class _Metadata(_Part):
    annotations: dict[str, object] = Field(default_factory=dict)


class _Template(_Part):
    metadata: _Metadata = Field(default_factory=_Metadata)
    spec: _PodSpec


def undeclared_requests(function: FunctionSpec) -> Iterator[tuple[FieldPath, str]]:
    """The place and cause of each excess, or of what keeps the template from being read."""
    if function.template is None:
        return
    try:
        template = _Template.model_validate(function.template)
    except ValidationError as error:
        first = error.errors()[0]
        cause = first.get("ctx", {}).get("error") or first["msg"].lower()
        yield (*_TEMPLATE, *first["loc"]), f"{cause}, so the Pod's requests cannot be checked"
        return

    # Enact sets the CPU of the function's container. An init container exceeds its least by most.
    size = to_millicores(function.min_cores or function.core_step)
    asked = _pod_requests(function.template["spec"], template, size)
    if (beside := asked.pop("cpu") - size) > to_millicores(function.overhead_cores):
        extra = cores_text(to_cores(beside))
        yield (
            _TEMPLATE,
            f"the Pod asks for {extra} CPU beside the function's own, and overheadCores is "
            f"{cores_text(function.overhead_cores)}. Set overheadCores to {extra}",
        )
    declared = dict(amounts(function.resources))
    for name, amount in sorted(asked.items()):
        if amount > declared.get(name, 0):
            needed = quantity(to_cores(amount))
            yield (
                _TEMPLATE,
                f"the Pod asks for {needed} of {name}, and spec.resources declares "
                f"{function.resources.get(name, 'none')}. Declare {name}: {needed}",
            )


def _pod_requests(spec: dict[str, Any], template: _Template, size: int) -> dict[str, int]:
    """With `size` millicores in the function's container. Enact fits the Pod's own CPU to that."""
    named = template.metadata.annotations.get(DEFAULT_CONTAINER)
    own = next(
        (each for each in spec["containers"] if each["name"] == named), spec["containers"][0]
    )
    sized = _without_cpu(own)
    sized["resources"].setdefault("requests", {})["cpu"] = f"{size}m"
    containers = [sized if each is own else each for each in spec["containers"]]
    return pod_requests(_without_cpu(spec) | {"containers": containers})


def _without_cpu(holder: dict[str, Any]) -> dict[str, Any]:
    given = holder.get("resources", {})
    resources = {
        kind: {name: amount for name, amount in given[kind].items() if name != "cpu"}
        for kind in given.keys() & {"requests", "limits"}
    }
    return holder | {"resources": resources}
