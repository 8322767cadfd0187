"""Price lists in each provider's layout, with made-up SKUs."""

import csv
import io
import json
import zlib

LINUX = {
    "servicecode": "AmazonEC2",
    "location": "EU (Paris)",
    "locationType": "AWS Region",
    "regionCode": "eu-west-3",
    "vcpu": "2",
    "memory": "3.75 GiB",
    "tenancy": "Shared",
    "operatingSystem": "Linux",
    "licenseModel": "No License required",
    "capacitystatus": "Used",
    "marketoption": "OnDemand",
    "preInstalledSw": "NA",
}
_TERM_ATTRIBUTES = ("LeaseContractLength", "PurchaseOption", "OfferingClass")
_HEADINGS = {
    "instanceType": "Instance Type",
    "servicecode": "serviceCode",
    "location": "Location",
    "locationType": "Location Type",
    "regionCode": "Region Code",
    "vcpu": "vCPU",
    "memory": "Memory",
    "tenancy": "Tenancy",
    "operatingSystem": "Operating System",
    "licenseModel": "License Model",
    "capacitystatus": "CapacityStatus",
    "marketoption": "MarketOption",
    "preInstalledSw": "Pre Installed S/W",
}
AWS_CSV_START = [
    ["FormatVersion", "v1.0"],
    ["Disclaimer", "For information only, and subject to further terms."],
    ["Publication Date", "2026-03-02T10:00:00Z"],
    ["Version", "20260302100000"],
    ["OfferCode", "AmazonEC2"],
    [
        *("SKU", "OfferTermCode", "TermType", "EffectiveDate", "Unit", "PricePerUnit", "Currency"),
        *(*_TERM_ATTRIBUTES, "Product Family", *_HEADINGS.values()),
    ],
]


def aws_item(sku, hourly, reserved=(), machine="c4.large", currency="USD", **attributes):
    """`reserved` has rows of length, payment, class, hourly price and price up front."""

    def term(code, its_attributes, **charges):
        dimensions = {
            f"{sku}.{code}.{unit}": {"unit": unit, "pricePerUnit": {currency: f"{amount:.10f}"}}
            for unit, amount in charges.items()
            if amount is not None
        }
        return {
            "offerTermCode": code,
            "sku": sku,
            "effectiveDate": "2026-03-01T00:00:00Z",
            "priceDimensions": dimensions,
            "termAttributes": dict(zip(_TERM_ATTRIBUTES, its_attributes, strict=False)),
        }

    terms = {"OnDemand": {f"{sku}.D": term("D", (), Hrs=hourly)}}
    for code, (*names, each_hour, once) in enumerate(reserved):
        reservation = term(f"R{code}", names, Quantity=once, Hrs=each_hour)
        terms.setdefault("Reserved", {})[f"{sku}.R{code}"] = reservation
    attributes = LINUX | {"instanceType": machine} | attributes
    product = {
        "sku": sku,
        "productFamily": attributes.pop("productFamily", "Compute Instance"),
        "attributes": {name: value for name, value in attributes.items() if value},
    }
    return {"product": product, "serviceCode": "AmazonEC2", "terms": terms}


def aws_page(items, **more):
    return {"FormatVersion": "aws_v1", "PriceList": [json.dumps(item) for item in items]} | more


def aws_bulk(items):
    terms = {}
    for item in items:
        for kind, each in item["terms"].items():
            terms.setdefault(kind, {})[item["product"]["sku"]] = each
    products = {item["product"]["sku"]: item["product"] for item in items}
    return {"formatVersion": "v1.0", "products": products, "terms": terms, "attributesList": {}}


def aws_rows(items):
    return [
        [
            *(term["sku"], term["offerTermCode"], kind, term["effectiveDate"][:10]),
            *(dimension["unit"], amount, currency),
            *(term["termAttributes"].get(name, "") for name in _TERM_ATTRIBUTES),
            item["product"]["productFamily"],
            *(item["product"]["attributes"].get(name, "") for name in _HEADINGS),
        ]
        for item in items
        for kind, terms in item["terms"].items()
        for term in terms.values()
        for dimension in term["priceDimensions"].values()
        for currency, amount in dimension["pricePerUnit"].items()
    ]


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue()


def azure_item(price, term=None, product="", meter="", **fields):
    return {
        "currencyCode": "USD",
        "retailPrice": price,
        "armRegionName": "francecentral",
        "location": "FR Central",
        "effectiveStartDate": "2025-01-01T00:00:00Z",
        "meterName": f"F8s v2 {meter}".strip(),
        "skuId": f"FS2/{zlib.crc32(f'{term}{product}{meter}'.encode()) % 10_000:04}",
        "productName": f"Virtual Machines FSv2 Series {product}".strip(),
        "skuName": "F8s v2",
        "serviceName": "Virtual Machines",
        "unitOfMeasure": "1 Hour",
        "type": "Reservation" if term else "Consumption",
        "armSkuName": "Standard_F8s_v2",
        **({"reservationTerm": term} if term else {}),
    } | fields


def google_sku(description, price, usage="OnDemand", regions=("us-central1",), currency="USD"):
    units, nanos = divmod(round(price * 1e9), 10**9)
    money = {"currencyCode": currency, "units": str(units), "nanos": nanos}
    expression = {
        "usageUnit": "GiBy.h" if " Ram " in description else "h",
        "tieredRates": [{"startUsageAmount": 0, "unitPrice": money}],
    }
    return {
        "skuId": f"{zlib.crc32(f'{description}{currency}'.encode()):08X}",
        "description": description,
        "category": {"serviceDisplayName": "Compute Engine", "usageType": usage},
        "serviceRegions": list(regions),
        "pricingInfo": [{"effectiveTime": "2026-03-01T08:00:00Z", "pricingExpression": expression}],
    }


def vantage_entry(machine, vcpus, memory, regions, on_demand, reserved):
    linux = {"ondemand": on_demand, "reserved": reserved, "spot_avg": "0.01"}
    windows = {"ondemand": "99.5", "reserved": dict.fromkeys(reserved, "77.5")}
    return {
        "instance_type": machine,
        "memory": memory,
        "pricing": {region: {"mswin": windows, "linux": linux} for region in regions},
        "vCPU": vcpus,
    }
