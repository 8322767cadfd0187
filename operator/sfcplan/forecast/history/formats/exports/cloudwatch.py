"""CloudWatch's answers to `get-metric-statistics` and `get-metric-data`."""

import re
from collections.abc import Iterator

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted
from sfcplan.forecast.history.formats.exports.parts import Page, Part, stated_unit
from sfcplan.forecast.history.quantities import statistic_in
from sfcplan.forecast.history.statistics import AVERAGE, MAXIMUM, MINIMUM, PRESUMED_SUM, SUM


def recognises(page: Page) -> bool:
    """A page is a whole answer, or one of the points that `--query Datapoints` lists."""
    return "Datapoints" in page or "MetricDataResults" in page or _is_point(page)


def _is_point(page: Page) -> bool:
    return "Timestamp" in page and "Unit" in page


def read(pages: list[Page], notes: Notes) -> Iterator[Part]:
    if pages[-1].get("NextToken"):
        notes.warnings.append("this is only one page of CloudWatch's answer (it has a NextToken)")
    for page in (*pages, {"Datapoints": list(filter(_is_point, pages))}):
        if "Datapoints" in page:
            yield from _statistics(page)
        elif "MetricDataResults" in page:
            yield from _metric_data(page, notes)


def _statistics(page: Page) -> Iterator[Part]:
    points = [point | (point.get("ExtendedStatistics") or {}) for point in page["Datapoints"]]
    if not points:
        return
    label, times = str(page.get("Label") or ""), [point["Timestamp"] for point in points]
    unit = stated_unit(points[0].get("Unit"), label)
    if len({point.get("Unit") for point in points}) > 1:
        raise InputError("the data points come in several units. Ask CloudWatch for one")
    names = [SUM, AVERAGE, MAXIMUM, MINIMUM, *(points[0].get("ExtendedStatistics") or {})]
    statistics = [name for name in names if any(point.get(name) is not None for point in points)]
    if not statistics:
        raise InputError("the data points hold no Sum, Average, Maximum, Minimum or percentile")
    for statistic in statistics:
        values = [point.get(statistic) for point in points]
        yield Part(label, times, values, unit=unit, statistic=statistic)


def _metric_data(page: Page, notes: Notes) -> Iterator[Part]:
    for source in (page, *page["MetricDataResults"]):
        messages = source.get("Messages") or []
        notes.warnings += [f"CloudWatch warns: {message['Value']}" for message in messages]
    for result in page["MetricDataResults"]:
        label, key = str(result.get("Label") or result["Id"]), str(result.get("Id"))
        if (status := result.get("StatusCode")) in ("InternalError", "Forbidden"):
            raise InputError(f"for {quoted(label)}, CloudWatch answered: {status}")
        statistic = _statistic(label, key)
        yield Part(label, result["Timestamps"], result["Values"], key=key, statistic=statistic)


def _statistic(label: str, key: str) -> str:
    """The answer has no field for the statistic, but a label or an id may name it."""
    if label.endswith(SUM):
        return SUM
    percentile = re.search(r"\bp\d\d(\.\d+)?$", label)
    return percentile[0] if percentile else statistic_in(label) or statistic_in(key) or PRESUMED_SUM
