"""Azure Monitor's list of metrics, from `az monitor metrics list` or the REST API."""

from collections.abc import Iterator
from datetime import timedelta

from pydantic import TypeAdapter, ValidationError

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted
from sfcplan.forecast.history.formats.exports.parts import Page, Part, stated_unit
from sfcplan.forecast.history.statistics import AVERAGE, MAXIMUM, MINIMUM, SUM

_AGGREGATIONS = {"total": SUM, "average": AVERAGE, "maximum": MAXIMUM, "minimum": MINIMUM}
_DURATION = TypeAdapter(timedelta)


def recognises(page: Page) -> bool:
    """A page is a whole answer, or one of the metrics that `--query value` lists."""
    metrics = page.get("value", [page])
    if not isinstance(metrics, list):
        return False
    has_metrics = any(isinstance(metric, dict) and "timeseries" in metric for metric in metrics)
    return has_metrics or "timespan" in page


def read(pages: list[Page], notes: Notes) -> Iterator[Part]:
    for page in pages:
        interval = _seconds(page.get("interval"))
        for metric in page.get("value", [page]):
            name = str(metric["name"]["value"] or "")
            if (code := metric.get("errorCode") or "Success") != "Success":
                message = metric.get("errorMessage") or code
                raise InputError(f"for {quoted(name)}, Azure Monitor answered: {message}")
            parts = list(_parts(name, metric, interval))
            if not parts:
                notes.warnings.append(f"{quoted(name)} has no total, average, maximum or minimum")
            yield from parts


def _parts(name: str, metric: Page, interval: float | None) -> Iterator[Part]:
    resource = str(metric.get("id") or "").lower().partition("/providers/microsoft.insights/")[0]
    for series in metric["timeseries"]:
        dimensions = {
            str(each["name"]["value"]).lower(): str(each["value"])
            for each in series.get("metadatavalues") or []
        }
        points = series.get("data") or []
        for aggregation, statistic in _AGGREGATIONS.items():
            # REST leaves a missing value out, and `az` writes null for all that it lacks.
            values = [point.get(aggregation) for point in points]
            if any(value is not None for value in values):
                yield Part(
                    name,
                    [point["timeStamp"] for point in points],
                    values,
                    {"resource": resource.rpartition("/")[2], **dimensions},
                    key=resource,
                    unit=stated_unit(metric.get("unit"), name),
                    statistic=statistic,
                    step_seconds=interval if statistic == SUM else None,
                )


def _seconds(interval: object) -> float | None:
    """REST writes PT1H where `az` writes 1:00:00."""
    try:
        text = str(interval)
        seconds = _DURATION.validate_python(text.zfill(8) if ":" in text else text).total_seconds()
    except ValidationError:
        return None
    return seconds if seconds > 0 else None
