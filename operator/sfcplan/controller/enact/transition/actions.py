"""What a step decides."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from sfcplan.controller.enact.transition.state import Memory, Pod, Row


@dataclass(frozen=True, slots=True)
class Create:
    instance: str
    function: str
    site: str
    cores: float
    dry_run: bool = False


@dataclass(frozen=True, slots=True)
class Resize:
    pod: Pod
    cores: float


@dataclass(frozen=True, slots=True)
class Delete:
    pod: Pod


Action = Create | Resize | Delete


class Cause(StrEnum):
    CLUSTER_UNREACHABLE = "ClusterUnreachable"
    NO_ROOM = "NoRoom"
    NO_SITE = "NoSite"
    NO_TEMPLATE = "NoTemplate"
    POD_FAILED = "PodFailed"
    POD_NOT_READY = "PodNotReady"


class Stuck(NamedTuple):
    """An instance that will not get to its place without help."""

    instance: str
    site: str
    cause: Cause
    message: str


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The rows may be written and the actions taken all at once, in any order."""

    interval: int
    boundary: datetime
    """When the interval ends."""
    rows: Mapping[str, Row]
    """The rows of the steering table that change."""
    actions: tuple[Action, ...]
    memory: Memory
    wake_at: datetime
    """When to step again, if nothing happens before."""
    late: frozenset[str]
    """Instances that are not yet Ready at the site and size that this interval needs."""
    stuck: tuple[Stuck, ...]
    stopped_first: tuple[Pod, ...]
    """Pods that this step has evicting."""
    undersized: tuple[Pod, ...]
    """Pods that carry traffic with fewer cores than it needs, for want of anything better."""
    unplanned: tuple[str, ...]
    """Chains that the plan leaves out, and that keep the Pods they had."""
