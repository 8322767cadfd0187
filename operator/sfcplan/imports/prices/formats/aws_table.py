"""AWS's bulk CSV, in which each row is one charge of one term of one product."""

from collections.abc import Iterator

from sfcplan.api import limits
from sfcplan.common.reading import InputError
from sfcplan.imports.prices.formats.aws import (
    PLAIN_ATTRIBUTES,
    Charge,
    Product,
    Term,
    term_offers,
    wanted_product,
)
from sfcplan.imports.prices.offers import Catalog, Offer, check_count, machine_key
from sfcplan.tables.headings import Field
from sfcplan.tables.records import Record, Records
from sfcplan.tables.source import TableText

NAME = "AWS bulk CSV"

_LONGEST_ROW = 5000
_TERM = ("TermType", "LeaseContractLength", "PurchaseOption", "OfferingClass", "EffectiveDate")
_REQUIRED = ("SKU", "TermType", "Unit", "Currency", "instanceType")
_OPTIONAL = ("productFamily", "location", "regionCode", "vcpu", "memory")
# But for spaces and case, the headings are the names of the JSON's fields.
_FIELDS = {
    name: Field((name,), required=name in _REQUIRED)
    for name in (*_REQUIRED, *_TERM, *_OPTIONAL, *PLAIN_ATTRIBUTES)
} | {"price": Field(("PricePerUnit",), required=True, is_number=True)}


def offers(text: TableText, catalog: Catalog) -> Iterator[Offer]:
    try:
        table = Records(text, _FIELDS)
    except InputError as error:
        raise InputError(f"this is neither JSON nor AWS's bulk CSV: {error}", error.line) from None
    rows: dict[tuple[Product, Term, str, str, str], Record] = {}
    for row in table.stream(containing=machine_key(catalog.machine)):
        if product := wanted_product(row.text("SKU"), row.text("productFamily"), row.text, catalog):
            if len(",".join(row.cells)) > _LONGEST_ROW:
                cause = f"this row is longer than {_LONGEST_ROW:,} characters, the limit"
                raise InputError(cause, row.line)
            term = Term(*map(row.text, _TERM))
            unit, price, currency = map(row.text, ("Unit", "price", "Currency"))
            rows.setdefault((product, term, unit, price, currency), row)
            check_count(len(rows))
    if rows:
        table.read_numbers(list(rows.values()))
    charges: dict[tuple[Product, Term], list[Charge]] = {}
    for (product, term, unit, _, currency), row in rows.items():
        charges.setdefault((product, term), []).append(Charge(unit, _price(row), currency))
    for (product, term), its_charges in charges.items():
        yield from term_offers(product, term, its_charges, catalog)


def _price(row: Record) -> float:
    price = row.amount("price")
    if price is None or price.unit not in ("", "$", "¥") or not 0 <= price.value <= limits.PRICE:
        raise row.fault("price", "is not a price")
    return price.value
