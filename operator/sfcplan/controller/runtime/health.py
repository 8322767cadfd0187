"""What keeps this process from doing its job, for the log, the probes and the metrics."""

import asyncio
import logging
import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from http import HTTPStatus

from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError

log = logging.getLogger(__name__)

API = "API server"
LEASE = "Lease"
NAMESPACES = "namespaces"
WATCHES = "watches"

STARTING = "starting"
HEARTBEAT_SECONDS = 3


class Health:
    """Failures by subject. Each is logged as it comes and goes. Any thread may report."""

    def __init__(self) -> None:
        self._failures = dict.fromkeys((API, WATCHES), STARTING)
        self._lock = threading.Lock()
        self.last_heartbeat = 0.0
        """In seconds since the epoch."""

    def report(self, subject: str, failure: str | None) -> None:
        with self._lock:
            old = self._failures.pop(subject, None)
            if failure:
                self._failures[subject] = failure
        if failure and old in (None, STARTING):
            log.warning("%s: %s", subject, failure)
        elif old and not failure:
            log.info("%s: ok", subject)

    @asynccontextmanager
    async def checking(self, subject: str, seconds: float | None = None) -> AsyncIterator[None]:
        """Report how the calls in the block end. A conflict says nothing either way."""
        try:
            async with asyncio.timeout(seconds):
                yield
        except (ApiError, TimeoutError) as error:
            if not (isinstance(error, ApiError) and error.status == HTTPStatus.CONFLICT):
                self.report(subject, str(error) or "no answer")
        else:
            self.report(subject, None)

    async def heartbeat(self, client: Client) -> None:
        """An idle operator would not otherwise notice that the API server is away."""
        while True:
            async with self.checking(API, seconds=10):
                await client.call("GET", "/version")
                self.last_heartbeat = time.time()
            await asyncio.sleep(HEARTBEAT_SECONDS)

    @property
    def failures(self) -> dict[str, str]:
        with self._lock:
            return dict(self._failures)
