"""Zabbix's answers to `history.get` and `trend.get`."""

from collections import defaultdict
from collections.abc import Iterator

from sfcplan.common.reading import InputError, Notes
from sfcplan.forecast.history.formats.exports.parts import Page, Part
from sfcplan.forecast.history.statistics import AVERAGE, MAXIMUM

_FIELDS = {"value": None, "value_avg": AVERAGE, "value_max": MAXIMUM}


def recognises(page: Page) -> bool:
    """A page is a whole answer, or one row of its result."""
    return "jsonrpc" in page or "clock" in page


def read(pages: list[Page], notes: Notes) -> Iterator[Part]:
    items: defaultdict[tuple[str, str], list[Page]] = defaultdict(list)
    for page in pages:
        for row in page["result"] if "jsonrpc" in page else [page]:
            if not isinstance(row, dict) or "clock" not in row or not _FIELDS.keys() & row:
                raise InputError("this answer of Zabbix is not one to history.get or trend.get")
            for field in _FIELDS:
                if field in row:
                    items[str(row.get("itemid") or ""), field].append(row)
    if not items:
        raise InputError(
            "Zabbix found no values. Check the item's id and the times, and for history.get set "
            '"history" to the type of the item: 0 for floats, or 3 for unsigned integers'
        )
    for (item, field), rows in items.items():
        times, statistic = [row["clock"] for row in rows], _FIELDS[field]
        yield Part(item, times, [row[field] for row in rows], statistic=statistic)
