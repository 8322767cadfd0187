"""PlanRevision: a plan, as the operator stores it."""

from pydantic import ConfigDict

from sfcplan.api.base import Column, Manifest, Model, cel
from sfcplan.api.status import CostStatus


class RevisionSpec(Model):
    """The plan, or one part of a large one."""

    model_config = ConfigDict(json_schema_extra=cel("self == oldSelf", "a revision is immutable"))

    format: int
    """The version of the layout of `data`."""
    part: int
    """Which part of the revision this object is, from 1. Part 1 has the revision's own name, and
    the others are named `NAME.part-2` and so on."""
    parts: int
    """How many objects the revision is stored in. A large plan takes several."""
    data: str
    """This part of the plan and of the specs that it was made from, gzipped and in base64. `sfcplan
    export` prints the plan."""
    algorithm: str
    """The algorithm that made the plan."""
    cost: CostStatus
    """What the plan costs for one cycle, at the prices that it was made with."""
    cost_text: str
    """The total cost, rounded and with its currency, as `kubectl get` shows it."""


class PlanRevision(Manifest):
    """A plan as the operator stores it. Only the operator writes one, and it never changes."""

    plural = "planrevisions"
    columns = (
        Column("Algorithm", "string", ".spec.algorithm"),
        Column("Cost", "string", ".spec.costText"),
        Column("Parts", "integer", ".spec.parts", wide=True),
    )

    spec: RevisionSpec
