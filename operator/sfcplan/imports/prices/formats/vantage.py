"""The entries of Vantage's `instances.json`, for EC2 and for Azure. All its prices are hourly."""

import re
from collections.abc import Iterator
from dataclasses import replace

from sfcplan.imports.prices.entry import Entry
from sfcplan.imports.prices.offers import Catalog, Offer, Upfront

NAME = "Vantage"

_TERM = re.compile(r"yrTerm([13])(Standard|Convertible)\.(no|partial|all)Upfront")
_UPFRONT: dict[str, Upfront] = {"no": "none", "partial": "partial", "all": "all"}


def recognises(entry: Entry) -> bool:
    return entry.has("instance_type") and entry.has("pricing")


def offers(entry: Entry, catalog: Catalog) -> Iterator[Offer]:
    machine = entry.text("instance_type")
    if not catalog.wants(machine):
        return
    provider = "aws" if "." in machine else "azure" if entry.has("ACU") else None
    pricing, locations = entry.child("pricing"), entry.child("regions")
    for region in pricing.fields:
        systems = pricing.child(region)
        if provider is None:
            catalog.pass_over(region, "a machine of neither AWS nor Azure")
            continue
        for system in systems.fields.keys() - {"linux"}:
            catalog.pass_over(region, system)
        linux = systems.child("linux")
        on_demand = Offer(
            provider=provider,
            machine=machine,
            region=region,
            location=locations.text(region),
            sku="",
            price=linux.number("ondemand") or 0,
            # The list names no currency, and takes that of AWS's own list for the region.
            currency="CNY" if region.startswith("cn-") else "USD",
            vcpus=entry.number("vCPU"),
            memory_gib=entry.number("memory"),
        )
        if linux.number("ondemand") is not None:
            yield on_demand
        reserved = linux.child("reserved")
        for name in reserved.fields:
            if (term := _TERM.fullmatch(name)) and (price := reserved.number(name)) is not None:
                yield replace(
                    on_demand,
                    price=price,
                    years=int(term[1]),
                    convertible=term[2] == "Convertible",
                    upfront=_UPFRONT[term[3]] if provider == "aws" else None,
                )
