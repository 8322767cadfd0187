"""Picks each region's prices among the offers, and names whatever leaves them in doubt."""

from collections.abc import Callable
from typing import get_args

from sfcplan.common.reading import InputError, raise_all
from sfcplan.common.text import listed
from sfcplan.imports.prices.offers import Catalog, Offer, Unit, Upfront
from sfcplan.imports.prices.quotes import Price, Quote, Wanted
from sfcplan.imports.prices.regions import by_region
from sfcplan.imports.prices.wording import dated_sku, described, distinct, origin, term_text


class _NoPriceError(InputError):
    """A region has offers, and none of them can be used."""


def choose(catalog: Catalog, wanted: Wanted, warnings: list[str]) -> list[Quote]:
    quotes, unpriced, faults = [], [], []
    for offers in by_region(catalog, wanted):
        try:
            quotes.append(_Region(offers, wanted).quote())
        except _NoPriceError as error:
            unpriced.append(error)
        except InputError as error:
            faults.append(error)
    if wanted.regions or not (quotes or faults):
        faults += unpriced
    raise_all(list({str(fault): fault for fault in faults}.values()))
    _check_one_currency(quotes)
    warnings += (f"left out: {error}" for error in unpriced)
    return quotes


class _Region:
    """The choice among one region's offers."""

    def __init__(self, offers: list[Offer], wanted: Wanted) -> None:
        self._offers = offers
        self._wanted = wanted
        self._name = f"{offers[0].machine} in {offers[0].region}"
        self._doubts: list[str] = []

    def quote(self) -> Quote:
        wanted = self._wanted
        on_demand = self._parts([o for o in self._offers if not o.years], term_text(0))
        term = term_text(wanted.years, wanted.upfront, wanted.convertible)
        reserved = self._parts(self._reservations(), term)
        if not reserved:
            terms = (term_text(o.years, o.upfront, o.convertible) for o in self._offers if o.years)
            others = distinct((each for each in terms if each != term), "; ")
            choice = f". With --term, --upfront or --convertible it has: {others}" if others else ""
            self._doubts.append(f"the list has no reserved price for {term}{choice}")
        if not on_demand:
            self._doubts.append("the list has no on-demand price")
        used = on_demand + reserved
        if not used:
            raise _NoPriceError(f"{self._name} has no price: {'; '.join(self._doubts)}")
        if len({offer.currency for offer in used}) > 1:
            prices = "; ".join(map(described, used))
            raise InputError(
                f"{self._name} is priced in several currencies: {prices}. "
                "Fetch the list in one currency, or choose one with --currency"
            )
        self._doubts += (f"{described(offer)} has ended" for offer in used if offer.ended)
        vcpus, memory = self._size(used[0])
        amounts = {"machine": 1, "vCPU": vcpus, "GiB": memory or 0}

        def price(parts: list[Offer]) -> Price | None:
            total = sum(part.price * amounts[part.unit] for part in parts)
            return Price(total / vcpus, parts) if parts else None

        return Quote(price(on_demand), price(reserved), vcpus, memory, self._doubts)

    def _reservations(self) -> list[Offer]:
        wanted = self._wanted
        offers = [
            offer
            for offer in self._offers
            if (offer.years, offer.convertible) == (wanted.years, wanted.convertible)
        ]
        offered = {offer.upfront for offer in offers if offer.price}
        least = next((each for each in get_args(Upfront) if each in offered), None)
        payments = (wanted.upfront or least, None)
        # A price of 0 stays, so that it is named even where another payment takes its place.
        return [offer for offer in offers if offer.upfront in payments or not offer.price]

    def _parts(self, offers: list[Offer], term: str) -> list[Offer]:
        """The offers that make up a machine's price on one term, or none."""
        self._doubts += dict.fromkeys(
            f"a price of 0 was not used ({origin(offer)})" for offer in offers if not offer.price
        )
        offers = [offer for offer in offers if offer.price]
        offered = {offer.unit for offer in offers}
        units: list[Unit] = ["machine"] if "machine" in offered else ["vCPU", "GiB"]
        if offered.issuperset(units):
            return [self._one([o for o in offers if o.unit == unit]) for unit in units]
        if offered:
            lacking = "memory" if "vCPU" in offered else "cores"
            self._doubts.append(f"the SKU of its {lacking} ({term}) is missing")
        return []

    def _one(self, offers: list[Offer]) -> Offer:
        picks = {pick.casefold() for pick in self._wanted.skus}
        offers = _preferring(offers, lambda offer: dated_sku(offer).casefold() in picks)
        offers = _preferring(offers, lambda offer: offer.sku.casefold() in picks)
        offers = _preferring(offers, lambda offer: not offer.ended)
        rivals = list({(offer.price, offer.currency): offer for offer in offers}.values())
        if len(rivals) == 1:
            return rivals[0]
        rows = distinct(map(described, rivals), "; ")
        raise InputError(
            f"{self._name} has {len(rivals)} prices that could be meant: {rows}. "
            + _way_to_settle(rivals)
        )

    def _size(self, offer: Offer) -> tuple[int, float | None]:
        vcpus = self._wanted.vcpus or offer.vcpus
        memory = self._wanted.memory_gib or offer.memory_gib
        lacking = [] if vcpus and vcpus == int(vcpus) else ["--vcpus N"]
        lacking += ["--memory SIZE"] if offer.unit != "machine" and not memory else []
        if lacking or not vcpus:
            raise InputError(
                f"the list does not give the size of {offer.machine}. "
                f"Pass {' and '.join(lacking)}, for one machine"
            )
        if offer.vcpus and offer.vcpus != vcpus:
            self._doubts.append(f"--vcpus says {vcpus}, and the list says {offer.vcpus:g}")
        return int(vcpus), memory


def _check_one_currency(quotes: list[Quote]) -> None:
    regions: dict[str, list[str]] = {}
    for quote in quotes:
        regions.setdefault(quote.first.currency, []).append(quote.first.region)
    if len(regions) > 1:
        each = "; ".join(f"{currency} in {listed(names)}" for currency, names in regions.items())
        raise InputError(
            f"the prices are in several currencies, and a plan has one: {each}. "
            "Choose with --currency or --region"
        )


def _way_to_settle(rivals: list[Offer]) -> str:
    for options in (
        {f"--currency {offer.currency}" for offer in rivals},
        {f"--sku {offer.sku}" for offer in rivals},
        {f"--sku {dated_sku(offer)}" for offer in rivals},
    ):
        if len(options) == len(rivals):
            return f"Choose with {' or '.join(sorted(options)[:5])}"
    return "Nothing else tells them apart, so keep only one in the file"


def _preferring(offers: list[Offer], is_better: Callable[[Offer], bool]) -> list[Offer]:
    return list(filter(is_better, offers)) or offers
