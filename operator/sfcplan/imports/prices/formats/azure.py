"""The items of Azure's Retail Prices API."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

from sfcplan.imports.prices.entry import Entry
from sfcplan.imports.prices.offers import HOURS_PER_YEAR, Catalog, Offer, day

NAME = "Azure retail prices"

# These share the machine's `armSkuName`, and only their product's or meter's name tells them apart.
_OTHER_USES = re.compile(
    r"\b(Win(?:dows)?|Cloud ?Services|Dedicated ?Host|Spot|Low Priority|Free)\b", re.IGNORECASE
)


def recognises(item: Entry) -> bool:
    return item.has("retailPrice")


def offers(item: Entry, catalog: Catalog) -> Iterator[Offer]:
    machine = item.text("armSkuName") or item.text("skuName")
    if item.text("serviceName") not in ("Virtual Machines", "") or not machine:
        catalog.note_product(item.text("serviceName"))
        return
    if not catalog.wants(machine):
        return
    region = item.text("armRegionName") or item.text("location")
    names = " ".join(map(item.text, ("productName", "skuName", "meterName")))
    differences = list(dict.fromkeys(_OTHER_USES.findall(names)))
    kind = item.text("type") or item.text("priceType")
    years, hours = 0, 0
    if kind == "Reservation":
        # The price is the whole term's, although its unit says "1 Hour".
        if term := re.fullmatch(r"([1-9]) Years?", item.text("reservationTerm")):
            years = int(term[1])
        hours = years * HOURS_PER_YEAR
    elif kind != "Consumption":
        differences.append(kind or "no type")
    elif unit := re.fullmatch(r"([1-9][0-9]{0,3}) ?/? ?Hours?", item.text("unitOfMeasure")):
        hours = int(unit[1])
    if differences or not hours:
        period = item.text("reservationTerm") or item.text("unitOfMeasure") or "no stated time"
        catalog.pass_over(region, ", ".join(differences) or f"priced for {period}")
        return
    end = day(item.text("effectiveEndDate"))
    yield Offer(
        provider="azure",
        machine=machine,
        region=region,
        location=item.text("location"),
        sku=item.text("skuId"),
        price=(item.number("retailPrice") or 0) / hours,
        currency=item.text("currencyCode"),
        years=years,
        date=day(item.text("effectiveStartDate")),
        ended="" < end < f"{datetime.now(UTC):%F}",
    )
