"""What is to be planned: sites, functions, the network and the chains with their traffic.

Rates are whole kbit/s and latencies whole nanoseconds, so that no rounding of floats ever adds
or drops a core. Prices are in the problem's currency. A new field is declared with `added`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property

from sfcplan.model.cycle import Cycle
from sfcplan.model.demand import Demand, Forecast, Profile, equal_parts, fewest_flows
from sfcplan.model.digest import added, digest_of
from sfcplan.model.plan import Unplaced
from sfcplan.model.units import GB_PER_GBPS_HOUR, MILLICORES, Amounts, Cores, ceil_div, to_cores


@dataclass(frozen=True, slots=True)
class Site:
    """One provider's cores at one node."""

    name: str
    node: str
    cores: int
    reserved_price: float
    """Per core and hour, as is the on-demand price."""
    on_demand_price: float | None = None
    committed: bool = False
    """Whether reserved cores are paid for in every hour, used or not."""
    committed_cores: int = 0
    egress_per_gb: float = 0.0
    provider: str = ""
    cordoned: bool = False
    machine_cores: int = added(1)
    """Cores are rented in multiples of this."""
    same_provider_egress_per_gb: float | None = added(None)
    resources: Amounts = added(())
    """One that is not listed is unlimited."""

    @property
    def usable_cores(self) -> int:
        return 0 if self.cordoned else self.cores

    @property
    def egress_price(self) -> float:
        """Per Gbit/s and hour, like a link's price."""
        return self.egress_per_gb * GB_PER_GBPS_HOUR

    def egress_price_to(self, other: "Site") -> float:
        if other.name == self.name:
            return 0.0
        special = self.same_provider_egress_per_gb
        if special is None or not self.provider or other.provider != self.provider:
            return self.egress_price
        return special * GB_PER_GBPS_HOUR

    def rented(self, millicores: int) -> int:
        """The cores of the whole machines that hold so much."""
        return ceil_div(millicores, self.machine_cores * MILLICORES) * self.machine_cores


@dataclass(frozen=True, slots=True)
class Fees:
    """A function's licences and metered charges, for each instance."""

    per_instance_hour: float = 0.0
    per_core_hour: float = 0.0
    per_gb: float = 0.0


@dataclass(frozen=True, slots=True)
class Function:
    """A kind of network function, and what one instance of it carries and needs."""

    name: str
    capacity_kbps: int
    cores: int
    deployment_cost: float = 0.0
    step_millicores: int = added(MILLICORES)
    min_millicores: int = added(0)
    """An instance has at least this, and at least one step."""
    overhead_millicores: int = added(0)
    """Held at the site, but no part of an instance's size."""
    resources: Amounts = added(())
    latency_ns: int = added(0)
    movable: bool = added(True)
    allowed_sites: tuple[str, ...] | None = added(None)
    fees: Fees = added(Fees())

    def millicores_needed(self, load_kbps: int) -> int:
        """An instance's size under a load."""
        step = self.step_millicores
        steps = ceil_div(load_kbps * self.cores * MILLICORES, self.capacity_kbps * step)
        return max(steps * step, step, self.min_millicores)

    def cores_needed(self, load_kbps: int) -> Cores:
        return to_cores(self.millicores_needed(load_kbps))


@dataclass(frozen=True, slots=True)
class Node:
    """A point of the network."""

    name: str
    latitude: float | None = None
    longitude: float | None = None


@dataclass(frozen=True, slots=True)
class Link:
    """It carries traffic both ways."""

    between: tuple[str, str]
    length_km: float
    """Where none was given, that of a fibre with its latency."""
    price: float
    """Per Gbit/s and hour."""
    latency_ns: int
    capacity_kbps: int | None = None
    """In each direction; None is unlimited."""


