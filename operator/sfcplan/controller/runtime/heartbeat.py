"""A heartbeat to the API server. An idle operator would not otherwise notice that it is away."""

import asyncio
import time

from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.runtime.health import API, Health

BEAT_SECONDS = 3
TIMEOUT_SECONDS = 10


class Heartbeat:
    def __init__(self, client: Client, health: Health) -> None:
        self._client, self._health = client, health
        self.last_answer = 0.0
        """In seconds since the epoch."""

    async def run(self) -> None:
        while True:
            try:
                async with asyncio.timeout(TIMEOUT_SECONDS):
                    await self._client.call("GET", "/version")
            except (ApiError, TimeoutError) as error:
                self._health.report(API, str(error) or "no answer")
            else:
                self._health.report(API, None)
                self.last_answer = time.time()
            await asyncio.sleep(BEAT_SECONDS)
