"""The output of `vnstat --json`, in its versions 1 and 2."""

from collections.abc import Iterator
from datetime import UTC, datetime

from sfcplan.common.reading import InputError, Notes
from sfcplan.common.text import quoted
from sfcplan.forecast.history.formats.exports.parts import Page, Part
from sfcplan.tables.cells.units import parse_unit

_UNITS = {"1": parse_unit("KiB"), "2": parse_unit("bytes")}
# Days, months and years have no cycle in them. Early releases of version 2 kept the plurals.
_SECONDS_OF = {"fiveminute": 300, "fiveminutes": 300, "hour": 3600, "hours": 3600}


def recognises(page: Page) -> bool:
    return "interfaces" in page and ("jsonversion" in page or "vnstatversion" in page)


def read(pages: list[Page], notes: Notes) -> Iterator[Part]:
    parts = [part for page in pages for part in _parts(page)]
    if not parts:
        raise InputError(
            "this has no finished five-minute or hourly entry. Export them with vnstat --json"
        )
    if len({part.step_seconds for part in parts}) > 1:
        notes.understood.append("Five-minute entries, and hourly ones where those are missing")
    yield from parts


def _parts(page: Page) -> Iterator[Part]:
    version = str(page["jsonversion"])
    if version not in _UNITS:
        raise InputError(f"vnstat's JSON is read in versions 1 and 2, not {quoted(version)}")
    for interface in page["interfaces"]:
        name = interface.get("name") or interface["id"]
        for table, step in _SECONDS_OF.items():
            entries = [
                entry
                for entry in interface["traffic"].get(table) or []
                if _is_finished(entry, step, interface.get("updated"))
            ]
            times = [entry.get("timestamp") or f"{_clock(entry):%F %T}" for entry in entries]
            for way in ("rx", "tx") if entries else ():
                volumes = [entry[way] for entry in entries]
                yield Part(f"{name} {way}", times, volumes, unit=_UNITS[version], step_seconds=step)


def _is_finished(entry: Page, step: int, updated: Page | None) -> bool:
    """The newest entry is still being filled, and would pass for a drop in traffic."""
    if not updated:
        return True
    if "timestamp" in entry and "timestamp" in updated:
        return int(entry["timestamp"]) + step <= int(updated["timestamp"])
    return (_clock(updated) - _clock(entry)).total_seconds() >= step


def _clock(entry: Page) -> datetime:
    """The host's wall clock. Version 1 gives the hour as the entry's id."""
    date, time = entry["date"], entry.get("time") or {"hour": entry["id"]}
    minute = time.get("minute", time.get("minutes", 0))
    year, month, day = (int(date[field]) for field in ("year", "month", "day"))
    return datetime(year, month, day, int(time["hour"]), int(minute), tzinfo=UTC)
