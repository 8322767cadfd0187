"""Sites' outages as the policy's status holds them. Enact writes them, and planning reads them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from sfcplan.controller.kube.resources import Object
from sfcplan.controller.state.clock import timestamp


@dataclass(frozen=True, slots=True)
class Outage:
    """A site that is down, or that is lost and has not been up again for long enough."""

    reason: str
    message: str
    since: datetime
    up_since: datetime | None = None
    lost: bool = False
    """It has been down for so long that plans go around it."""


def read_outages(status: Object) -> dict[str, Outage]:
    """By site."""
    return {
        each["site"]: Outage(
            each["reason"],
            each["message"],
            datetime.fromisoformat(each["since"]),
            datetime.fromisoformat(each["upSince"]) if "upSince" in each else None,
            each.get("lost", False),
        )
        for each in status.get("outages", ())
    }


def write_outages(outages: Mapping[str, Outage]) -> Object:
    """The field of the status."""
    entries = [
        {"site": site, "reason": each.reason, "message": each.message}
        | {"since": timestamp(each.since)}
        | ({"upSince": timestamp(each.up_since)} if each.up_since else {})
        | ({"lost": True} if each.lost else {})
        for site, each in sorted(outages.items())
    ]
    return {"outages": entries or None}
