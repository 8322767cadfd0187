"""Text to pages of JSON or to elements of XML, within limits."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from sfcplan.common.decoding import MIB
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.forecast.history.formats.exports.parts import Page
from sfcplan.forecast.history.raw import MAX_BYTES, MAX_SAMPLES
from sfcplan.forecast.prometheus.matrix import RangeSeries, parse_packed
from sfcplan.tables.source import TableText

# Only Prometheus' samples become arrays as they are parsed. Other values are objects in memory.
MAX_CHARACTERS = 256 * MIB
MAX_VALUES = 10_000_000
MAX_XML_DEPTH = 20

_PROMETHEUS_SERIES = re.compile(r'"metric"\s*:\s*\{')
_BETWEEN_PAGES = re.compile(r"[\s,]*")
_XML_ROOT = re.compile(r"<(?:!DOCTYPE\s+)?([\w:]+)", re.IGNORECASE)


def whole_text(text: TableText) -> str:
    """Values are counted by the commas and end tags between them, before any is parsed."""
    is_prometheus = _PROMETHEUS_SERIES.search(text.start) is not None
    most_characters = MAX_BYTES if is_prometheus else MAX_CHARACTERS
    most_values = 2 * MAX_SAMPLES if is_prometheus else MAX_VALUES  # a sample is a time and a rate
    blocks, characters, values = [], 0, 0
    for block in text:
        blocks.append(block)
        characters += len(block)
        values += block.count(",") + (0 if is_prometheus else block.count("</") + block.count("/>"))
        if characters > most_characters or values > most_values:
            raise InputError(
                f"the file holds more than {most_characters // MIB} MiB or {most_values:,} "
                "values, the limit for its format. Export less, or export a table"
            )
    return "".join(blocks)


def json_pages(text: str) -> list[Page]:
    """The objects of a file, whether they follow each other or stand in a list."""
    try:
        documents = parse_packed(text, _JoinedDocuments)
    except json.JSONDecodeError as error:
        rest = text[error.pos :].lstrip()[:80].partition("\n")[0]
        cause = f"{error.msg.removesuffix(' at')} at {quoted(rest)}" if rest else "it is cut short"
        raise InputError(f"this is not valid JSON: {cause}", error.lineno) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("this is not valid JSON: a number has thousands of digits") from None
    return [
        _page(item)
        for document in documents
        for item in (document if isinstance(document, list) else [document])
    ]


def _page(item: object) -> Page:
    if isinstance(item, RangeSeries):  # as `jq .data.result` or `promtool query range` prints it
        return {"resultType": "matrix", "result": [item]}
    return item if isinstance(item, dict) else {}


class _JoinedDocuments(json.JSONDecoder):
    """Decodes documents that were written end to end into a list of them."""

    def decode(self, s: str, *_: Any) -> list[Any]:
        return list(self._documents(s))

    def _documents(self, text: str) -> Iterator[Any]:
        end = 0
        while (between := _BETWEEN_PAGES.match(text, end)) and between.end() < len(text):
            document, end = self.raw_decode(text, between.end())
            yield document


def xml_root(start: str) -> str:
    match = _XML_ROOT.search(start)
    return match[1] if match else ""


def parse_xml(text: str, on_element: Callable[[str, str], None], first_line: int) -> None:
    """Reports each element's name and last text as it ends, and builds no tree.

    The text is already decoded, so the encoding that it declares is ignored.
    """
    parser = DefusedXMLParser(target=_Elements(on_element), forbid_dtd=True)
    try:
        parser.feed(text)
        parser.close()
    except DefusedXmlException:
        raise InputError(
            "the XML declares a document type or entities, which are refused"
        ) from None
    except ParseError as error:
        cause, line = str(error).partition(":")[0], first_line + error.position[0] - 1
        cause = cause.replace("no element found", "it is cut short")
        raise InputError(f"this is not valid XML: {cause}", line) from None


class _Elements:
    """What the XML parser calls."""

    def __init__(self, on_element: Callable[[str, str], None]) -> None:
        self._on_element = on_element
        self._text: list[str] = []
        self._depth = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._text.clear()
        self._depth += 1
        if self._depth > MAX_XML_DEPTH:
            raise InputError(f"the XML is nested more than {MAX_XML_DEPTH} levels deep, the limit")

    def data(self, text: str) -> None:
        self._text.append(text)

    def end(self, tag: str) -> None:
        self._depth -= 1
        self._on_element(tag, "".join(self._text).strip())
        self._text.clear()
