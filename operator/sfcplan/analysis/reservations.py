"""What a plan reserves and what it buys on demand, at each site and from each provider."""

from dataclasses import dataclass
from operator import sub

from sfcplan.model.cycle import Cycle
from sfcplan.model.plan import Plan, SiteUsage


@dataclass(frozen=True, slots=True)
class SiteRental:
    """The cores rented at one site."""

    name: str
    usage: SiteUsage
    commitment: int | None
    """None where cores are reserved interval by interval."""
    cycle: Cycle

    @property
    def in_use(self) -> bool:
        return any((*self.usage.cores, *self.usage.rent))

    @property
    def reserved(self) -> tuple[int, ...]:
        """Per interval. A commitment is paid for whether or not it is in use."""
        cores = self.usage.cores
        return cores if self.commitment is None else (self.commitment,) * len(cores)

    @property
    def reserved_in_use(self) -> list[int]:
        return list(map(min, self.usage.cores, self.reserved))

    @property
    def on_demand(self) -> list[int]:
        return list(map(sub, self.usage.cores, self.reserved_in_use))

    @property
    def commitment_used(self) -> float | None:
        return sum(self.reserved_in_use) / sum(self.reserved) if self.commitment else None

    @property
    def on_demand_hours_per_month(self) -> float:
        return sum(self.on_demand) * self.cycle.interval_hours * self.cycle.per_month

    @property
    def rent_per_month(self) -> float:
        return sum(self.usage.rent) * self.cycle.per_month


@dataclass(frozen=True, slots=True)
class ProviderRental:
    """The sites of one provider."""

    name: str
    sites: list[SiteRental]

    @property
    def rent_per_month(self) -> float:
        return sum(site.rent_per_month for site in self.sites)

    @property
    def commitment(self) -> int:
        return sum(site.commitment or 0 for site in self.sites)


def rentals_by_provider(plan: Plan) -> list[ProviderRental]:
    """The dearest first, among providers as among the sites of each."""
    sites: dict[str, list[SiteRental]] = {}
    for name, usage in sorted(plan.usage.sites.items(), key=lambda s: (-sum(s[1].rent), s[0])):
        rental = SiteRental(name, usage, plan.commitments.get(name), plan.cycle)
        sites.setdefault(usage.provider, []).append(rental)
    providers = (ProviderRental(name, sites[name]) for name in sorted(sites))
    return sorted(providers, key=lambda provider: -provider.rent_per_month)


def total_cores(plan: Plan) -> list[int]:
    """At all sites together, per interval."""
    sites = plan.usage.sites.values()
    return [sum(site.cores[t] for site in sites) for t in range(plan.cycle.intervals)]
