"""Prometheus' answer to a range query, whether it comes from a server or from a file."""

import gc
import json
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from sfcplan.common.arrays import Floats, Ints
from sfcplan.common.reading import InputError


class MatrixError(InputError):
    """The answer holds an error, or something other than series of samples."""


@dataclass(frozen=True, eq=False)
class RangeSeries:
    """One series of the answer to a range query."""

    labels: dict[str, str]
    instants: Ints
    values: Floats
    """NaN and infinities are kept."""


def parse_json(text: str | bytes) -> dict[str, Any]:
    document = parse_packed(text, json.JSONDecoder)
    return document if isinstance(document, dict) else {}


def parse_packed(text: str | bytes, decoder: type[json.JSONDecoder]) -> Any:
    """Turns each series into arrays as soon as it is parsed, which takes a tenth of the memory."""
    gc.disable()  # Each sample is a list, and searching them for cycles takes a third of the time.
    try:
        return json.loads(text, cls=decoder, object_hook=_packed)
    except RecursionError:
        raise MatrixError("the JSON is nested too deeply") from None
    finally:
        gc.enable()


def range_series(document: dict[str, Any]) -> list[RangeSeries]:
    if document.get("status") == "error":
        raise MatrixError(f"Prometheus answered: {document.get('error')}")
    data = document.get("data", document)
    if not isinstance(data, dict) or "resultType" not in data:
        raise MatrixError('this is not an answer to a query: it has no "data.resultType"')
    if data["resultType"] != "matrix":
        raise MatrixError("this is the answer to an instant query. Use /api/v1/query_range")
    result = data.get("result")
    if not isinstance(result, list) or not all(isinstance(s, RangeSeries) for s in result):
        raise MatrixError('"data.result" is not a list of series with "metric" and "values"')
    return result


def _packed(fields: dict[str, Any]) -> object:
    if not isinstance(fields.get("metric"), dict) or not isinstance(fields.get("values"), list):
        return fields
    samples = fields["values"]
    try:
        instants = np.fromiter(map(float, map(itemgetter(0), samples)), float, len(samples))
        values = np.fromiter(map(float, map(itemgetter(1), samples)), float, len(samples))
    except (ValueError, TypeError, LookupError, OverflowError) as error:
        raise MatrixError(f"a sample is not a time and a number: {error}") from None
    labels = {name: str(value) for name, value in fields["metric"].items()}
    return RangeSeries(labels, np.clip(np.nan_to_num(instants), 0, 1e15).astype(np.int64), values)
