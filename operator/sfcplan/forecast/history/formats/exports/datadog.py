"""Datadog's answers to `/api/v1/query` and `/api/v2/query/timeseries`."""

import re
from collections.abc import Iterator
from typing import Any

from sfcplan.common.reading import InputError, Notes
from sfcplan.forecast.history.formats.exports.parts import Page, Part
from sfcplan.forecast.history.statistics import AVERAGE, MAXIMUM, MINIMUM, SUM, UNKNOWN
from sfcplan.tables.cells.units import Unit, parse_unit

_ROLLUPS = {"sum": SUM, "avg": AVERAGE, "max": MAXIMUM, "min": MINIMUM}
_ROLLUP = re.compile(r"\.rollup\(\s*([a-z]+)")
_SCOPE = re.compile(r"\{[^{}]*\}")
# After any of these, the metric's unit may not be that of the points.
_CHANGES_UNIT = re.compile(r"[*/]|per_(minute|hour)\(|derivative\(|diff\(")
_MAKES_RATE = re.compile(r"\.as_rate\(|per_second\(")
_BY_SCALE_FACTOR = {
    unit.bits / 8: unit
    for unit in (
        Unit(power, binary=binary and power > 0, of_bytes=True, is_rate=False)
        for binary in (False, True)
        for power in range(6)
    )
}


def recognises(page: Page) -> bool:
    data = page.get("data")
    is_v2 = isinstance(data, dict) and data.get("type") == "timeseries_response"
    return is_v2 or "res_type" in page or ("series" in page and "status" in page)


def read(pages: list[Page], notes: Notes) -> Iterator[Part]:
    for page in pages:
        yield from _version_2(page["data"]["attributes"]) if "data" in page else _version_1(page)


def _version_1(page: Page) -> Iterator[Part]:
    for series in page["series"]:
        expression = str(series.get("expression") or page.get("query") or "")
        functions = _SCOPE.sub("", expression)
        statistic, unit = _statistic(functions), _unit(series.get("unit"))
        is_volume = isinstance(unit, Unit) and not unit.is_rate
        if _CHANGES_UNIT.search(functions) or (is_volume and _MAKES_RATE.search(functions)):
            unit = None
        scope = str(series.get("scope") or "*")
        yield Part(
            str(series["metric"]),
            [time for time, _ in series["pointlist"]],
            [value for _, value in series["pointlist"]],
            _tags(scope.split(",")) | {"aggregator": str(series.get("aggr") or "")},
            key=scope,
            unit="count" if statistic == "count" else unit,
            statistic=statistic,
            step_seconds=_interval(series) if statistic == SUM else None,
        )


def _version_2(answer: Page) -> Iterator[Part]:
    """This answer repeats nothing of the query: neither its metric nor its rollup."""
    if len(answer["series"]) != len(answer["values"]):
        raise InputError("the answer does not have one list of values for each series")
    for series, values in zip(answer["series"], answer["values"], strict=True):
        tags = _tags(series.get("group_tags") or [])
        tags["query"] = f"query {series.get('query_index', 0)}"
        yield Part(
            "", answer["times"], values, tags, unit=_unit(series.get("unit")), statistic=UNKNOWN
        )


def _statistic(functions: str) -> str:
    if not functions:
        return UNKNOWN
    if ".as_rate(" in functions:  # which divides a sum by its interval
        return AVERAGE
    if rollups := _ROLLUP.findall(functions):
        statistic: str = _ROLLUPS.get(rollups[-1], rollups[-1])
    else:
        statistic = SUM if ".as_count(" in functions else AVERAGE
    return AVERAGE if statistic == SUM and _MAKES_RATE.search(functions) else statistic


def _interval(series: Page) -> float | None:
    interval = float(series.get("interval") or 0)
    return interval if interval > 0 else None


def _tags(tags: list[str]) -> dict[str, str]:
    pairs = (tag.strip().partition(":") for tag in tags if tag != "*")
    return {name: value or name for name, _, value in pairs}


def _unit(units: list[Any] | None) -> Unit | str | None:
    """A pair such as byte and second. A scale factor gives the size of the first in bytes."""
    amount, per = [*(units or []), None, None][:2]
    if not amount:
        return None
    name = str(amount.get("name"))
    unit = parse_unit(name)
    if unit is None and amount.get("family") == "bytes":
        unit = _BY_SCALE_FACTOR.get(amount.get("scale_factor"))
    if unit is None:
        return name
    if not per:
        return unit
    if per.get("name") != "second":
        return f"{name} per {per.get('name')}"
    return Unit(unit.power, unit.binary, unit.of_bytes, is_rate=True)
