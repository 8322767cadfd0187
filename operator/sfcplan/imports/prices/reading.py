"""Finds the entries of a price list, however its pages were joined, and the adapter for each."""

import json
import re
from collections.abc import Iterator
from typing import IO, Protocol

from sfcplan.common.decoding import MIB, DecodingError
from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted_list
from sfcplan.imports.prices.entry import Entry, field_key
from sfcplan.imports.prices.formats import aws_json, aws_table, azure, google, vantage
from sfcplan.imports.prices.formats.aws import Product
from sfcplan.imports.prices.json_stream import ARRAY, OBJECT, Event, JsonStream, check_depth
from sfcplan.imports.prices.offers import Catalog, Offer
from sfcplan.tables.options import TableOptions
from sfcplan.tables.source import TableText

MAX_BYTES = 16 * 1024 * MIB
MAX_UNKNOWN_ENTRIES = 10_000

_STARTS_AS_JSON = re.compile(r'\s*("?\{|\[)')
_JSON_AFTER_TEXT = re.compile(r'(?:.*\n){1,5}?(?=[\[{]\s*["{])')
# Windows PowerShell wraps an array in an object, as its `value`.
_LISTS = ("pricelist", "items", "skus", "value")
_NEXT_PAGE = ("NextToken", "NextPageLink", "nextPageToken")


class Adapter(Protocol):
    """A module that reads one kind of entry."""

    NAME: str

    def recognises(self, entry: Entry, /) -> bool: ...

    def offers(self, entry: Entry, catalog: Catalog, /) -> Iterator[Offer]: ...


_ADAPTERS: tuple[Adapter, ...] = (azure, aws_json, google, vantage)


def read_catalog(file: IO[bytes], machine: str, options: TableOptions, notes: Notes) -> Catalog:
    text = TableText(file, options, notes, limit=MAX_BYTES)
    catalog = Catalog(machine)
    if not text.is_workbook and _STARTS_AS_JSON.match(text.start):
        _JsonList(JsonStream(text), catalog).read()
    elif late := _JSON_AFTER_TEXT.match(text.start):
        raise InputError("other text stands before the JSON. Remove it", late[0].count("\n"))
    elif "PRICELIST\t" in text.start:
        raise InputError("this is the text output of the AWS CLI. Fetch it with --output json")
    else:
        catalog.formats.add(aws_table.NAME)
        catalog.add(aws_table.offers(text, catalog))
    return catalog


class _JsonList:
    """A file of pages, entries or bulk lists, which follow each other or stand in arrays."""

    def __init__(self, stream: JsonStream, catalog: Catalog) -> None:
        self._stream = stream
        self._catalog = catalog
        self._unknown_entries = 0
        self._unknown_fields: list[str] = []

    def read(self) -> None:
        try:
            for start in self._stream.documents():
                self._document(start, 1)
        except DecodingError:
            raise
        except InputError as error:
            raise self._stream.placed(error) from None
        if not self._catalog.formats:
            raise self._no_price_list()

    def _document(self, start: Event, depth: int) -> None:
        check_depth(depth)
        self._stream.start_entry()
        if start == ARRAY:
            for element in self._stream.elements():
                self._document(element, depth + 1)
        elif start == OBJECT:
            self._object()
        else:
            self._entry(self._stream.read(start))

    def _object(self) -> None:
        """It shows only by its fields whether it is an entry, a page or a bulk list."""
        stream, catalog = self._stream, self._catalog
        fields: dict[str, object] = {}
        products: dict[str, Product] | None = None
        is_page = False
        for name, start in stream.members():
            key = field_key(name)
            if key in _LISTS and start == ARRAY:
                is_page = True
                for element in stream.elements():
                    stream.start_entry()
                    self._entry(stream.read(element))
            elif key == "products" and start == OBJECT:
                catalog.formats.add(aws_json.BULK_NAME)
                products = aws_json.bulk_products(stream, catalog)
            elif key == "terms" and start == OBJECT and products is not None:
                catalog.add(aws_json.bulk_offers(stream, products, catalog))
            elif products is not None or (is_page and key not in map(field_key, _NEXT_PAGE)):
                stream.skip(start)
            else:
                fields[name] = stream.read(start)
        if is_page:
            catalog.next_page = next((name for name in _NEXT_PAGE if Entry(fields).get(name)), "")
        elif products is None:
            self._entry(fields)
        else:
            catalog.add(aws_json.early_offers(Entry(fields).child("terms"), products, catalog))

    def _entry(self, value: object) -> None:
        if isinstance(value, str) and value.lstrip().startswith("{"):
            value = _decoded(value)
        entry = Entry(value if isinstance(value, dict) else None)
        for adapter in _ADAPTERS:
            if adapter.recognises(entry):
                self._catalog.formats.add(adapter.NAME)
                self._catalog.add(adapter.offers(entry, self._catalog))
                return
        self._unknown_fields = self._unknown_fields or list(entry.fields)
        self._unknown_entries += 1
        if self._unknown_entries > MAX_UNKNOWN_ENTRIES:
            raise InputError(f"more than {MAX_UNKNOWN_ENTRIES:,} entries are not prices, the limit")

    def _no_price_list(self) -> InputError:
        if not self._unknown_entries:
            return InputError("the list is empty. Check the filters that it was fetched with")
        fields = quoted_list(self._unknown_fields)
        return InputError(
            "this JSON is not a price list of AWS, Azure, Google or Vantage"
            + (f": its fields are {fields}" if fields else "")
        )


def _decoded(item: str) -> object:
    """`get-products` gives each item as a string of JSON."""
    try:
        return json.loads(item)
    except RecursionError:
        raise InputError("an item of the list is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"an item of the list is not valid JSON: {error}") from None
