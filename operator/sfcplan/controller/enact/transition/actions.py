"""What a step returns: calls about Pods, with sizes in millicores, and rows to write."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from sfcplan.controller.enact.transition.resources import NO_OVERHEAD, Overhead
from sfcplan.controller.enact.transition.state import Pod, StepMemory
from sfcplan.controller.state.steering import Drains, Row


@dataclass(frozen=True, slots=True)
class Create:
    """Start a Pod for an instance."""

    instance: str
    function: str
    site: str
    size: int
    overhead: Overhead = NO_OVERHEAD
    dry_run: bool = False


@dataclass(frozen=True, slots=True)
class Resize:
    """Change a Pod's size in place."""

    pod: Pod
    size: int


@dataclass(frozen=True, slots=True)
class Delete:
    """Remove a Pod."""

    pod: Pod


Action = Create | Resize | Delete


class StuckReason(StrEnum):
    """Why an instance is stuck, as the policy's status names it."""

    CLUSTER_UNREACHABLE = "ClusterUnreachable"
    NO_NETWORK = "NoNetwork"
    NO_ROOM = "NoRoom"
    NO_SITE = "NoSite"
    NO_TEMPLATE = "NoTemplate"
    NOT_RESIZABLE = "NotResizable"
    POD_FAILED = "PodFailed"
    POD_NOT_READY = "PodNotReady"
    REQUEST_REWRITTEN = "RequestRewritten"
    ROLLOUT_HALTED = "RolloutHalted"


class Stuck(NamedTuple):
    """An instance that will not get to its place without help."""

    instance: str
    site: str
    reason: StuckReason
    message: str


@dataclass(frozen=True, kw_only=True)
class Decision:
    """What one step decides. Its rows and actions may be carried out in any order."""

    boundary: datetime
    """When the present interval ends."""
    pods: Mapping[str, Pod]
    """The observed Pods, as they were assessed."""
    rows: Mapping[str, Row]
    """The rows of the steering table that change."""
    draining: Mapping[str, Drains]
    """The chains' lists of drains that change."""
    actions: tuple[Action, ...]
    memory: StepMemory
    wake_at: datetime
    """When to step again, if nothing happens before."""
    late: frozenset[str]
    """Instances that are not yet Ready at the site and size that this interval needs."""
    outdated: frozenset[str]
    """Instances that still have a Pod of an earlier template."""
    stuck: tuple[Stuck, ...]
    stopped_first: tuple[Pod, ...]
    """Pods that this step begins to evict."""
    unmovable: Mapping[str, str]
    """Pods that cannot be moved off a cordoned Node, each with the cause."""
    undersized: tuple[Pod, ...]
    """Pods that carry traffic with fewer cores than it needs, for want of anything better."""
    undeclared: Mapping[str, Overhead]
    """By function, what its Pods hold besides their size, where admission added to the declared."""
    burst: Mapping[str, int]
    """By site, the millicores that Pods are to have above the plan."""
    unplanned: tuple[str, ...]
    """Chains that the plan leaves out, and that keep the Pods they had."""
