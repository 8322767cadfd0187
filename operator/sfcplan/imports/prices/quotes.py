"""What the user asks of a price list, and what it gives for one region."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sfcplan.imports.prices.offers import Offer, Upfront
from sfcplan.imports.prices.wording import term_text


@dataclass(frozen=True)
class Wanted:
    """What the user asks of the list, besides the machine."""

    regions: Sequence[str] = ()
    """With none, every region that has a price."""
    years: int = 1
    upfront: Upfront | None = None
    """With none, the least that is offered."""
    convertible: bool = False
    currency: str | None = None
    skus: Sequence[str] = ()
    """Which to take of rows that could both be meant: a SKU, or SKU@DATE."""
    vcpus: int | None = None
    memory_gib: float | None = None


@dataclass(frozen=True)
class Price:
    """What a vCPU costs for an hour, with its share of the memory."""

    per_core_hour: float
    offers: list[Offer]

    @property
    def term(self) -> str:
        offer = self.offers[0]
        return term_text(offer.years, offer.upfront, offer.convertible)


@dataclass(frozen=True)
class Quote:
    """The machine in one region. At least one of its prices is known."""

    on_demand: Price | None
    reserved: Price | None
    vcpus: int
    memory_gib: float | None
    doubts: list[str] = field(default_factory=list)

    @property
    def prices(self) -> list[Price]:
        return [price for price in (self.on_demand, self.reserved) if price]

    @property
    def offers(self) -> list[Offer]:
        return [offer for price in self.prices for offer in price.offers]

    @property
    def first(self) -> Offer:
        """It gives the provider, the region and the currency of all."""
        return self.offers[0]
