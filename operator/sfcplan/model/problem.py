"""What is to be planned: sites, functions, the network and the chains with their traffic.

Rates are whole kbit/s and latencies whole nanoseconds, so that no rounding of floats ever adds
or drops a core. Prices are in the problem's currency.
"""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from sfcplan.model.cycle import Cycle
from sfcplan.model.plan import Unplaced

MILLICORES = 1000
KBPS_PER_GBPS = 1_000_000
GB_PER_GBPS_HOUR = 450


def ceil_div(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


@dataclass(frozen=True, slots=True)
class Site:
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

    @property
    def usable_cores(self) -> int:
        return 0 if self.cordoned else self.cores

    @property
    def egress_price(self) -> float:
        """Per Gbit/s and hour, like a link's price."""
        return self.egress_per_gb * GB_PER_GBPS_HOUR


@dataclass(frozen=True, slots=True)
class Function:
    name: str
    capacity_kbps: int
    cores: int
    deployment_cost: float = 0.0

    def cores_needed(self, load_kbps: int) -> int:
        """Whole cores for a load. An idle instance still holds one."""
        return max(1, ceil_div(load_kbps * self.cores, self.capacity_kbps))


@dataclass(frozen=True, slots=True)
class Node:
    name: str
    latitude: float | None = None
    longitude: float | None = None


@dataclass(frozen=True, slots=True)
class Link:
    between: tuple[str, str]
    length_km: float
    price: float
    """Per Gbit/s and hour."""
    latency_ns: int
    capacity_kbps: int | None = None
    """In each direction; None is unlimited."""


@dataclass(frozen=True, slots=True)
class Forecast:
    """Peaks that, repeated `repeats` times, cover the cycle evenly."""

    peaks_kbps: tuple[Fraction, ...]
    repeats: int = 1

    def per_interval(self, intervals: int) -> list[Fraction]:
        """The largest peak that overlaps each interval."""
        count = len(self.peaks_kbps)
        slots = count * self.repeats
        largest = []
        for interval in range(intervals):
            first = interval * slots // intervals
            last = min(ceil_div((interval + 1) * slots, intervals), first + count)
            largest.append(max(self.peaks_kbps[slot % count] for slot in range(first, last)))
        return largest


@dataclass(frozen=True, slots=True)
class Chain:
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


@dataclass(frozen=True, slots=True)
class Demand:
    """A chain's traffic, split into equal flows that each fit one instance of every function."""

    flows: int
    rates_kbps: tuple[int, ...]
    """Of one flow, per interval."""

    @staticmethod
    def split(rates_kbps: Sequence[int], capacity_kbps: int) -> "Demand":
        flows = max(1, ceil_div(max(rates_kbps), capacity_kbps))
        return Demand(flows, tuple(ceil_div(rate, flows) for rate in rates_kbps))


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
        peaks: dict[str, list[Fraction]] = {}
        known: dict[tuple[str, Fraction, int], Demand] = {}
        demands = {}
        for name, chain in self.chains.items():
            capacity = min(self.functions[function].capacity_kbps for function in chain.functions)
            key = chain.forecast, chain.scale, capacity
            if key not in known:
                if chain.forecast not in peaks:
                    forecast = self.forecasts[chain.forecast]
                    peaks[chain.forecast] = forecast.per_interval(self.cycle.intervals)
                rates = [math.ceil(peak * chain.scale) for peak in peaks[chain.forecast]]
                known[key] = Demand.split(rates, capacity)
            demands[name] = known[key]
        return demands

    @cached_property
    def arcs(self) -> Mapping[tuple[str, str], Link]:
        """Each link under both of its directions."""
        return {ends: link for link in self.links for ends in (link.between, link.between[::-1])}

    @cached_property
    def digest(self) -> str:
        """Equal for equal problems, in any process."""
        return hashlib.sha256(repr(self).encode()).hexdigest()

    def with_intervals(self, intervals: int) -> "Problem":
        return replace(self, cycle=replace(self.cycle, intervals=intervals))


def _in_order(one: str, other: str) -> tuple[str, str]:
    return (one, other) if one <= other else (other, one)
