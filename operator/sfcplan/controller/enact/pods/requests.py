"""What a function's container asks Kubernetes for: its CPU, and the resources that it declares."""

from collections.abc import Iterator, Mapping

from sfcplan.api.pod import read_quantity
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
        rest = amount - sum(read_quantity(_asked(each).get(name, 0)) for each in _running(spec))
        if rest > 0:
            for kind in ("requests",) if name in _REQUEST_ONLY else ("requests", "limits"):
                added.setdefault(kind, {})[name] = quantity(rest / 1000)
    return added


def _is_schedulable(name: str) -> bool:
    """The API server refuses a Pod that asks for any other, such as `licences`."""
    return name in _REQUEST_ONLY or name.startswith("hugepages-") or "/" in name


def _asked(holder: Object) -> Object:
    resources = holder.get("resources") or {}
    return {**(resources.get("limits") or {}), **(resources.get("requests") or {})}


def _running(spec: Object) -> Iterator[Object]:
    yield from spec["containers"]
    yield from (c for c in spec.get("initContainers") or () if c.get("restartPolicy") == "Always")
