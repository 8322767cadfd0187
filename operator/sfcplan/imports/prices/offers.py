"""What every price list comes down to: the offers for one machine, and what else it holds."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from sfcplan.common.reading import InputError

HOURS_PER_YEAR = 8760
MAX_OFFERS = 20_000
_MOST_REMEMBERED = 10_000
_LONGEST_REMEMBERED = 200

Unit = Literal["machine", "vCPU", "GiB"]
Upfront = Literal["none", "partial", "all"]


@dataclass(frozen=True, kw_only=True, slots=True)
class Offer:
    """A price for Linux on shared hardware, in one region and on one term."""

    provider: str
    machine: str
    region: str
    sku: str
    price: float
    """For an hour, with any payment up front spread over the term."""
    currency: str
    unit: Unit = "machine"
    years: int = 0
    """The term, or 0 on demand."""
    upfront: Upfront | None = None
    """None where the time of payment does not change the price."""
    convertible: bool = False
    date: str = ""
    """From when it holds."""
    ended: bool = False
    location: str = ""
    """The region as people call it."""
    vcpus: float | None = None
    memory_gib: float | None = None


@dataclass
class Catalog:
    """What is kept of a list while it streams by. Its size does not grow with the list's."""

    machine: str
    """The one that was asked for."""
    offers: dict[Offer, None] = field(default_factory=dict)
    """In the list's order, and each once."""
    formats: set[str] = field(default_factory=set)
    machines: set[str] = field(default_factory=set)
    other_products: set[str] = field(default_factory=set)
    other_uses: set[tuple[str, str]] = field(default_factory=set)
    """The regions and ways, such as Windows or Spot, in which the machine is also sold."""
    next_page: str = ""
    """The field that leads on from the file's last page, if there is more to fetch."""

    def wants(self, machine: str) -> bool:
        """Also notes that the list has this machine."""
        self.note_machine(machine)
        return machine_key(machine) == machine_key(self.machine)

    def add(self, offers: Iterable[Offer]) -> None:
        for offer in offers:
            self.offers[offer] = None
            check_count(len(self.offers))

    def note_machine(self, machine: str) -> None:
        if len(self.machines) < _MOST_REMEMBERED:
            self.machines.add(machine[:_LONGEST_REMEMBERED])

    def note_product(self, product: str) -> None:
        if product and len(self.other_products) < _MOST_REMEMBERED:
            self.other_products.add(product[:_LONGEST_REMEMBERED])

    def pass_over(self, region: str, use: str) -> None:
        if len(self.other_uses) < _MOST_REMEMBERED:
            self.other_uses.add((region[:_LONGEST_REMEMBERED], use[:_LONGEST_REMEMBERED]))


def check_count(prices: int) -> None:
    if prices > MAX_OFFERS:
        raise InputError(f"the list has more than {MAX_OFFERS:,} prices of this machine, the limit")


def name_key(name: str) -> str:
    """What is left of a name when case and punctuation do not count."""
    return re.sub(r"[\W_]+", "", name.casefold())


def day(timestamp: str) -> str:
    return re.sub(r"T\d\d:.*", "", timestamp)


def machine_key(machine: str) -> str:
    """Azure calls one machine both Standard_F8s_v2 and F8s v2."""
    return machine.casefold().replace(" ", "").replace("_", "").removeprefix("standard")
