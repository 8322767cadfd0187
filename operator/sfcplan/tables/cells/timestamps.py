"""Cells to times, in seconds since 1970."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from sfcplan.common import zones
from sfcplan.common.arrays import Ints, Mask
from sfcplan.common.reading import InputError
from sfcplan.common.text import quoted
from sfcplan.common.zones import DAY_SECONDS
from sfcplan.tables.cells.shapes import CellError, ShapeGroup, by_shape
from sfcplan.tables.cells.time_formats import ZONE_HOURS, match_timestamp, month_number

# From 1990 to 2100. Anything else is a misread, or a tool's way to write "no time".
EARLIEST, LATEST = 631_152_000, 4_102_444_800
_SPREADSHEET_DAYS_TO_1970 = 25_569
_LONGEST_RANGE_SECONDS = 3 * 3600


@dataclass(frozen=True, eq=False)
class Timestamps:
    """When samples were taken, in seconds since 1970."""

    seconds: Ints
    are_instants: bool
    """True for UTC. False for the wall clock of the cycle's time zone."""

    def __getitem__(self, index: Ints | Mask | slice) -> "Timestamps":
        return Timestamps(self.seconds[index], self.are_instants)


@dataclass(frozen=True, eq=False)
class _Batch:
    """One batch of cells, with 03/04 read as the 3rd of April until the file shows otherwise."""

    seconds: Ints
    is_time: Mask
    is_zoned: Mask
    days_if_month_first: NDArray[np.int16]
    """What to add to the date if the month turns out to come first."""


