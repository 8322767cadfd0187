"""Leader election on a Lease, by client-go's rules.

No clocks are compared: a rival counts the Lease's duration from when it last saw a renewal, and
the leader trusts a renewal for two thirds of that, counted from before it was sent.
"""

import asyncio
import logging
import secrets
import socket
import time
from contextlib import suppress
from datetime import UTC, datetime

from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import LEASES, Object
from sfcplan.controller.runtime.health import LEASE, Health
from sfcplan.controller.state.clock import micro_timestamp

log = logging.getLogger(__name__)

TRUSTED_SHARE = 2 / 3
TRIES_PER_DURATION = 10


class SoleLeadership:
    """For a process that is told that it has no rival."""

    @property
    def term(self) -> int | None:
        """A number that lasts for one unbroken period of leading, or None."""
        return 1

    async def run(self) -> None:
        pass

    async def resign(self) -> None:
        pass


class Leadership(SoleLeadership):
    """Competes with the other replicas for a Lease."""

    def __init__(
        self, client: Client, namespace: str, name: str, seconds: int, health: Health
    ) -> None:
        self._client, self._namespace, self._name = client, namespace, name
        self._seconds, self._health = seconds, health
        self._identity = f"{socket.gethostname()}_{secrets.token_hex(4)}"
        self._terms, self._trusted_until = 0, 0.0
        self._seen: Object | None = None
        self._rival_until = 0.0

    @property
    def term(self) -> int | None:
        return self._terms if time.monotonic() < self._trusted_until else None

    async def run(self) -> None:
        log.info("Competing for Lease %s/%s as %s", self._namespace, self._name, self._identity)
        while True:
            async with self._health.checking(LEASE, self._seconds / 3):
                await self._claim()
            await asyncio.sleep(self._seconds / TRIES_PER_DURATION)

    async def resign(self) -> None:
        """Let a standby take over at once. Call it only when all work has stopped."""
        self._trusted_until = 0.0
        with suppress(ApiError, TimeoutError):
            async with asyncio.timeout(self._seconds / 3):
                lease = await self._client.get(LEASES, self._namespace, self._name)
                if lease and lease["spec"].get("holderIdentity") == self._identity:
                    await self._put(lease, {"holderIdentity": ""})

    async def _claim(self) -> None:
        lease = await self._client.get(LEASES, self._namespace, self._name)
        spec = lease.get("spec", {}) if lease else {}
        holder = spec.get("holderIdentity")
        # A Lease that was deleted frees nothing: its holder may still be at work.
        if lease and spec != self._seen:
            self._seen, self._rival_until = spec, 0.0
            if holder and holder != self._identity:
                self._trusted_until = 0.0
                self._rival_until = time.monotonic() + spec.get("leaseDurationSeconds", 0)
        if time.monotonic() < self._rival_until:
            return

        sent, now = time.monotonic(), micro_timestamp(datetime.now(UTC))
        claim = {"renewTime": now, "leaseDurationSeconds": self._seconds}
        if holder != self._identity:
            transitions = spec.get("leaseTransitions", -1) + 1
            claim |= {"holderIdentity": self._identity, "acquireTime": now}
            claim |= {"leaseTransitions": transitions}
        if lease:
            await self._put(lease, claim)
        else:
            body = {"metadata": {"name": self._name}, "spec": claim}
            await self._client.create(LEASES, self._namespace, body)
        if self.term is None:
            self._terms += 1
        self._trusted_until = sent + self._seconds * TRUSTED_SHARE

    async def _put(self, lease: Object, changes: Object) -> None:
        """The body holds the resourceVersion, so of two rivals one gets a 409."""
        path = LEASES.path(self._namespace, self._name)
        await self._client.call("PUT", path, lease | {"spec": lease["spec"] | changes}, retry=False)
