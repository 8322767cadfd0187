"""What a step is given: what should be, and what is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import NamedTuple

from sfcplan.model.cycle import Cycle
from sfcplan.model.plan import Layout

HOME = ""
"""The cluster that holds the policy. Any other goes by the name of its kubeconfig's Secret."""

Path = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Site:
    cores: int
    node: str
    cluster: str = HOME
    declared: bool = True
    """False where the plan has the site and the namespace has lost it."""


@dataclass(frozen=True, kw_only=True)
class DesiredState:
    """A plan, with all else that it takes to carry it out."""

    layout: Layout
    cycle: Cycle
    sites: Mapping[str, Site]
    """Every site of the layout, at least."""
    versions: Mapping[tuple[str, str], str]
    """By (function, site), a digest of the Pod to run there. Absent without a template."""
    lead: timedelta
    drain: timedelta
    detour: Callable[[str, str], Path]
    """A path between two nodes, for a stop that the plan does not have."""


class Phase(Enum):
    UNREADY = auto()
    READY = auto()
    LEAVING = auto()
    ENDED = auto()


@dataclass(frozen=True, slots=True, kw_only=True)
class Pod:
    name: str
    uid: str = ""
    instance: str
    function: str
    site: str
    cluster: str = HOME
    version: str
    phase: Phase
    created: datetime
    gone_by: datetime | None = None
    """The end of its grace period, once it is leaving."""
    address: str = ""
    container: str = ""
    """The one that the cores are for."""
    asked: float
    """The cores in its spec, which are only a wish."""
    given: float
    """The cores that its container has."""
    resizing_since: datetime | None = None
    deferred: bool = False
    rigid: bool = False
    """It cannot be resized in place."""
    busy: bool = False
    """A call about it is on its way."""
    trouble: str = ""
    """What Kubernetes says of why it is not Ready."""

    @property
    def usable(self) -> float:
        return min(self.asked, self.given)

    @property
    def held(self) -> float:
        """What it takes of its site. The scheduler counts a resize in the same way."""
        return 0 if self.phase is Phase.ENDED else max(self.asked, self.given)

    @property
    def ready(self) -> bool:
        return self.phase is Phase.READY

    @property
    def alive(self) -> bool:
        return self.phase in (Phase.READY, Phase.UNREADY)


class Stop(NamedTuple):
    """A function on a flow's way. `pod` is empty while nothing serves it."""

    instance: str
    function: str
    site: str
    pod: str = ""
    address: str = ""
    cluster: str = HOME


class Route(NamedTuple):
    """One flow of a chain. It has one path more than it has stops."""

    stops: tuple[Stop, ...]
    paths: tuple[Path, ...]


Row = tuple[Route, ...]
"""A chain's line in the steering table. Its flows carry equal shares."""


def pods_in(row: Row) -> set[str]:
    return {stop.pod for route in row for stop in route.stops if stop.pod}


class Setback(NamedTuple):
    """Why an instance's last Pod was refused or failed, and when to try again."""

    message: str
    retry_at: datetime


@dataclass(frozen=True, kw_only=True)
class ObservedState:
    pods: Mapping[str, Pod]
    """By name, from the clusters that answer."""
    table: Mapping[str, Row]
    """For each chain that exists, the row that was last sent to its status."""
    unconfirmed: frozenset[str] = frozenset()
    """Pods that a chain may point at, as the write of its status has not been answered."""
    unreachable: Mapping[str, str] = field(default_factory=dict)
    """Clusters whose Pods are unknown, with the cause."""
    setbacks: Mapping[str, Setback] = field(default_factory=dict)
    dry_run_passed: frozenset[str] = frozenset()
    """Versions whose Pod an API server has accepted in a dry run."""


@dataclass(frozen=True)
class Memory:
    """What one step tells the next. Losing it in a crash makes a drain longer, and no more."""

    released: Mapping[str, datetime] = field(default_factory=dict)
    """Since when no chain has pointed at each Pod that is on its way out."""
    evicting: frozenset[str] = frozenset()
    """Pods that chains must leave although their replacement is not there."""
