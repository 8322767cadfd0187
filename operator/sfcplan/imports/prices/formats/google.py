"""The SKUs of Google's Cloud Billing Catalog, which price a series' cores and memory apart."""

import itertools
import re
from collections.abc import Iterator

from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.imports.prices.entry import Entry
from sfcplan.imports.prices.offers import Catalog, Offer, Unit, day

NAME = "Google SKUs"

# As in "N2D AMD Instance Core running in Paris" and "Commitment v1: N2 Ram in Paris for 1 Year".
_DESCRIPTION = re.compile(
    r"(?:Commitment(?: v\d+)?: )?(?P<label>.*?)\b(?P<part>Core|Cpu|Ram) (?:running )?in ",
    re.IGNORECASE,
)
_SERIES = re.compile(r"\b[a-z][0-9]\w*", re.IGNORECASE)
_FILLER = re.compile(
    r"\b(Instance|Predefined|AMD|Arm|Intel|(Compute|Memory)[- ]optimized)\b", re.IGNORECASE
)
# The first series of each kind goes without its name.
_UNNAMED_SERIES = {"compute": "c2", "memory": "m1"}
_WITH_THEIR_OWN_SKUS = {
    "a3-megagpu": "a3plus",
    "a3-ultragpu": "a3ultra",
    "m4-ultramem-224": "m4ultramem224",
}
_YEARS = {"OnDemand": 0, "Commit1Yr": 1, "Commit3Yr": 3}
# Google's gigabyte of memory is a GiB.
_UNITS: dict[tuple[str, str], Unit] = {
    ("core", "h"): "vCPU",
    ("cpu", "h"): "vCPU",
    ("ram", "GiBy.h"): "GiB",
    ("ram", "GBy.h"): "GiB",
}


def recognises(sku: Entry) -> bool:
    return sku.has("pricingInfo")


def offers(sku: Entry, catalog: Catalog) -> Iterator[Offer]:
    category = sku.child("category")
    description = _DESCRIPTION.match(sku.text("description"))
    if not description or category.text("serviceDisplayName") not in ("Compute Engine", ""):
        catalog.note_product(category.text("resourceGroup"))
        return
    series, use = _series_and_use(description["label"])
    catalog.note_machine(series)
    wanted_series, is_custom = _wanted(catalog.machine)
    if series != wanted_series:
        return
    regions = sku.texts("serviceRegions") or sku.child("geoTaxonomy").texts("regions")
    usage = category.text("usageType")
    years = _YEARS.get(usage)
    # One commitment covers predefined and custom machines.
    if years is None or use.lower() != ("custom" if is_custom and not years else ""):
        for region in regions:
            catalog.pass_over(region, use or ("Predefined" if years == 0 else usage))
        return
    rates = dict.fromkeys(_rates(sku, description["part"].lower()))
    for region, (price, currency, unit, date) in itertools.product(dict.fromkeys(regions), rates):
        yield Offer(
            provider="google",
            machine=catalog.machine,
            region=region,
            sku=sku.text("skuId"),
            price=price,
            currency=currency,
            unit=unit,
            years=years,
            date=date,
        )


def _rates(sku: Entry, part: str) -> Iterator[tuple[float, str, Unit, str]]:
    """Price, currency, unit and date. Cores and memory have one tier, and one date as fetched."""
    for pricing in sku.children("pricingInfo"):
        expression = pricing.child("pricingExpression")
        unit = _UNITS.get((part, expression.text("usageUnit")))
        if unit is None:
            raise InputError(
                f"{quoted(sku.text('description'))} is priced by "
                f"{quoted(expression.text('usageUnit'))}, and not by the hour"
            )
        for tier in expression.children("tieredRates"):
            money = tier.child("unitPrice")
            price = (money.number("units") or 0) + (money.number("nanos") or 0) / 1e9
            yield price, money.text("currencyCode"), unit, day(pricing.text("effectiveTime"))


def _series_and_use(label: str) -> tuple[str, str]:
    """The use is what else the label says, such as Custom or Sole Tenancy."""
    use = " ".join(_FILLER.sub("", _SERIES.sub("", label, count=1)).split())
    if named := _SERIES.search(label):
        return named[0].lower(), use
    return next((s for kind, s in _UNNAMED_SERIES.items() if kind in label.lower()), "n1"), use


def _wanted(machine: str) -> tuple[str, bool]:
    """The series of a name such as n2-standard-8, and whether it is a custom machine."""
    words = re.split(r"[-_ ]", machine.strip().lower())
    if words[-1] in ("micro", "small", "medium", "ext"):
        raise InputError(
            f"--machine {machine}: shared cores and extended memory are not priced by the plain "
            "rates for a vCPU and a GiB. Choose another machine"
        )
    name = "-".join(words)
    own = (series for start, series in _WITH_THEIR_OWN_SKUS.items() if name.startswith(start))
    return next(own, "n1" if words[0] == "custom" else words[0]), "custom" in words
