"""The output of `rrdtool xport`, in JSON and in XML."""

import html
import json
import re
from collections.abc import Iterator

import numpy as np

from sfcplan.common.arrays import Ints
from sfcplan.common.reading import InputError, Notes
from sfcplan.forecast.history.formats.exports.parsing import parse_xml
from sfcplan.forecast.history.formats.exports.parts import Page, Part
from sfcplan.forecast.history.statistics import AVERAGE

_JSON_START = re.compile(r'\s*\{\s*(about:|meta:|"about":\s*["\']RRDtool)')
# Before 1.6 the output was JavaScript, with a comma too many or too few in some releases.
_NOT_JSON = re.compile(
    r"""(?P<valid>"(?:[^"\\\n]|\\.)*+"?)"""
    r"|'(?P<text>(?:[^'\n]|'(?!\s*+[,\]}]))*+)'?"
    r"|\b(?P<key>[a-z]++)(?=:)"
    r"|(?P<gap>-?\b(?:nan|inf)\b)"
    r"|(?P<row_end>\])(?=\s*+\[)"
    r"|,(?=\s*+[\]}])"
)
_LEGEND_ENTRY = re.compile(r"(?<=<entry>)(?:(?!</?entry>|<!\[CDATA).)*+(?=</entry>)")
_VALUE_TAG = re.compile(r"t|v\d*")  # --enumds numbers them


def recognises(page: Page) -> bool:
    return isinstance(page.get("meta"), dict) and "step" in page["meta"] and "data" in page


def read(pages: list[Page], notes: Notes) -> Iterator[Part]:
    """An RRD consolidates rates, so it never holds sums."""
    for page in pages:
        meta, rows = page["meta"], page["data"]
        if not rows:
            continue
        legend = [str(entry or "").replace("\\l", "").strip() for entry in meta["legend"]]
        has_times = len(rows[0]) == len(legend) + 1
        for number, row in enumerate(rows, start=1):
            if len(row) != len(legend) + has_times:
                raise InputError(f"row {number} does not have a value for each entry of the legend")
        columns = list(zip(*rows, strict=True))
        times = columns.pop(0) if has_times else _times(meta, len(rows))
        for index, (name, values) in enumerate(zip(legend, columns, strict=True)):
            yield Part(name, times, values, key=str(index), statistic=AVERAGE)


def _times(meta: Page, count: int) -> Ints:
    """In 1.5 and 1.6 the start is a step before the first row. In 1.4 the end repeats the start."""
    start, step = int(meta["start"]), int(meta["step"])
    if step <= 0:
        raise InputError("the step is not a positive number of seconds")
    is_early = int(meta.get("end", start)) - start == count * step
    return start + step * (np.arange(count) + is_early)


def is_json(start: str) -> bool:
    return _JSON_START.match(start) is not None


def as_valid_json(text: str) -> str:
    return _NOT_JSON.sub(_mended, text)


def _mended(match: re.Match[str]) -> str:
    kind = match.lastgroup or "comma"
    if kind in ("text", "key"):
        return json.dumps(match[kind])
    return {"valid": match[0], "gap": "null", "row_end": "],", "comma": ""}[kind]


def xml_pages(text: str) -> list[Page]:
    """Each document of the file, in the shape that its JSON has."""
    pages, line = [], 1
    for document in re.split(r"(?<=</xport>)", text):
        body = document.lstrip()
        if body:
            first_line = line + document.count("\n", 0, len(document) - len(body))
            pages.append(_xml_page(body, first_line))
        line += document.count("\n")
    return pages


def _xml_page(text: str, first_line: int) -> Page:
    meta: Page = {"legend": []}
    rows: list[list[str]] = [[]]

    def on_element(tag: str, content: str) -> None:
        if _VALUE_TAG.fullmatch(tag):
            rows[-1].append(content.replace(",", "."))  # 1.4 follows the locale
        elif tag == "row":
            rows.append([])
        elif tag == "entry":
            meta["legend"].append(content)
        elif tag in ("start", "end", "step"):
            meta[tag] = content

    # rrdtool does not escape a legend such as "R&D".
    text = _LEGEND_ENTRY.sub(lambda entry: html.escape(_unescaped(entry[0])), text)
    parse_xml(text, on_element, first_line)
    return {"meta": meta, "data": rows[:-1]}


def _unescaped(text: str) -> str:
    return re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), text)
