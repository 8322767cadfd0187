"""What AWS's products and terms mean, in whichever of its lists they stand."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sfcplan.imports.prices.offers import HOURS_PER_YEAR, Catalog, Offer, Upfront, day, name_key

# A machine has a product for each mix of these. An older list lacks some of them.
PLAIN_ATTRIBUTES = {
    "servicecode": ("amazonec2",),
    "operatingSystem": ("linux",),
    "preInstalledSw": ("na",),
    "licenseModel": ("nolicenserequired", "na"),
    "tenancy": ("shared",),
    "capacitystatus": ("used",),
    "marketoption": ("ondemand",),
    "locationType": ("awsregion", "awslocalzone", "awswavelengthzone"),
}
_UPFRONT: dict[str, Upfront] = {
    "noupfront": "none",
    "partialupfront": "partial",
    "allupfront": "all",
}
# For lists from before `regionCode`, by the end of the location. Later regions always have a code.
_REGIONS = {
    "(N. Virginia)": "us-east-1",
    "(Ohio)": "us-east-2",
    "(N. California)": "us-west-1",
    "(Oregon)": "us-west-2",
    "(US-East)": "us-gov-east-1",
    "(US-West)": "us-gov-west-1",
    "(US)": "us-gov-west-1",
    "Canada (Central)": "ca-central-1",
    "(Sao Paulo)": "sa-east-1",
    "(Frankfurt)": "eu-central-1",
    "(Stockholm)": "eu-north-1",
    "(Milan)": "eu-south-1",
    "(Ireland)": "eu-west-1",
    "(London)": "eu-west-2",
    "(Paris)": "eu-west-3",
    "(Cape Town)": "af-south-1",
    "(Bahrain)": "me-south-1",
    "(Hong Kong)": "ap-east-1",
    "(Tokyo)": "ap-northeast-1",
    "(Seoul)": "ap-northeast-2",
    "(Osaka)": "ap-northeast-3",
    "(Osaka-Local)": "ap-northeast-3",
    "(Mumbai)": "ap-south-1",
    "(Singapore)": "ap-southeast-1",
    "(Sydney)": "ap-southeast-2",
    "(Beijing)": "cn-north-1",
    "(Ningxia)": "cn-northwest-1",
}


@dataclass(frozen=True)
class Product:
    """The wanted machine in one region, with Linux on shared hardware."""

    sku: str
    machine: str
    region: str
    location: str
    vcpus: float | None
    memory_gib: float | None


class Term(NamedTuple):
    """A way to buy a product, in the list's words."""

    kind: str
    length: str
    purchase_option: str
    offering_class: str
    date: str


class Charge(NamedTuple):
    """A part of a term's price."""

    unit: str
    amount: float
    currency: str


def wanted_product(
    sku: str, family: str, attribute: Callable[[str], str], catalog: Catalog
) -> Product | None:
    machine = attribute("instanceType")
    if not machine or not name_key(family or "Compute Instance").startswith("computeinstance"):
        catalog.note_product(family)
        return None
    if not catalog.wants(machine):
        return None
    location = attribute("location")
    codes = (code for ending, code in _REGIONS.items() if location.endswith(ending))
    region = attribute("regionCode") or next(codes, location)
    differences = [
        attribute(name)
        for name, plain in PLAIN_ATTRIBUTES.items()
        if attribute(name) and name_key(attribute(name)) not in plain
    ]
    if differences:
        catalog.pass_over(region, ", ".join(differences))
        return None
    vcpus, memory = _amount(attribute("vcpu")), _amount(attribute("memory"))
    return Product(sku, machine, region, location, vcpus, memory)


def term_offers(
    product: Product, term: Term, charges: Iterable[Charge], catalog: Catalog
) -> Iterator[Offer]:
    """One, unless the list gives the term several prices or currencies."""
    length = re.fullmatch(r"([13])(?:yrs?|years?)", name_key(term.length))
    upfront = _UPFRONT.get(name_key(term.purchase_option))
    if name_key(term.kind) != "ondemand" and not (length and upfront):
        catalog.pass_over(product.region, f"{term.kind} {term.length} {term.purchase_option}")
        return
    years = int(length[1]) if length else 0
    amounts: dict[str, dict[str, set[float]]] = {}
    for unit, amount, currency in charges:
        kind = "hrs" if name_key(unit) in ("hour", "hours") else name_key(unit)
        amounts.setdefault(currency, {}).setdefault(kind, set()).add(amount)
    for currency, by_unit in amounts.items():
        hourly = by_unit.get("hrs", {0.0} if upfront == "all" else set())
        once = by_unit.get("quantity", set() if upfront in ("partial", "all") else {0.0})
        if not (hourly and once):  # The rest alone would pass for a bargain.
            lacking = "its payment up front" if hourly else "an hourly price"
            name = f"{term.length} {term.purchase_option}".strip() or term.kind
            catalog.pass_over(product.region, f"{name} without {lacking}")
        for each_hour, fee in itertools.product(sorted(hourly), sorted(once)):
            yield Offer(
                provider="aws",
                machine=product.machine,
                region=product.region,
                location=product.location,
                sku=product.sku,
                price=each_hour + (fee / (years * HOURS_PER_YEAR) if years else 0),
                currency=currency,
                years=years,
                upfront=upfront if years else None,
                convertible=name_key(term.offering_class) == "convertible",
                date=day(term.date),
                vcpus=product.vcpus,
                memory_gib=product.memory_gib,
            )


def _amount(text: str) -> float | None:
    """As in "96" and "1,952 GiB"."""
    match = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?)(?: ?GiB)?", re.sub(r",(?=\d{3} )", "", text))
    return float(match[1]) if match else None