class TimestampReader:
    """Reads a file's time stamps batch by batch, and settles day against month at the end."""

    def __init__(self, date_order: str | None, file_zone: ZoneInfo | None) -> None:
        self._given_order = date_order
        self._file_zone = file_zone
        self._batches: list[_Batch] = []
        self._examples: dict[str, str] = {}  # of "dmy", "mdy" and "either"
        self._short_years: set[int] = set()
        self._first_fields: set[int] = set()
        self.date_order: str | None = None
        self.has_local_times = False

    def read(self, cells: Sequence[str]) -> Mask:
        """Keeps the cells that hold a time, and says which they are."""
        batch = self.parse(cells)
        self._batches.append(batch)
        return batch.is_time

    def parse(self, cells: Sequence[str]) -> _Batch:
        count = len(cells)
        is_time, is_zoned = np.zeros((2, count), bool)
        batch = _Batch(np.zeros(count, np.int64), is_time, is_zoned, np.zeros(count, np.int16))
        for group in by_shape(cells):
            match = match_timestamp(group.shape)
            if match is not None:
                self._parse_alike(group, match, cells, batch)
        is_time &= (batch.seconds >= EARLIEST) & (batch.seconds < LATEST)
        return batch

    def finish(self, cycle_zone: ZoneInfo) -> Timestamps:
        seconds = np.concatenate([batch.seconds[batch.is_time] for batch in self._batches])
        is_local = np.concatenate([~batch.is_zoned[batch.is_time] for batch in self._batches])
        self.date_order = self._settle_order()
        if self.date_order == "mdy":
            days = [batch.days_if_month_first[batch.is_time] for batch in self._batches]
            seconds += np.concatenate(days).astype(np.int32) * DAY_SECONDS
        self._batches.clear()
        self.has_local_times = bool(is_local.any())
        zone = self._file_zone or cycle_zone
        if is_local.all() and zone.key == cycle_zone.key:
            return Timestamps(seconds, are_instants=False)
        seconds[is_local] = zones.to_instants(seconds[is_local], zone)
        return Timestamps(seconds, are_instants=True)

    def _parse_alike(
        self, group: ShapeGroup, match: re.Match[str], cells: Sequence[str], batch: _Batch
    ) -> None:
        fields, where = match.groupdict(), group.indices
        if "epoch" in fields:
            batch.seconds[where] = group.integer(match, "epoch")
            batch.is_time[where] = batch.is_zoned[where] = True
        elif "serial" in fields:
            days = group.number(match, "serial", "fraction") / 10 ** len(fields["fraction"] or "")
            batch.seconds[where] = np.rint((days - _SPREADSHEET_DAYS_TO_1970) * DAY_SECONDS)
            batch.is_time[where] = True
        else:
            if "first" in fields:
                date, is_date = self._date_in_local_order(group, match, cells, batch)
            else:
                named = month_number(fields.get("month_name") or "")
                month = np.full(len(where), named) if named else group.integer(match, "month")
                date, is_date = _days(
                    group.integer(match, "year"), month, group.integer(match, "day")
                )
            clock, is_clock = _clock(group, match)
            offset = self._offset(group, match, clock)
            batch.seconds[where] = date * DAY_SECONDS + clock - (0 if offset is None else offset)
            batch.is_time[where] = is_date & is_clock
            batch.is_zoned[where] = offset is not None

    def _date_in_local_order(
        self, group: ShapeGroup, match: re.Match[str], cells: Sequence[str], batch: _Batch
    ) -> tuple[Ints, Mask]:
        first, middle, last = (group.integer(match, name) for name in ("first", "middle", "year"))
        if self._given_order == "ymd":
            return _days(first, middle, last)
        day_first, month_first = _days(last, middle, first), _days(last, first, middle)
        if self._given_order == "mdy":
            return month_first
        if self._given_order == "dmy" or match["divider"] == ".":  # nobody writes 12.31.2024
            return day_first
        if len(match["year"]) == 2:
            self._short_years.update(np.unique(last).tolist())
            self._first_fields.update(np.unique(first).tolist())
        (as_dmy, fits_dmy), (as_mdy, fits_mdy) = day_first, month_first
        either = fits_dmy & fits_mdy
        batch.days_if_month_first[group.indices[either]] = (as_mdy - as_dmy)[either]
        for order, shown_by in (
            ("dmy", fits_dmy & ~fits_mdy),
            ("mdy", fits_mdy & ~fits_dmy),
            ("either", either & (first != middle)),
        ):
            if shown_by.any():
                self._examples.setdefault(order, cells[group.indices[shown_by.argmax()]].strip())
        return np.where(fits_dmy, as_dmy, as_mdy), fits_dmy | fits_mdy

    def _offset(self, group: ShapeGroup, match: re.Match[str], clock: Ints) -> Ints | None:
        if match["sign"]:
            hours, minutes = (group.integer(match, f"offset_{x}") for x in ("hours", "minutes"))
            offset = hours * 3600 + minutes * 60
            if _is_a_range(match, (offset - clock) % DAY_SECONDS):
                return None
            return -offset if match["sign"] == "-" else offset
        if match["zone"] and match["zone"].upper() in ZONE_HOURS:
            return np.full(len(clock), ZONE_HOURS[match["zone"].upper()] * 3600)
        if match["zone"] and self._file_zone is None:
            cause = "has no zone that is sure to mean one thing. Name it with --file-time-zone"
            raise CellError(group.indices[0], cause)
        return None

    def _settle_order(self) -> str | None:
        examples = {order: quoted(example) for order, example in self._examples.items()}
        if len(self._short_years) > max(2, len(self._first_fields)) and examples:
            raise InputError(
                f"dates such as {next(iter(examples.values()))} may start with the year. "
                "Pass --date-order ymd, dmy or mdy"
            )
        if "dmy" in examples and "mdy" in examples:
            raise InputError(
                f"{examples['dmy']} has the day first and {examples['mdy']} has the month first. "
                "A spreadsheet may have converted some of the dates: export the file again"
            )
        order = next((order for order in ("dmy", "mdy") if order in examples), None)
        if order is None and "either" in examples:
            raise InputError(
                f"in {examples['either']} the day or the month may come first, and no other date "
                "settles it. Pass --date-order dmy or --date-order mdy"
            )
        return order or self._given_order


def _days(year: Ints, month: Ints, day: Ints) -> tuple[Ints, Mask]:
    """Days since 1970, and whether each date exists."""
    months = (np.where(year < 100, year + 2000, year) - 1970) * 12 + month - 1
    calendar = np.arange(months.min(), months.max() + 2).astype("datetime64[M]")
    month_starts = calendar.astype("datetime64[D]").astype(np.int64)
    start, end = month_starts[months - months.min()], month_starts[months - months.min() + 1]
    return start + day - 1, (month >= 1) & (month <= 12) & (day >= 1) & (day <= end - start)


def _clock(group: ShapeGroup, match: re.Match[str]) -> tuple[Ints, Mask]:
    hour, minute, second = (group.integer(match, name) for name in ("hour", "minute", "second"))
    if half := match.groupdict().get("half"):
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    seconds = hour * 3600 + minute * 60 + second
    return seconds, (seconds <= DAY_SECONDS) & (minute < 60) & (second <= 60)


def _is_a_range(match: re.Match[str], length: Ints) -> bool:
    """Tells "10:00-10:05" from a time that is ten hours and five minutes behind UTC."""
    has_the_shape = re.search(r" 00?:00-00?:00$", match.string) is not None
    return has_the_shape and bool(((length > 0) & (length <= _LONGEST_RANGE_SECONDS)).all())
