"""Reads the JSON that Prometheus' `query_range` and the CloudWatch commands return."""

import json
from typing import Any

import numpy as np

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted
from sfcplan.forecast.history.raw import RawSeries, ReadOptions
from sfcplan.forecast.prometheus.matrix import RangeSeries, parse_json, range_series
from sfcplan.tables.cells.numbers import Numbers
from sfcplan.tables.cells.timestamps import EARLIEST, LATEST, TimestampReader, Timestamps
from sfcplan.tables.cells.units import parse_unit

_STATISTICS = ("Sum", "Average", "Maximum", "Minimum")
_EXPECTED = (
    "the answer to Prometheus' query_range, or to CloudWatch's get-metric-data or "
    "get-metric-statistics"
)


def read_json(text: str, options: ReadOptions, notes: Notes) -> list[RawSeries]:
    try:
        document = parse_json(text)
        if "MetricDataResults" in document or "Datapoints" in document:
            notes.understood.append("JSON from CloudWatch")
            return _cloudwatch(document, options, notes)
        if "status" in document or "data" in document or "resultType" in document:
            notes.understood.append("JSON from Prometheus")
            return _prometheus(range_series(document))
    except json.JSONDecodeError as error:
        raise InputError(f"this is not valid JSON: {error.msg}", error.lineno) from None
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(f"this is not {_EXPECTED}: {cause}") from None
    raise InputError(f"this JSON is not {_EXPECTED}")


def _prometheus(result: list[RangeSeries]) -> list[RawSeries]:
    """A series is called by the labels in which it differs from the others."""
    names = sorted({name for series in result for name in series.labels})
    differing = [name for name in names if len({s.labels.get(name) for s in result}) > 1]
    raw = []
    for series in result:
        if ((series.instants < EARLIEST) | (series.instants >= LATEST)).any():
            raise InputError("the times of the samples are not epoch seconds")
        label = " ".join(series.labels[name] for name in differing if name in series.labels)
        times = Timestamps(series.instants, are_instants=True)
        raw.append(RawSeries(label, times, Numbers.plain(series.values)))
    return raw


def _cloudwatch(document: dict[str, Any], options: ReadOptions, notes: Notes) -> list[RawSeries]:
    if document.get("NextToken"):
        notes.warnings.append("this is only one page of CloudWatch's answer (it has a NextToken)")
    if "MetricDataResults" in document:
        pages: dict[str, tuple[str, list[Any], list[Any]]] = {}
        for result in document["MetricDataResults"]:  # the AWS CLI repeats a metric for each page
            label = str(result.get("Label") or result["Id"])
            _, stamps, values = pages.setdefault(f"{result.get('Id')} {label}", (label, [], []))
            stamps += result["Timestamps"]
            values += result["Values"]
        return [_series(*columns, "", options) for columns in pages.values()]
    points = document["Datapoints"]
    statistics = [name for name in _STATISTICS if points and name in points[0]]
    stamps = [point["Timestamp"] for point in points]
    return [
        _series(
            f"{document.get('Label', '')} {name if len(statistics) > 1 else ''}".strip(),
            stamps,
            [point[name] for point in points],
            # Only a sum is a volume per step. The others are per period of collection.
            unit if name == "Sum" or "/" in unit else "",
            options,
        )
        for name in statistics
        for unit in [str(points[0].get("Unit", ""))]
    ]


def _series(
    label: str, stamps: list[Any], values: list[Any], unit: str, options: ReadOptions
) -> RawSeries:
    if len(stamps) != len(values):
        raise InputError(f"{quoted(label)} has {len(stamps)} times for {len(values)} values")
    reader = TimestampReader(options.date_order, options.file_time_zone)
    is_time = reader.read([str(stamp).replace("\0", " ") for stamp in stamps])
    if not is_time.all():
        raise InputError(f"{quoted(str(stamps[is_time.argmin()]))} is not a time stamp")
    numbers = Numbers.plain(np.fromiter((np.nan if v is None else v for v in values), float))
    return RawSeries(label, reader.finish(options.time_zone), numbers, parse_unit(unit))
