"""Wall-clock time, behind a class so that tests can run on a virtual clock."""

import asyncio
from contextlib import suppress
from datetime import UTC, datetime

# asyncio sleeps on the monotonic clock, which misses a stepped wall clock or a suspended VM.
LONGEST_SLEEP_SECONDS = 10.0


class Clock:
    """Tells the time in UTC, and sleeps until a moment of it."""

    def now(self) -> datetime:
        return datetime.now(UTC)

    async def sleep_until(self, moment: datetime | None, wake: asyncio.Event) -> None:
        """Return at `moment` (None is never), or as soon as `wake` is set."""
        if moment is None:
            await wake.wait()
            return
        while not wake.is_set() and (left := moment.timestamp() - self.now().timestamp()) > 0:
            with suppress(TimeoutError):
                async with asyncio.timeout(min(left, LONGEST_SLEEP_SECONDS)):
                    await wake.wait()


def timestamp(moment: datetime) -> str:
    """The form in which Kubernetes writes a time."""
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def micro_timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
