"""A CloudInfrastructure for each region of a price list, with its sources in comments."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from sfcplan.api import limits
from sfcplan.common.names import resource_name, resource_names
from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted, listed, quantity, quoted
from sfcplan.imports.prices.choice import choose
from sfcplan.imports.prices.offers import Catalog
from sfcplan.imports.prices.quotes import Price, Quote, Wanted
from sfcplan.imports.prices.regions import is_called
from sfcplan.imports.prices.wording import described
from sfcplan.manifests.writing import Commented, OneLine, manifest

_MOST_SITES_DESCRIBED = 10
_NO_DISCOUNT = "reservedPerCoreHour repeats the on-demand price, so the plan commits to nothing"


@dataclass(frozen=True)
class SiteOptions:
    """What a site needs and no price list says."""

    cores: int
    nodes: Mapping[str, str] = field(default_factory=dict)
    """By region."""


def site_manifests(
    catalog: Catalog, source: str, wanted: Wanted, options: SiteOptions, notes: Notes
) -> str:
    """`source` is the file's name."""
    more = f"the file ends with a {catalog.next_page}, so the list has more pages than it holds"
    try:
        quotes = choose(catalog, wanted, notes.warnings)
    except InputError as error:
        others = [*error.others, InputError(more)] if catalog.next_page else error.others
        raise InputError(str(error), others=others) from None
    if len(quotes) > (most := limits.OBJECTS["CloudInfrastructure"]):
        raise InputError(f"the list has more than {most} regions, the limit. Choose with --region")
    _check_nodes(quotes, options)
    names = resource_names([f"{q.first.provider}-{q.first.region}" for q in quotes], "site")
    sites = [_Site(name, quote, options) for name, quote in zip(names, quotes, strict=True)]
    formats = " and ".join(sorted(catalog.formats))
    _describe(sites, formats, catalog, notes)
    notes.warnings += [more] if catalog.next_page else []
    return "---\n".join(site.manifest(f"{source} ({formats})") for site in sites)


class _Site:
    """A region's quote, as whole machines at a node."""

    def __init__(self, name: str, quote: Quote, options: SiteOptions) -> None:
        self.name = name
        self.quote = quote
        nodes = (node for region, node in options.nodes.items() if is_called(quote.first, region))
        self.node = next(nodes, None)
        self.machines = options.cores // quote.vcpus
        self.cores = self.machines * quote.vcpus
        if not self.machines:
            raise InputError(
                f"--cores {options.cores} is less than one {quote.first.machine}, which has "
                f"{quote.vcpus} vCPUs. It is the most cores that a site may rent"
            )
        if max(price.per_core_hour for price in quote.prices) > limits.PRICE:
            raise InputError(f"a core in {quote.first.region} costs more than {limits.PRICE:g}")
        self.warnings = list(quote.doubts)
        if not quote.reserved:
            self.warnings.append(_NO_DISCOUNT)
        elif not quote.on_demand:
            self.warnings.append("with no onDemandPerCoreHour, the commitment covers the peak")
        elif quote.reserved.per_core_hour > quote.on_demand.per_core_hour:
            self.warnings.append("the reserved price is above the on-demand price")
        if self.cores != options.cores:
            self.warnings.append(f"--cores was rounded down to {self.cores}, for whole machines")
        if (currency := quote.first.currency) != "USD":
            self.warnings.append(
                f"prices are in {currency or 'no stated currency'}, and nothing is converted. "
                "The policy's currency and all other prices must match"
            )

    @property
    def machine(self) -> str:
        memory = f" and {self.quote.memory_gib:g} GiB" if self.quote.memory_gib else ""
        return f"{self.quote.first.machine} with {counted(self.quote.vcpus, 'vCPU')}{memory}"

    def manifest(self, source: str) -> str:
        quote, first = self.quote, self.quote.first
        region = resource_name(first.region, "region")
        memory = math.floor((quote.memory_gib or 0) * 1024 * self.machines) * 2**20
        reserved: object = _rounded(quote.reserved or quote.on_demand)
        if not quote.reserved:
            reserved = Commented(reserved, "to fill in: this is the on-demand price")
        spec = {
            "provider": first.provider,
            "node": self.node or Commented(region, "to fill in: a node of your topology"),
            "cores": Commented(self.cores, counted(self.machines, "machine")),
            "resources": OneLine(memory=quantity(memory)) if 0 < memory < 10**18 else None,
            "pricing": {
                "billing": "Committed",
                "reservedPerCoreHour": reserved,
                "onDemandPerCoreHour": _rounded(quote.on_demand),
                "machineCores": quote.vcpus,
            },
        }
        has_parts = first.unit != "machine"
        comments = [
            f"{self.machine} in {first.location or first.region}, for Linux.",
            f"From {source}:",
            *(f"- {described(offer)}" for offer in quote.offers),
            *(f"Check: {warning}." for warning in self.warnings),
            *(["GPUs, local SSDs and sustained-use discounts are left out."] if has_parts else []),
            "To fill in: pricing.egressPerGB, since traffic leaves for free until it is set, and "
            "pricing.committedCores for reservations that you already hold.",
        ]
        labels = {"provider": first.provider, "region": region}
        return manifest("CloudInfrastructure", self.name, spec, labels=labels, comments=comments)


def _check_nodes(quotes: list[Quote], options: SiteOptions) -> None:
    for region, node in options.nodes.items():
        if not any(is_called(quote.first, region) for quote in quotes):
            regions = listed([quote.first.region for quote in quotes], 20)
            raise InputError(f"--node: no site is in {quoted(region)}. They are in {regions}")
        if len(node) > limits.NAME_LENGTH:
            cause = f"{quoted(node)} is longer than {limits.NAME_LENGTH} characters"
            raise InputError(f"--node: {cause}")


def _describe(sites: list[_Site], formats: str, catalog: Catalog, notes: Notes) -> None:
    first = sites[0]
    notes.understood.append(
        f"Read {formats}: {first.machine}, for Linux, in {counted(len(sites), 'region')}"
    )
    notes.understood += map(_summary, sites[:_MOST_SITES_DESCRIBED])
    if len(sites) > _MOST_SITES_DESCRIBED:
        notes.understood.append(f"and {len(sites) - _MOST_SITES_DESCRIBED} more sites")
    if uses := sorted({word for _, use in catalog.other_uses for word in use.split(", ")}):
        notes.understood.append(f"Passed over: {listed(uses, 10)}")
    if unplaced := [site.name for site in sites if not site.node]:
        notes.understood.append(
            f"To fill in: the node of {listed(unplaced)}, or pass --node REGION=NODE"
        )
    notes.understood.append("To fill in: egressPerGB, which is 0 until it is set")
    names: dict[str, list[str]] = {}
    for site in sites:
        for warning in site.warnings:
            names.setdefault(warning, []).append(site.name)
    notes.warnings += (f"{listed(each)}: {warning}" for warning, each in names.items())


def _summary(site: _Site) -> str:
    prices = (f"{_rounded(price)} ({price.term})" for price in site.quote.prices)
    return f"{site.name}: {' and '.join(prices)}, in {site.quote.first.currency} per core and hour"


def _rounded(price: Price | None) -> float | None:
    """To six decimals, and to more where those would hold fewer than five digits."""
    if price is None:
        return None
    return float(f"{price.per_core_hour:{'.6f' if price.per_core_hour >= 0.01 else '.5g'}}")
