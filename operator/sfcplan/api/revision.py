"""PlanRevision: a plan, as the operator stores it."""

from pydantic import ConfigDict

from sfcplan.api.base import Column, Manifest, Model, cel
from sfcplan.api.status import CostStatus


class RevisionSpec(Model):
    """The plan, or one part of it. `sfcplan export` prints it."""

    model_config = ConfigDict(json_schema_extra=cel("self == oldSelf", "a revision is immutable"))

    format: int
    """The version of the layout of the data."""
    part: int
    """Which part this is, from 1. Part 1 has the revision's own name, and is written last."""
    parts: int
    """How many objects the revision takes."""
    data: str
    """This part's share of the gzipped data, in base64."""
    algorithm: str
    """The algorithm that made the plan."""
    cost: CostStatus
    cost_text: str
    """The total, rounded and with its currency, for display."""


class PlanRevision(Manifest):
    """An immutable plan, written by the operator and named after digests of input and plan."""

    plural = "planrevisions"
    columns = (
        Column("Algorithm", "string", ".spec.algorithm"),
        Column("Cost", "string", ".spec.costText"),
        Column("Parts", "integer", ".spec.parts", wide=True),
    )

    spec: RevisionSpec
