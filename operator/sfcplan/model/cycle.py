"""The repeating period that a plan covers, and where a moment falls in it.

The position in the cycle is the wall-clock time since Monday 00:00, modulo the period. So the
plan follows local time: when clocks go forward it skips ahead, and when they go back it repeats.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from sfcplan.common.text import counted, duration, listed

WEEK_SECONDS = 168 * 3600
HOURS_PER_MONTH = 730  # as providers' price lists count it

_TICK = timedelta(microseconds=1)
_TICKS_PER_SECOND = 1_000_000
_A_MONDAY = datetime(2001, 1, 1, tzinfo=UTC)
# No zone changes its offset twice within this, so one look per stride finds every change.
_STRIDE = timedelta(hours=6)


@dataclass(frozen=True, slots=True)
class Cycle:
    """A period in equal intervals, on the wall clock of a time zone."""

    period_seconds: int = 24 * 3600
    intervals: int = 8
    time_zone: str = "UTC"

    @property
    def interval_hours(self) -> float:
        return self.period_seconds / 3600 / self.intervals

    @property
    def per_month(self) -> float:
        """How many cycles an average month holds."""
        return HOURS_PER_MONTH * 3600 / self.period_seconds

    def interval_at(self, moment: datetime) -> int:
        return self._position(moment) * self.intervals // self._period_ticks

    def next_boundary(self, moment: datetime) -> datetime:
        """The first instant after `moment` at which an interval begins, in UTC."""
        moment = moment.astimezone(UTC)
        current = self.interval_at(moment)
        end = -(-(current + 1) * self._period_ticks // self.intervals)
        while True:
            boundary = moment + (end - self._position(moment)) * _TICK
            change = self._clock_change(moment, boundary)
            if change is None:
                return boundary
            if self.interval_at(change) != current:
                return change
            moment = change

    def label(self, interval: int) -> str:
        """When an interval starts, as people say it: "06:00", "Tue 06:00" or "+20s"."""
        start = interval * self.period_seconds / self.intervals
        minutes, seconds = divmod(int(start), 60)
        hours, minutes = divmod(minutes, 60)
        days, hours = divmod(hours, 24)
        clock = f"{hours:02}:{minutes:02}" + (f":{seconds:02}" if seconds else "")
        if self.period_seconds == WEEK_SECONDS:
            return f"{('Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun')[days]} {clock}"
        if self.period_seconds == 24 * 3600:
            return clock
        if self.period_seconds < 3600:
            return f"+{start:.4g}s"
        return f"+{days}d {clock}" if days else f"+{clock}"

    def describe(self) -> str:
        intervals = counted(self.intervals, "interval")
        return f"{duration(self.period_seconds)} in {intervals}, {self.time_zone}"

    def stretches(self, intervals: Sequence[int]) -> str:
        """Neighbouring intervals as one stretch, also over the cycle's end: "21:00–06:00"."""
        chosen, count = set(intervals), self.intervals
        words = []
        for start in sorted(t for t in chosen if (t - 1) % count not in chosen):
            end = next(t % count for t in range(start, start + count) if t % count not in chosen)
            words.append(f"{self.label(start)}–{self.label(end)}")
        return "always" if len(chosen) == count else listed(words)

    @property
    def _period_ticks(self) -> int:
        return self.period_seconds * _TICKS_PER_SECOND

    def _offset(self, moment: datetime) -> timedelta:
        return moment.astimezone(ZoneInfo(self.time_zone)).utcoffset() or timedelta()

    def _position(self, moment: datetime) -> int:
        return (moment - _A_MONDAY + self._offset(moment)) // _TICK % self._period_ticks

    def _clock_change(self, start: datetime, end: datetime) -> datetime | None:
        """The first instant in (start, end] at which the zone's offset changes."""
        offset = self._offset(start)
        before = after = start
        while self._offset(after) == offset:
            if after == end:
                return None
            before, after = after, min(end, after + _STRIDE)
        while after - before > _TICK:
            middle = before + (after - before) // 2
            before, after = (middle, after) if self._offset(middle) == offset else (before, middle)
        return after
