"""Time-zone conversion for millions of time stamps at once, in seconds since 1970."""

from datetime import UTC, datetime
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from sfcplan.common.arrays import Ints

DAY_SECONDS = 24 * 3600
_BLOCK_SECONDS = 365 * DAY_SECONDS


def to_local(instants: Ints, zone: ZoneInfo) -> Ints:
    local_times = _offsets(instants, zone)
    local_times += instants
    return local_times


def to_instants(local_times: Ints, zone: ZoneInfo) -> Ints:
    """The hour that repeats when clocks go back is given one of its two meanings."""
    return local_times - _offsets(local_times - _offsets(local_times, zone), zone)


def to_ordered_instants(local_times: Ints, zone: ZoneInfo) -> Ints:
    """Of times in the order that they were measured, which tells a repeated hour's two apart."""
    before, after = (
        local_times - _offsets(local_times + shift, zone) for shift in (-DAY_SECONDS, DAY_SECONDS)
    )
    is_repeat = np.zeros(len(local_times), np.bool_)
    is_repeat[1:] = local_times[1:] <= np.maximum.accumulate(local_times)[:-1]
    fits_before, fits_after = (to_local(each, zone) == local_times for each in (before, after))
    return np.where(fits_after & (is_repeat | ~fits_before), after, before)


def _offsets(instants: Ints, zone: ZoneInfo) -> Ints:
    if len(instants) == 0:
        return instants.copy()
    first, last = int(instants.min()) // _BLOCK_SECONDS, int(instants.max()) // _BLOCK_SECONDS
    changes = [change for block in range(first, last + 1) for change in _changes(zone, block)]
    starts, offsets = np.array(changes, dtype=np.int64).T
    return np.asarray(offsets[np.searchsorted(starts[1:], instants, side="right")])


@lru_cache(maxsize=1024)
def _changes(zone: ZoneInfo, block: int) -> list[tuple[int, int]]:
    """The offset at the start of a block of time, then each change as (instant, new offset)."""
    start = block * _BLOCK_SECONDS
    changes = [(start, _offset(start, zone))]
    for day in range(start, start + _BLOCK_SECONDS, DAY_SECONDS):
        current = changes[-1][1]
        if _offset(day + DAY_SECONDS, zone) != current:
            minutes = range(day, day + DAY_SECONDS + 1, 60)
            instant = next(minute for minute in minutes if _offset(minute, zone) != current)
            changes.append((instant, _offset(instant, zone)))
    return changes


def _offset(instant: int, zone: ZoneInfo) -> int:
    offset = datetime.fromtimestamp(instant, UTC).astimezone(zone).utcoffset()
    return int(offset.total_seconds()) if offset else 0
