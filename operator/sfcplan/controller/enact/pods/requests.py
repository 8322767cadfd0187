"""What a function's container asks Kubernetes for: its CPU, and the resources that it declares."""

from collections.abc import Mapping
from typing import Any

from sfcplan.api.pod import (
    container_requests,
    read_quantity,
    requests_of,
    running_containers,
    total,
)
from sfcplan.common.text import quantity
from sfcplan.controller.kube.resources import Object

# A limit on these would have the container killed for passing a figure from a sizing guide.
_REQUEST_ONLY = ("memory", "ephemeral-storage")


def cpu(size: int) -> Object:
    """A container's resources. A request equal to the limit keeps its QoS class at every size."""
    return {"requests": {"cpu": f"{size}m"}, "limits": {"cpu": f"{size}m"}}


def missing(spec: Object, container: Object, declared: Mapping[str, int]) -> Object:
    """The resources to add to the function's container, for the Pod to hold what is declared."""
    added: Object = {}
    for name, amount in declared.items():
        if not _is_schedulable(name) or name in _asked(container) or name in _asked(spec):
            continue
        others = running_containers(spec)
        rest = amount - sum(read_quantity(_asked(each).get(name, 0)) for each in others)
        if rest > 0:
            for kind in ("requests",) if name in _REQUEST_ONLY else ("requests", "limits"):
                added.setdefault(kind, {})[name] = quantity(rest / 1000)
    return added


def pod_level_cpu(spec: Object) -> dict[str, int]:
    """The Pod's own CPU, by "requests" and "limits", as far as it has any."""
    resources = spec.get("resources") or {}
    given = {kind: (resources.get(kind) or {}).get("cpu") for kind in ("requests", "limits")}
    return {kind: read_quantity(amount) for kind, amount in given.items() if amount is not None}


def fit_pod_level_cpu(spec: Object, planned: int) -> None:
    """Have the Pod ask for what the plan counts. Its limit stays as far above as it was."""
    if not (given := pod_level_cpu(spec)):
        return
    request = max(planned, container_requests(spec)["cpu"])
    limit = given.get("limits", 0)
    fitted = {
        "requests": request,
        "limits": request + limit - given.get("requests", min(limit, request)),
    }
    for kind in given:
        spec["resources"][kind]["cpu"] = f"{fitted[kind]}m"


def beside(spec: Object, container: Object) -> dict[str, int]:
    """All that a running Pod asks for, but for the CPU of the function's container."""
    overhead = {"resources": {"requests": spec.get("overhead")}}
    asked = total(map(requests_of, [*running_containers(spec), overhead]))
    asked["cpu"] = asked.get("cpu", 0) - requests_of(container).get("cpu", 0)
    return {name: amount for name, amount in asked.items() if amount}


def _is_schedulable(name: str) -> bool:
    """The API server refuses a Pod that asks for any other, such as `licences`."""
    return name in _REQUEST_ONLY or name.startswith("hugepages-") or "/" in name


def _asked(holder: Mapping[str, Any]) -> Object:
    resources = holder.get("resources") or {}
    return {**(resources.get("limits") or {}), **(resources.get("requests") or {})}
