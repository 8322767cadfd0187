"""A plan: what was decided, what it uses and what it costs.

The fields mirror the plan document. Tuples "per interval" have one entry for each interval of
the cycle, and costs are per cycle unless they say otherwise.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from sfcplan.model.cycle import Cycle
from sfcplan.model.settings import Algorithm, Effort
from sfcplan.model.units import Cores

COMPONENTS = ("cores", "bandwidth", "deployment", "fees")
"""The parts of a cost."""


@dataclass(frozen=True, slots=True)
class Instance:
    """One running copy of a function, with its site and size per interval."""

    name: str
    function: str
    sites: tuple[str, ...]
    cores: tuple[Cores, ...]
    """Without its function's overhead."""


@dataclass(frozen=True, slots=True)
class Flow:
    """A chain, or an equal share of one, with the instances that it passes through."""

    chain: str
    instances: tuple[str, ...]
    routes: tuple[tuple[int, ...], ...]
    """Per interval, one index into the plan's paths for each hop from ingress to egress."""
    standby: bool = False
    """A chain's n-th standby flow is the twin of its n-th working flow."""


class FlowKey(NamedTuple):
    """What identifies a flow from one plan to the next."""

    chain: str
    standby: bool
    number: int


@dataclass(frozen=True, slots=True, order=True)
class Unplaced:
    """A chain that the plan leaves out."""

    chain: str
    reason: str


@dataclass(frozen=True, slots=True)
class Move:
    """An instance's planned change of site."""

    interval: int
    """The interval at whose start the instance moves."""
    instance: Instance
    source: str
    target: str


@dataclass(frozen=True, kw_only=True)
class Layout:
    """The decisions of a plan, before they are checked and priced."""

    commitments: dict[str, int] = field(default_factory=dict)
    instances: tuple[Instance, ...]
    flows: tuple[Flow, ...]
    paths: tuple[tuple[str, ...], ...]
    unplaced: tuple[Unplaced, ...] = ()

    def flows_by_key(self) -> dict[FlowKey, Flow]:
        """In the order of `flows`."""
        seen: Counter[tuple[str, bool]] = Counter()
        keyed = {}
        for flow in self.flows:
            keyed[FlowKey(flow.chain, flow.standby, seen[flow.chain, flow.standby])] = flow
            seen[flow.chain, flow.standby] += 1
        return keyed

    def moves(self) -> Iterator[Move]:
        for instance in self.instances:
            for interval, site in enumerate(instance.sites):
                if site != instance.sites[interval - 1]:
                    yield Move(interval, instance, instance.sites[interval - 1], site)


@dataclass(frozen=True, slots=True)
class Cost:
    """The cost of one cycle: the total, and its `COMPONENTS`."""

    total: float
    cores: float
    bandwidth: float
    deployment: float
    lower_bound: float = 0.0
    """No valid plan of the placed chains costs less."""
    fees: float = 0.0

    @staticmethod
    def of(cores: float, bandwidth: float, deployment: float, fees: float) -> "Cost":
        return Cost(cores + bandwidth + deployment + fees, cores, bandwidth, deployment, fees=fees)

    @property
    def gap(self) -> float | None:
        """At most this share above the best possible; None where the bound says nothing."""
        if self.lower_bound > 0:
            return max(0.0, self.total / self.lower_bound - 1)
        return None if self.total > 0 else 0.0


@dataclass(frozen=True, slots=True)
class IntervalCost:
    """What one interval costs. Moves count in the interval at whose start they happen."""

    cores: float
    bandwidth: float
    deployment: float
    fees: float = 0.0


@dataclass(frozen=True, slots=True)
class ResourceUsage:
    """A named resource that a site limits, in that resource's own unit, such as bytes."""

    limit: int | float
    held: tuple[int | float, ...]


@dataclass(frozen=True, slots=True)
class SiteUsage:
    """What is rented at a site, per interval."""

    provider: str
    node: str
    capacity: int
    cores: tuple[int, ...]
    """Rented, in whole machines."""
    rent: tuple[float, ...]
    held_cores: tuple[Cores, ...] | None = None
    """What instances hold of those, overhead included. None where that is all of them."""
    resources: dict[str, ResourceUsage] = field(default_factory=dict)
    machine_cores: int | None = None
    """None where cores are rented one by one."""

    @property
    def held(self) -> tuple[Cores, ...]:
        return self.held_cores or self.cores


@dataclass(frozen=True, slots=True)
class LinkUsage:
    """One direction of a link."""

    source: str
    target: str
    capacity_kbps: int | None
    load_kbps: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Usage:
    """What the plan takes of each site and link, and where its cost arises."""

    intervals: tuple[IntervalCost, ...]
    sites: dict[str, SiteUsage]
    links: tuple[LinkUsage, ...]
    chains: dict[str, float]
    """Each chain's bandwidth, and its share by load of its instances' rent, moves and fees."""


@dataclass(frozen=True, slots=True)
class Disturbance:
    """What a replan interrupts: instances that move or lose a flow, and the flows through them."""

    instances: int
    flows: int
    cost: float
    """The deployment costs of those instances. It is paid once, and is no part of a cycle's."""


@dataclass(frozen=True, slots=True)
class SolverNotes:
    """How the plan came about."""

    effort: Effort = Effort.NORMAL
    seed: int = 0
    cut_short: bool = False
    """The time limit ended the work, so another run may give another plan."""
    proven: bool | None = None
    """Exact only: whether no plan on its instance graph is cheaper."""
    graph_bound: float | None = None
    """Exact only: no plan on its instance graph costs less."""
    repaired: bool = False
    """The plan is an earlier one, mended."""
    fresh_gap: float | None = None
    """Search only: the gap to the bound of the last plan made from scratch."""
    fresh_disturbance_cost: float | None = None
    """Search only: what that plan would have cost to change to, if it was turned down."""
    disturbance: Disturbance | None = None
    """Of changing to this plan, if it was made from an earlier one."""
    dual_prices: dict[str, tuple[float, ...]] | None = None
    """Search only: by site and interval, the prices per core and hour that prove the bound."""


@dataclass(frozen=True, kw_only=True)
class Plan(Layout):
    """A checked and priced layout. It can be carried out and shown without its problem."""

    algorithm: Algorithm
    cost: Cost
    currency: str
    cycle: Cycle
    solver: SolverNotes
    usage: Usage
