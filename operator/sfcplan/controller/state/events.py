"""Kubernetes Events. Nothing depends on them, so posting one never waits and never fails."""

import asyncio
import logging
import secrets
import socket
from contextlib import suppress

from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import EVENTS, Object, Resource
from sfcplan.controller.state.clock import Clock, micro_timestamp

log = logging.getLogger(__name__)

# One mistake can fail thousands of chains. Their statuses tell it; Events need not flood etcd.
BACKLOG = 100
MAX_NOTE_BYTES = 1024  # the API server's limit


class Events:
    """Posts a namespace's Events in the background, and logs them."""

    def __init__(self, client: Client, namespace: str, clock: Clock) -> None:
        self._client, self._namespace, self._clock = client, namespace, clock
        self._queue: asyncio.Queue[Object] = asyncio.Queue(BACKLOG)

    def post(
        self, resource: Resource, about: Object, reason: str, note: str, warning: bool = False
    ) -> None:
        name = about["metadata"]["name"]
        event = {
            "metadata": {"name": f"{name[:200].rstrip('-.')}.{secrets.token_hex(8)}"},
            "eventTime": micro_timestamp(self._clock.now()),
            "type": "Warning" if warning else "Normal",
            "action": "Reconcile",
            "reason": reason,
            "note": note.encode()[:MAX_NOTE_BYTES].decode(errors="ignore"),
            "regarding": {
                "apiVersion": resource.api_version,
                "kind": resource.kind,
                "namespace": self._namespace,
                "name": name,
                "uid": about["metadata"]["uid"],
            },
            "reportingController": "sfcplan.dev/operator",
            "reportingInstance": socket.gethostname(),
        }
        with suppress(asyncio.QueueFull):
            self._queue.put_nowait(event)
            level = logging.WARNING if warning else logging.INFO
            log.log(level, "%s: %s/%s: %s: %s", self._namespace, resource.kind, name, reason, note)

    async def run(self) -> None:
        while True:
            event = await self._queue.get()
            try:
                await self._client.create(EVENTS, self._namespace, event)
            except ApiError as error:
                log.info("%s: an Event was not posted: %s", self._namespace, error)
