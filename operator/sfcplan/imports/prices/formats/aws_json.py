"""AWS's JSON: the items of `get-products`, and the bulk list, which keeps terms apart."""

from collections.abc import Iterator

from sfcplan.imports.prices.entry import Entry
from sfcplan.imports.prices.formats.aws import Charge, Product, Term, term_offers, wanted_product
from sfcplan.imports.prices.json_stream import OBJECT, JsonStream
from sfcplan.imports.prices.offers import Catalog, Offer, check_count

NAME = "AWS get-products"
BULK_NAME = "AWS bulk JSON"


def recognises(item: Entry) -> bool:
    return isinstance(item.get("product"), dict)


def offers(item: Entry, catalog: Catalog) -> Iterator[Offer]:
    if product := _product(item.child("product"), catalog):
        terms = item.child("terms")
        for kind in terms.fields:
            yield from _offers(product, kind, terms.children(kind), catalog)


def bulk_products(stream: JsonStream, catalog: Catalog) -> dict[str, Product]:
    """The wanted ones by SKU, from a stream that has just entered `products`."""
    products = {}
    for sku, start in stream.members():
        stream.start_entry()
        if product := _product(Entry(stream.read(start), "each product"), catalog):
            products[sku] = product
            check_count(len(products))
    return products


def bulk_offers(
    stream: JsonStream, products: dict[str, Product], catalog: Catalog
) -> Iterator[Offer]:
    """From a stream that has just entered `terms`."""
    for kind, start in stream.members():
        if start != OBJECT:
            stream.skip(start)
            continue
        for sku, start_of_terms in stream.members():
            stream.start_entry()
            if sku in products:
                terms = Entry({kind: stream.read(start_of_terms)}).children(kind)
                yield from _offers(products[sku], kind, terms, catalog)
            else:
                stream.skip(start_of_terms)


def early_offers(terms: Entry, products: dict[str, Product], catalog: Catalog) -> Iterator[Offer]:
    """From terms that stood before the products, as they may in a list that was cut by hand."""
    for kind in terms.fields:
        by_sku = terms.child(kind)
        for sku in filter(products.__contains__, by_sku.fields):
            yield from _offers(products[sku], kind, by_sku.children(sku), catalog)


def _product(product: Entry, catalog: Catalog) -> Product | None:
    attributes = product.child("attributes")
    family = product.text("productFamily")
    return wanted_product(product.text("sku"), family, attributes.text, catalog)


def _offers(product: Product, kind: str, terms: list[Entry], catalog: Catalog) -> Iterator[Offer]:
    for each in terms:
        attribute = each.child("termAttributes").text
        term = Term(
            kind,
            attribute("LeaseContractLength"),
            attribute("PurchaseOption"),
            attribute("OfferingClass"),
            each.text("effectiveDate"),
        )
        yield from term_offers(product, term, _charges(each), catalog)


def _charges(term: Entry) -> Iterator[Charge]:
    for dimension in term.children("priceDimensions"):
        prices = dimension.child("pricePerUnit")
        for currency in prices.fields:
            if (amount := prices.number(currency)) is not None:
                yield Charge(dimension.text("unit"), amount, currency)
