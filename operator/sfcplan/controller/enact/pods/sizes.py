"""A container's CPU as its spec, its Node and its cgroup have it. In a resize the three differ."""

from datetime import datetime
from typing import NamedTuple

from sfcplan.api.pod import read_quantity
from sfcplan.controller.enact.pods import refusals
from sfcplan.controller.enact.transition.state import Pod, Refusal
from sfcplan.controller.kube.resources import Object


class Sizes(NamedTuple):
    """In millicores, with the kubelet's answer if a resize is pending."""

    in_spec: int
    reserved: int
    allocated: int
    answer: Object

    @property
    def infeasible(self) -> bool:
        return self._is_pending("Infeasible")

    @property
    def deferred(self) -> bool:
        return self._is_pending("Deferred")

    @property
    def requested(self) -> int:
        """As the scheduler does, this leaves out a size that is infeasible."""
        return self.reserved if self.infeasible else self.in_spec

    @property
    def settled(self) -> bool:
        return self.requested == self.reserved == self.allocated

    def refusal(self, before: Pod | None, now: datetime) -> Refusal | None:
        if self.infeasible and not (before and before.infeasible):
            return refusals.by_kubelet(self.in_spec, self.answer, now)
        return before.refusal if before else None

    def _is_pending(self, reason: str) -> bool:
        return self.answer.get("reason") == reason and self.in_spec != self.reserved


def read_sizes(container: Object, running: Object, conditions: Object, generation: int) -> Sizes:
    """`running` is the container's status. An answer to an earlier resize is ignored."""
    in_spec = _cpu(container.get("resources", {}).get("requests", {}))
    allocated = _cpu(running.get("resources", {}).get("requests", {})) or in_spec
    reserved = _cpu(running.get("allocatedResources", {})) or allocated
    answer = conditions.get("PodResizePending", {})
    stale = answer.get("observedGeneration", generation) < generation
    return Sizes(
        in_spec, reserved, allocated, {} if stale or answer.get("status") != "True" else answer
    )


def _cpu(amounts: Object) -> int:
    return read_quantity(amounts.get("cpu", 0))
