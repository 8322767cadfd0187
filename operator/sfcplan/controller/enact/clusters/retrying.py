"""A background write that is made on request, and repeated until it works."""

import asyncio
from collections.abc import Awaitable, Callable

from sfcplan.common.backoff import Backoff


class RetryLoop:
    """`attempt` returns whether it has worked. Requests that come close together share one."""

    def __init__(self, attempt: Callable[[], Awaitable[bool]], backoff: Backoff) -> None:
        self._attempt, self._backoff = attempt, backoff
        self._requested = asyncio.Event()

    def request(self) -> None:
        self._requested.set()

    async def run(self) -> None:
        while True:
            await self._requested.wait()
            failures = 0
            while not await self._try():
                failures += 1
                await asyncio.sleep(self._backoff.delay(failures))

    async def _try(self) -> bool:
        self._requested.clear()
        return await self._attempt()
