"""Prometheus' answer to `query_range`."""

from collections.abc import Iterator

from sfcplan.common.reading import Notes
from sfcplan.forecast.history.formats.exports.parts import Page, Part
from sfcplan.forecast.prometheus.matrix import range_series


def recognises(page: Page) -> bool:
    data = page.get("data", page)
    return page.get("status") == "error" or (isinstance(data, dict) and "resultType" in data)


def read(pages: list[Page], notes: Notes) -> Iterator[Part]:
    for page in pages:
        notes.warnings += [f"Prometheus warns: {text}" for text in page.get("warnings") or []]
        for series in range_series(page):
            yield Part("", series.instants, series.values, series.labels)
