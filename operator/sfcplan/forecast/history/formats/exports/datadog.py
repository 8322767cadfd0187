"""Datadog's answers to `/api/v1/query` and `/api/v2/query/timeseries`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sfcplan.common.reading import InputError, Notes
from sfcplan.forecast.history.formats.exports.parts import Page, Part
from sfcplan.forecast.history.statistics import AVERAGE, MAXIMUM, MINIMUM, SUM, UNKNOWN
from sfcplan.tables.cells.units import Unit, parse_unit

_ROLLUPS = {"sum": SUM, "avg": AVERAGE, "max": MAXIMUM, "min": MINIMUM}
_ROLLUP = re.compile(r"\.rollup\(\s*([a-z]+)[^()]*\)")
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
        functions, scope = _SCOPE.sub("", expression), str(series.get("scope") or "*")
        statistic, interval = _statistic(functions), float(series.get("interval") or 0)
        part = Part(
            str(series["metric"] or ""),
            [time for time, _ in series["pointlist"]],
            [value for _, value in series["pointlist"]],
            _tags(scope.split(",")) | {"aggregator": str(series.get("aggr") or "")},
            key=scope + _ROLLUP.sub("", functions),
            statistic=statistic,
            step_seconds=interval if statistic == SUM and interval > 0 else None,
        )
        if statistic == "count":
            yield replace(part, unit="count")
        elif _CHANGES_UNIT.search(functions):
            yield part
        else:
            stated = _with_unit(part, series.get("unit"))
            # as_rate() makes a rate of a count, but leaves a gauge as it is.
            is_volume = isinstance(stated.unit, Unit) and not stated.unit.is_rate
            yield part if is_volume and _MAKES_RATE.search(functions) else stated


def _version_2(answer: Page) -> Iterator[Part]:
    """This answer repeats nothing of the query: neither its metric nor its rollup."""
    if len(answer["series"]) != len(answer["values"]):
        raise InputError("the answer does not have one list of values for each series")
    for series, values in zip(answer["series"], answer["values"], strict=True):
        tags = _tags(series.get("group_tags") or [])
        tags["query"] = f"query {series.get('query_index', 0)}"
        part = Part("", answer["times"], values, tags, statistic=UNKNOWN)
        yield _with_unit(part, series.get("unit"))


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


def _tags(tags: list[str]) -> dict[str, str]:
    pairs = (tag.strip().partition(":") for tag in tags if tag != "*")
    return {name: value or name for name, _, value in pairs}


def _with_unit(part: Part, units: list[Any] | None) -> Part:
    """`units` is a pair such as byte and second. Their scale factors are in bytes and seconds."""
    amount, per = [*(units or []), None, None][:2]
    if not amount:
        return part
    name = str(amount.get("name"))
    unit = parse_unit(name)
    if unit is None and amount.get("family") == "bytes":
        unit = _BY_SCALE_FACTOR.get(amount.get("scale_factor"))
    if unit is None or not per:
        return replace(part, unit=unit or name)
    if per.get("name") == "second":
        return replace(part, unit=replace(unit, is_rate=True))
    if per.get("family") == "time" and per["scale_factor"] > 0 and part.statistic != SUM:
        return replace(part, unit=unit, statistic=None, step_seconds=per["scale_factor"])
    return replace(part, unit=f"{name} per {per.get('name')}")