@dataclass(frozen=True, slots=True)
class Chain:
    """Traffic between two nodes that passes through functions in order."""

    name: str
    ingress: str
    egress: str
    functions: tuple[str, ...]
    forecast: str
    scale: Fraction = Fraction(1)
    max_latency_ns: int | None = None
    allowed_sites: tuple[str, ...] | None = None
    """The sites that its selector matches; None where it has no selector."""
    priority: int = 0
    return_forecast: str | None = added(None)
    return_scale: Fraction = added(Fraction(1))
    tenant: str | None = added(None)
    standby: bool = added(False)

    @property
    def forecasts(self) -> tuple[str, ...]:
        return (self.forecast, self.return_forecast) if self.return_forecast else (self.forecast,)


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Every name that a site, link or chain mentions is present."""

    sites: Mapping[str, Site]
    functions: Mapping[str, Function]
    nodes: Mapping[str, Node]
    links: tuple[Link, ...]
    forecasts: Mapping[str, Forecast]
    chains: Mapping[str, Chain]
    cycle: Cycle = field(default_factory=Cycle)
    currency: str = "USD"
    rejected: tuple[Unplaced, ...] = ()
    """Chains whose declaration is at fault. They are not in `chains`; plans list them."""

    def __post_init__(self) -> None:
        # One order for equal inputs, so that neither plan nor digest depends on how they came.
        for name in ("sites", "functions", "nodes", "forecasts", "chains"):
            object.__setattr__(self, name, dict(sorted(getattr(self, name).items())))
        links = (replace(link, between=_in_order(*link.between)) for link in self.links)
        object.__setattr__(self, "links", tuple(sorted(links, key=lambda link: link.between)))
        object.__setattr__(self, "rejected", tuple(sorted(self.rejected)))

    @cached_property
    def demands(self) -> Mapping[str, Demand]:
        """By chain."""
        return self.demands_between(equal_parts(self.cycle.intervals))

    def demands_between(
        self, edges: Sequence[Fraction], split_as: Mapping[str, Demand] | None = None
    ) -> dict[str, Demand]:
        """Over any stretches of the cycle, and if asked with the flow counts of other demands."""
        silence = Profile(*[[Fraction(0)] * (len(edges) - 1)] * 2)
        profile = cache(lambda name: self.forecasts[name].between(edges) if name else silence)
        scaled = cache(lambda name, scale: profile(name).scaled(scale))
        smallest = cache(lambda names: min(self.functions[name].capacity_kbps for name in names))
        known: dict[tuple[object, ...], Demand] = {}
        demands = {}
        for name, chain in self.chains.items():
            ways = (chain.forecast, chain.scale), (chain.return_forecast, chain.return_scale)
            capacity, flows = smallest(chain.functions), split_as[name].flows if split_as else 0
            if (demand := known.get((ways, capacity, flows))) is None:
                out, back = (scaled(*way) for way in ways)
                count = flows or fewest_flows(out[0], back[0], capacity)
                demand = known[ways, capacity, flows] = Demand.split(count, out, back)
            demands[name] = demand
        return demands

    def processing_ns(self, chain: Chain) -> int:
        """The time that a flow spends in its functions."""
        return sum(self.functions[name].latency_ns for name in chain.functions)

    @cached_property
    def arcs(self) -> Mapping[tuple[str, str], Link]:
        """Each link under both of its directions."""
        return {ends: link for link in self.links for ends in (link.between, link.between[::-1])}

    @cached_property
    def digest(self) -> str:
        """Equal for equal problems, in any process and any release."""
        named = self.sites, self.functions, self.forecasts, self.chains
        return digest_of(self, (pair for kind in named for pair in kind.items()))

    def with_intervals(self, intervals: int) -> "Problem":
        return replace(self, cycle=replace(self.cycle, intervals=intervals))

    def keeping_free(self, percent: int) -> "Problem":
        """Each site without as many whole machines as fit in that share of its cores."""
        sites = {}
        for name, site in self.sites.items():
            machines = site.cores // site.machine_cores * percent // 100
            sites[name] = replace(site, cores=site.cores - machines * site.machine_cores)
        return replace(self, sites=sites)


def _in_order(one: str, other: str) -> tuple[str, str]:
    return (one, other) if one <= other else (other, one)
