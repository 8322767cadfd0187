"""The tools whose JSON or XML is read, and how a file is given to the right one."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from sfcplan.common.reading import InputError, Notes
from sfcplan.forecast.history.formats.exports import (
    azure,
    cloudwatch,
    datadog,
    prometheus,
    rrd_xport,
    sadf,
    vnstat,
    zabbix,
)
from sfcplan.forecast.history.formats.exports.parsing import json_pages, whole_text, xml_root
from sfcplan.forecast.history.formats.exports.parts import Page, Part, joined
from sfcplan.forecast.history.raw import RawSeries, ReadOptions
from sfcplan.tables.source import TableText


@dataclass(frozen=True)
class ExportFormat:
    """One tool's export."""

    tool: str
    commands: str
    recognises: Callable[[Page], bool]
    read: Callable[[list[Page], Notes], Iterable[Part]]


# Prometheus comes last, because Datadog words an error as it does.
FORMATS = (
    ExportFormat("Azure Monitor", "metrics list", azure.recognises, azure.read),
    ExportFormat(
        "CloudWatch",
        "get-metric-data or get-metric-statistics",
        cloudwatch.recognises,
        cloudwatch.read,
    ),
    ExportFormat("Datadog", "query or query/timeseries", datadog.recognises, datadog.read),
    ExportFormat("rrdtool", "xport", rrd_xport.recognises, rrd_xport.read),
    ExportFormat("sysstat", "sadf -j", sadf.recognises, sadf.read),
    ExportFormat("vnstat", "--json", vnstat.recognises, vnstat.read),
    ExportFormat("Zabbix", "history.get or trend.get", zabbix.recognises, zabbix.read),
    ExportFormat("Prometheus", "query_range", prometheus.recognises, prometheus.read),
)
_WHAT_IS_READ = (
    f"Besides tables, these are read: the JSON of "
    f"{', '.join(f'{each.tool} ({each.commands})' for each in FORMATS)}, "
    "and the XML of rrdtool (xport)"
)
_JSON_START = re.compile(r'(?:(?://|```).*\n){0,5}\s*(\{\s*(["}]|about:|meta:)|\[\s*[\[{\]])')
_XML_START = re.compile(r"\s*<(\?xml|!|xport|html|\w.{0,2000}?(</|/>))", re.DOTALL | re.IGNORECASE)
# What the commands of rrdtool, vnstat, AWS and Azure print in place of an export.
_ERROR_LINE = re.compile(r"\s*((?:ERROR: |Error: |An error occurred \().*)")
_XML_ERROR = re.compile(r"<Error\b.{0,1000}?<Message>([^<]+)", re.DOTALL)
_LONGEST_ERROR = 500


def is_export(start: str) -> bool:
    is_error = _ERROR_LINE.match(start) and start.strip().count("\n") < 3
    return bool(_JSON_START.match(start) or _XML_START.match(start) or is_error)


def read_export(text: TableText, options: ReadOptions, notes: Notes) -> list[RawSeries]:
    if line := _ERROR_LINE.match(text.start):
        raise _answered("The tool", line[1])
    is_xml = _XML_START.match(text.start) is not None
    pages = _xml_pages(text) if is_xml else _json_pages(text)
    export = _format_of(pages)
    notes.understood.append(f"{'XML' if is_xml else 'JSON'} from {export.tool}")
    try:
        return joined(export.read(pages, notes), options, notes)
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        other = f"a field holds something unexpected ({str(error)[:200]})"
        cause = f"it lacks {error}" if isinstance(error, KeyError) else other
        raise InputError(f"this is not as {export.tool} writes it: {cause}") from None


def _json_pages(text: TableText) -> list[Page]:
    whole = whole_text(text)
    return json_pages(rrd_xport.as_valid_json(whole) if rrd_xport.is_json(text.start) else whole)


def _xml_pages(text: TableText) -> list[Page]:
    root = xml_root(text.start)
    if root == "xport":
        return rrd_xport.xml_pages(whole_text(text))
    if root == "rrd":
        raise InputError("this is the dump of a whole RRD database. Export it with rrdtool xport")
    if message := _XML_ERROR.search(text.start[:10_000]):
        raise _answered("The server", message[1])
    kind = "HTML, perhaps a login page" if root.lower() == "html" else "XML of an unknown kind"
    raise InputError(f"this is {kind}. {_WHAT_IS_READ}")


def _format_of(pages: list[Page]) -> ExportFormat:
    found: dict[str, ExportFormat] = {}
    for page in pages:
        export = next((each for each in FORMATS if each.recognises(page)), None)
        if error := " ".join(_error_texts(page)):
            raise _answered(export.tool if export else "The server", error)
        if export is None:
            raise InputError(f"this is JSON of an unknown kind. {_WHAT_IS_READ}")
        found[export.tool] = export
    if not found:
        raise InputError("the file holds no series: the query matched nothing")
    if len(found) > 1:
        raise InputError(f"the file joins exports of {' and '.join(found)}. Give each its own file")
    return found.popitem()[1]


def _error_texts(page: Page) -> Iterator[str]:
    """Tools report an error as a text, an object or a list of either, under one of a few keys."""
    is_itself_error = "message" in page and (len(page) == 1 or "code" in page or "__type" in page)
    error = (
        page if is_itself_error else page.get("error") or page.get("errors") or page.get("Error")
    )
    for each in error if isinstance(error, list) else [error]:
        for text in each.values() if isinstance(each, dict) else [each]:
            if text and isinstance(text, str):
                yield text


def _answered(tool: str, message: str) -> InputError:
    return InputError(
        f"this is an error, not history. {tool} answered: {message.strip()[:_LONGEST_ERROR]}"
    )
