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
    def machines(self) -> list[int]:
        """Per interval. Empty where cores are rented one by one."""
        size = self.usage.machine_cores
        return [cores // size for cores in self.usage.cores] if size else []

    @property
    def held_share(self) -> float | None:
        """Of the cores rented through the cycle, the share that instances hold."""
        return sum(self.usage.held) / rented if (rented := sum(self.usage.cores)) else None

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


def site_rentals(plan: Plan) -> list[SiteRental]:
    return [
        SiteRental(name, usage, plan.commitments.get(name), plan.cycle)
        for name, usage in plan.usage.sites.items()
    ]


def rentals_by_provider(plan: Plan) -> list[ProviderRental]:
    """The dearest first, among providers as among the sites of each."""
    sites: dict[str, list[SiteRental]] = {}
    for rental in sorted(site_rentals(plan), key=lambda site: (-sum(site.usage.rent), site.name)):
        sites.setdefault(rental.usage.provider, []).append(rental)
    providers = (ProviderRental(name, sites[name]) for name in sorted(sites))
    return sorted(providers, key=lambda provider: -provider.rent_per_month)


def total_cores(plan: Plan) -> list[int]:
    """At all sites together, per interval."""
    sites = plan.usage.sites.values()
    return [sum(site.cores[t] for site in sites) for t in range(plan.cycle.intervals)]


def rents_idle_cores(plan: Plan) -> bool:
    """Whether some site rents more than its instances hold, as it sells only whole ones."""
    return any(site.held_cores for site in plan.usage.sites.values())


def rents_machines(plan: Plan) -> bool:
    return any(site.machine_cores for site in plan.usage.sites.values())


def held_resources(plan: Plan) -> list[str]:
    """Those that instances hold at a site which limits them."""
    sites = plan.usage.sites.values()
    return sorted({name for site in sites for name, use in site.resources.items() if any(use.held)})
