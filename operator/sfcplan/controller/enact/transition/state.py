"""What a step is given: what should be, and what is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import NamedTuple

from sfcplan.common.text import cores_text, quantity
from sfcplan.controller.enact.transition.constraints import Constraints, Taint
from sfcplan.controller.enact.transition.resources import NO_OVERHEAD, Overhead, ResourceVector
from sfcplan.controller.state.bursts import NO_BURSTS, Bursts
from sfcplan.controller.state.steering import HOME, Drains, Path, Row
from sfcplan.model.cycle import Cycle
from sfcplan.model.plan import Layout
from sfcplan.model.units import to_cores

CONNECTING = "not connected yet"
"""Why a cluster is unreachable, for as long as no try has failed."""


@dataclass(frozen=True, slots=True)
class TargetSite:
    """A site as a place for Pods: how much it holds, and where it is."""

    millicores: int
    node: str
    cluster: str = HOME
    declared: bool = True
    """False where the plan has the site and the namespace has lost it."""
    limits: Mapping[str, int] = field(default_factory=dict)
    """Its amount of each named resource. One that is not listed is unlimited."""

    @property
    def capacity(self) -> ResourceVector:
        return ResourceVector((self.millicores, *self.limits.values()))

    def demand(self, size: int, overhead: Overhead = NO_OVERHEAD) -> ResourceVector:
        """What a Pod takes of the capacity. Without an overhead, what a resize by `size` takes."""
        named = [overhead.named.get(name, 0) for name in self.limits] if self.limits else ()
        return ResourceVector((size + overhead.millicores, *named))

    def short_of(self, demand: ResourceVector, free: ResourceVector) -> list[str]:
        """The site's amount of each thing that `demand` lacks, such as "8Gi of memory"."""
        amounts = [f"{cores_text(to_cores(self.millicores))} cores"]
        amounts += (f"{quantity(to_cores(n))} of {name}" for name, n in self.limits.items())
        lacking = zip(amounts, demand, free, strict=True)
        return [amount for amount, wanted, left in lacking if wanted > max(left, 0)]


@dataclass(frozen=True, kw_only=True)
class DesiredState:
    """A plan, with all else that it takes to carry it out."""

    layout: Layout
    cycle: Cycle = field(default_factory=Cycle)
    sites: Mapping[str, TargetSite] = field(default_factory=dict)
    """Every site of the layout, at least."""
    versions: Mapping[tuple[str, str], str] = field(default_factory=dict)
    """By (function, site), a digest of the Pod to run there. Absent without a template."""
    overheads: Mapping[str, Overhead] = field(default_factory=dict)
    """By function, what a new Pod holds besides its size."""
    immovable: frozenset[str] = frozenset()
    """The functions whose Pods hold state that a replacement would lose."""
    lead: timedelta = timedelta()
    drain: timedelta
    drains: Mapping[str, timedelta] = field(default_factory=dict)
    """By function, where it has a drain time of its own."""
    min_ready: timedelta = timedelta()
    networks: Mapping[str, str] = field(default_factory=dict)
    """By function, the network whose addresses are published, if that is not the Pod's own."""
    detour: Callable[[str, str], Path] = lambda *_: ()
    """A path between two nodes, for a hop that the plan does not have."""

    def overhead(self, function: str) -> Overhead:
        return self.overheads.get(function, NO_OVERHEAD)

    def drain_of(self, function: str) -> timedelta:
        return self.drains.get(function, self.drain)

    def is_outdated(self, pod: "Pod") -> bool:
        """Without a template, nothing can be said against a Pod's version."""
        return self.versions.get((pod.function, pod.site), pod.version) != pod.version

    def overhead_of(self, pod: "Pod") -> Overhead:
        return self.declared_overhead_of(pod).at_least(pod.surplus)

    def declared_overhead_of(self, pod: "Pod") -> Overhead:
        """A Pod that would be made the same today counts as its function is declared today."""
        is_current = self.versions.get((pod.function, pod.site)) == pod.version
        return self.overhead(pod.function) if is_current else pod.overhead


class PodPhase(Enum):
    """Where a Pod is in its life."""

    UNREADY = auto()
    READY = auto()
    LEAVING = auto()
    ENDED = auto()


class Uptime(NamedTuple):
    """How steadily a Pod has run."""

    ready_since: datetime | None = None
    unready_since: datetime | None = None
    """None for one that has never been Ready."""
    restarts: int = 0
    restarted_at: datetime | None = None


