"""The offers of each region that is wanted, or else what the list does have."""

import difflib
from collections.abc import Iterable

from sfcplan.common.reading import InputError
from sfcplan.common.text import listed, quoted
from sfcplan.imports.prices.offers import Catalog, Offer, name_key
from sfcplan.imports.prices.quotes import Wanted
from sfcplan.imports.prices.wording import MOST_NAMED, dated_sku, distinct


def is_called(offer: Offer, region: str) -> bool:
    return name_key(region) in {name_key(offer.region), name_key(offer.location)} - {""}


def by_region(catalog: Catalog, wanted: Wanted) -> list[list[Offer]]:
    if not catalog.offers:
        raise InputError(_what_there_is(catalog))
    skus = {text.casefold() for offer in catalog.offers for text in (offer.sku, dated_sku(offer))}
    for pick in wanted.skus:
        if pick.casefold() not in skus:
            raise InputError(f"--sku {pick}: no price of {catalog.machine} has this SKU")
    currency = (wanted.currency or "").upper()
    regions: dict[tuple[str, str], list[Offer]] = {}
    for offer in catalog.offers:
        if currency in ("", offer.currency.upper()):
            regions.setdefault((offer.provider, offer.region), []).append(offer)
    if not regions:
        currencies = distinct(offer.currency for offer in catalog.offers)
        raise InputError(f"--currency {currency}: {catalog.machine} is priced in {currencies}")
    chosen = [] if wanted.regions else sorted(regions)
    for name in wanted.regions:
        found = [key for key, offers in regions.items() if is_called(offers[0], name)]
        if not found:
            uses = [use for each, use in catalog.other_uses if name_key(each) == name_key(name)]
            priced = _closest(name, (region for _, region in regions))
            only = f", where it is sold only as: {distinct(uses, '; ')}" if uses else ""
            raise InputError(
                f"{catalog.machine} has no {currency or 'plain Linux'} price in the region "
                f"{quoted(name)}{only}. It has one in {priced}"
            )
        chosen += found
    return [regions[key] for key in dict.fromkeys(chosen)]


def _what_there_is(catalog: Catalog) -> str:
    machine = quoted(catalog.machine)
    if catalog.other_uses:
        regions: dict[str, list[str]] = {}
        for region, use in catalog.other_uses:
            regions.setdefault(use, []).append(region)
        uses = (f"{use} (in {listed(sorted(names))})" for use, names in regions.items())
        return (
            f"the list has no price of {machine} with Linux on shared hardware, on demand or "
            f"reserved. It has it only as: {distinct(uses, '; ')}"
        )
    if any(map(catalog.wants, list(catalog.machines))):
        return f"the list names {machine}, but gives no price for it"
    if catalog.machines:
        names = _closest(catalog.machine, catalog.machines)
        return f"the list has no machine {machine}. Its machines include {names}"
    products = distinct(catalog.other_products)
    return "the list has no machine" + (f". It has only: {products}" if products else "")


def _closest(name: str, names: Iterable[str]) -> str:
    def likeness(other: str) -> float:
        return difflib.SequenceMatcher(None, name_key(name), name_key(other)[:60]).ratio()

    return listed(sorted(sorted(set(names)), key=likeness, reverse=True), MOST_NAMED)
