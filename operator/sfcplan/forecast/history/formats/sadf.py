"""Reads sysstat's `sadf -d`: a table for each activity, of which `-n DEV` has the traffic."""

import re
from collections.abc import Iterable, Iterator

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import counted
from sfcplan.forecast.history.formats.samples import filled_rows, gathered
from sfcplan.forecast.history.raw import RawSeries, ReadOptions
from sfcplan.forecast.history.statistics import AVERAGE
from sfcplan.forecast.history.tables.grouping import one_spelling
from sfcplan.forecast.naming import refers_to
from sfcplan.tables.cells.units import BYTES_PER_SECOND, parse_unit

_HEADER = re.compile(
    r'^[ "#]*hostname"?(?P<delimiter>[;,\t])[ "]*interval"?\1[ "]*timestamp"?\1', re.MULTILINE
)
# sysstat's kB is 1,024 bytes. Before version 8 it gave bytes.
KB_PER_SECOND = parse_unit("KiB/s")
_UNITS = {
    **dict.fromkeys(("rxkB/s", "txkB/s"), KB_PER_SECOND),
    **dict.fromkeys(("rxbyt/s", "txbyt/s"), BYTES_PER_SECOND),
}
_INTERVAL, _TIME, _INTERFACE = 1, 2, 3


def sadf_delimiter(start: str) -> str | None:
    """None if this is not sadf's output. A spreadsheet may have replaced the semicolons."""
    header = _HEADER.search(start[:5000])
    is_sadf = header and ("#" in header[0] or "IFACE" in start)
    return header["delimiter"] if header and is_sadf else None


def read_sadf(
    blocks: Iterable[str], delimiter: str, options: ReadOptions, notes: Notes
) -> tuple[list[RawSeries], tuple[str, ...]]:
    """The series, and the `--column` names that did not name a column."""
    found = gathered(_samples(filled_rows(blocks, delimiter), options.columns), options)
    if not found:
        raise InputError("sadf's output has no traffic. Run: sadf -d FILE -- -n DEV")
    notes.understood.append("Output of sadf -d, whose kB is 1,024 bytes")
    hosts, _, headings = map(set, zip(*found, strict=True))
    series = []
    for (host, interface, heading), (times, numbers) in found.items():
        label = f"{host} / {interface}" if len(hosts) > 1 else interface
        if len(headings) > 1:
            label += f" {heading[:2] if heading in _UNITS else heading}"
        series.append(RawSeries(label, times, numbers, _UNITS.get(heading), AVERAGE))
    return series, tuple(n for n in options.columns if not any(refers_to(n, h) for h in headings))


def _samples(
    rows: Iterable[tuple[int, list[str]]], wanted: tuple[str, ...]
) -> Iterator[tuple[int, tuple[str, str, str], str, str]]:
    columns: dict[int, str] = {}
    for line, row in rows:
        if row[0].strip("# ") == "hostname" and row[1:2] == ["interval"]:
            columns = _columns([cell.strip() for cell in row], wanted, line)
        elif columns and any(row[_INTERVAL:]) and row[_INTERVAL] != "-1":  # a restart or a comment
            if len(row) <= max(columns):
                raise InputError(f"this row ends after {counted(len(row), 'cell')}", line)
            for index, heading in columns.items():
                key = one_spelling(row[0]), one_spelling(row[_INTERFACE]), heading
                yield line, key, row[_TIME], row[index]


def _columns(header: list[str], wanted: tuple[str, ...], line: int) -> dict[int, str]:
    traffic = {index: heading for index, heading in enumerate(header) if heading in _UNITS}
    if traffic and (header[_INTERFACE] != "IFACE" or "[...]" in "".join(header)):
        raise InputError("this has all interfaces on one line. Run sadf -d without -h", line)
    chosen = {
        index: heading
        for index, heading in enumerate(header)
        if index > _INTERFACE and any(refers_to(name, heading) for name in wanted)
    }
    return (chosen or traffic) if traffic else {}
