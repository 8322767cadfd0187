"""Which namespaces this shard serves."""

import asyncio
import time

from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.resources import NAMESPACES
from sfcplan.controller.runtime.health import NAMESPACES as SUBJECT
from sfcplan.controller.runtime.health import Health

POLL_SECONDS = 3
# A shard that cannot list lets go after this long, and no other takes a namespace up so soon.
TRUST_SECONDS = 10
POLLS_BEFORE_TAKING_UP = 4


class Scope:
    """The namespaces that match the label selector. kopf itself applies `--namespace`."""

    def __init__(self, client: Client, selector: str, health: Health) -> None:
        self._client, self._selector, self._health = client, selector, health
        self._selected: set[str] = set()
        self._trusted_until = 0.0

    def __contains__(self, namespace: str) -> bool:
        if not self._selector:
            return True
        return namespace in self._selected and time.monotonic() < self._trusted_until

    async def run(self) -> None:
        polls: list[set[str]] = []
        while self._selector:
            asked_at = time.monotonic()
            async with self._health.checking(SUBJECT):
                listing = await self._client.list(
                    NAMESPACES, None, labels=self._selector, metadata_only=True
                )
                names = {each["metadata"]["name"] for each in listing.items}
                polls = [*polls[-POLLS_BEFORE_TAKING_UP:], names]
                self._selected = set.intersection(*polls)
                self._trusted_until = asked_at + TRUST_SECONDS
            await asyncio.sleep(POLL_SECONDS)