class Refusal(NamedTuple):
    """A size that a Pod was not given in place, and when it may be asked for again."""

    size: int
    cause: str
    retry_at: datetime
    tries: int = 1
    final: bool = False
    """Only another size is worth asking for."""
    by_node: bool = False
    """Its Node lacks the room, so a new Pod of that size would not fit there either."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Pod:
    """What the step knows of one of our Pods. Sizes are in millicores."""

    name: str
    uid: str = ""
    instance: str
    function: str
    site: str
    cluster: str = HOME
    node: str = ""
    """The Node that it is bound to."""
    labels: Mapping[str, str] = field(default_factory=dict)
    version: str
    phase: PodPhase
    created: datetime
    gone_by: datetime | None = None
    """The end of its grace period, once it is leaving."""
    uptime: Uptime = field(default_factory=Uptime)
    addresses: tuple[str, ...] = ()
    networks: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Its addresses on each network that Multus has attached it to."""
    container: str = ""
    """The one that the size is for."""
    requested: int
    """The size in its spec, unless the kubelet has refused that."""
    reserved: int = 0
    """The size that its Node has set aside, if that is neither the spec's nor the container's."""
    allocated: int
    """The size that its container has."""
    overhead: Overhead = NO_OVERHEAD
    """As its function was declared when it was made."""
    surplus: Overhead = NO_OVERHEAD
    """Its overhead as it is stored, where admission has added to it."""
    requests: Mapping[str, int] = field(default_factory=dict)
    """All that the scheduler reserves for it, with the size `requested`."""
    pod_level_cpu: Mapping[str, int] = field(default_factory=dict)
    constraints: Constraints = field(default_factory=Constraints)
    unschedulable: bool = False
    lacks: frozenset[str] = frozenset()
    """The resources of which the scheduler has found too little."""
    starting: bool = False
    """Its containers have yet to run, and a resize that is sent now may be missed."""
    resizing_since: datetime | None = None
    deferred: bool = False
    infeasible: bool = False
    """Its spec has a size that the kubelet has refused, and that is to be withdrawn."""
    refusal: Refusal | None = None
    resizable: bool = True
    busy: bool = False
    """A call about it is on its way."""
    exited: bool = False
    """It has ended because its containers have, and not by an eviction or a shutdown."""
    evicted: bool = False
    displaced: bool = False
    """It needs a successor: its Node is being emptied, or it has been failing for too long."""
    lost: bool = False
    """Its Node is silent. It holds nothing, although it may still run there."""
    stranded: bool = False
    """The control plane has marked it not Ready, as its Node has gone silent."""
    trouble: str = ""
    """What Kubernetes says of why it is not Ready."""

    @property
    def usable(self) -> int:
        return min(self.requested, self.allocated, self.reserved or self.allocated)

    @property
    def held(self) -> int:
        """The size that counts against its site. The scheduler counts a resize in the same way."""
        return max(self.requested, self.allocated, self.reserved) if self.holds_room else 0

    @property
    def holds_room(self) -> bool:
        return self.phase is not PodPhase.ENDED and not self.lost

    @property
    def ready(self) -> bool:
        return self.phase is PodPhase.READY

    @property
    def leaving(self) -> bool:
        return self.phase is PodPhase.LEAVING

    @property
    def alive(self) -> bool:
        return self.phase in (PodPhase.READY, PodPhase.UNREADY) and not self.lost


@dataclass(frozen=True, slots=True, kw_only=True)
class Node:
    """What the step knows of a Kubernetes Node."""

    labels: Mapping[str, str] = field(default_factory=dict)
    taints: tuple[Taint, ...] = ()
    allocatable: Mapping[str, int] = field(default_factory=dict)
    cordoned_since: datetime | None = None
    """When we first saw that it is to be emptied."""
    lost: bool = False
    """Its kubelet is silent, or says that it cannot run Pods."""

    @property
    def cordoned(self) -> bool:
        return self.cordoned_since is not None


class Admission(NamedTuple):
    """What an API server made of a new Pod, in a dry run or for real."""

    asked: int
    pod: Pod
    fresh_until: datetime

    @property
    def lowered(self) -> bool:
        return self.pod.requested < self.asked


class PodFailure(NamedTuple):
    """Why an instance's last Pod was refused or failed, and when to try again."""

    message: str
    retry_at: datetime


@dataclass(frozen=True, kw_only=True)
class ObservedState:
    """The Pods and the steering table as they are."""

    pods: Mapping[str, Pod]
    """By name, from the clusters that answer."""
    table: Mapping[str, Row]
    """For each chain that exists, the row that was last sent to its status."""
    unconfirmed: frozenset[str] = frozenset()
    """Pods that a chain may point at, as the write of its status has not been answered."""
    draining: Mapping[str, Drains] = field(default_factory=dict)
    """For each chain that has any, the drains that were last sent to its status."""
    still_listed: frozenset[str] = frozenset()
    """Pods that a chain may list as draining, as the write that ends that is unanswered."""
    unreachable: Mapping[str, str] = field(default_factory=dict)
    """Clusters whose Pods are unknown, with the cause."""
    nodes: Mapping[str, Mapping[str, Node]] = field(default_factory=dict)
    """By cluster and name. A cluster whose Nodes we may not read is absent."""
    failures: Mapping[str, PodFailure] = field(default_factory=dict)
    admissions: Mapping[tuple[str, int], Admission] = field(default_factory=dict)
    """By version and size: each dry run that passed, and each Pod that was given another size."""
    bursts: Bursts = NO_BURSTS

    def node_of(self, pod: Pod) -> Node | None:
        nodes = self.nodes.get(pod.cluster)
        return nodes.get(pod.node) if nodes else None


@dataclass(frozen=True)
class StepMemory:
    """What one step tells the next. A crash loses it, and that harms no chain of the plan."""

    released: Mapping[str, datetime] = field(default_factory=dict)
    """Since when no chain has pointed at each Pod that is on its way out."""
    evicting: frozenset[str] = frozenset()
    """Pods that chains must leave although their replacement is not there."""
    holding_devices: Mapping[str, datetime] = field(default_factory=dict)
    """When each Pod is to be stopped whose devices a new Pod waits for."""
    interrupted: Mapping[str, Row] = field(default_factory=dict)
    """The row that a chain outside the plan gets back, if its Pods are soon Ready again."""
