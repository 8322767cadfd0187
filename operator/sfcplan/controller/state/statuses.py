"""The one writer of statuses in a namespace.

Callers say what a status should hold and move on. Only fields that differ from what the API
server holds are written, changes that come close together share one write, and a failed write is
repeated until it succeeds or the object is gone.
"""

import asyncio
import itertools
import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from sfcplan.api.status import STATUS_OF, CommonStatus
from sfcplan.common.backoff import Backoff
from sfcplan.controller.kube.client import JSON_PATCH, Client
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import CHAINS, POLICIES, Object, Resource
from sfcplan.controller.state import conditions
from sfcplan.controller.state.clock import Clock, timestamp
from sfcplan.controller.state.events import Events

log = logging.getLogger(__name__)

WRITERS = 16  # more gain nothing from one API server
PAUSE_AFTER_FAILURE_SECONDS = 0.5
BACKOFF = Backoff(first=1, longest=10)
MAX_MESSAGE = 2000


@dataclass(slots=True, eq=False)
class _Entry:
    resource: Resource
    name: str
    uid: str
    stored: Object
    wanted: Object = field(default_factory=dict)
    """The fields that we have an opinion on. None means absent."""
    queued_at: int | None = None
    """The priority with which it waits, if it does."""
    busy: bool = False
    failures: int = 0
    last_write: int = 0
    gone: bool = False

    def changes(self) -> Object:
        # A write that got no answer may have been carried out, so `stored` is then no guide.
        if self.failures:
            return dict(self.wanted)
        return {key: value for key, value in self.wanted.items() if self.stored.get(key) != value}

    @property
    def pending(self) -> bool:
        return not self.gone and (self.busy or self.queued_at is not None)

    @property
    def conditions(self) -> list[Object]:
        return self.wanted.get("conditions", self.stored.get("conditions")) or []


class Statuses:
    """A queue of status changes, and the workers that write them."""

    def __init__(self, client: Client, namespace: str, clock: Clock, events: Events) -> None:
        self._client, self._namespace, self._clock, self._events = client, namespace, clock, events
        self._entries: dict[Resource, dict[str, _Entry]] = {}
        self._queue: asyncio.PriorityQueue[tuple[int, int, _Entry]] = asyncio.PriorityQueue()
        self._sequence = itertools.count()
        self._progress = asyncio.Event()
        self.writes = 0
        """Grows by one with each status that is stored."""

    def observe(self, resource: Resource, objects: Iterable[Object], writes_before: int) -> None:
        """Take in a whole list, which was begun when `writes` stood at `writes_before`."""
        found = {each["metadata"]["name"]: each for each in objects}
        for name in [*found, *self._entries.get(resource, {}).keys() - found.keys()]:
            self.observe_one(resource, name, found.get(name), writes_before)
        self._notify_waiters()

    def observe_one(
        self, resource: Resource, name: str, body: Object | None, writes_before: int
    ) -> None:
        """Take in one object, or that there is none of this name."""
        entries = self._entries.setdefault(resource, {})
        entry = entries.get(name)
        if entry and (body is None or entry.uid != body["metadata"]["uid"]):
            entries.pop(name).gone, entry = True, None
            self._notify_waiters()
        if body is None:
            return
        status = body.get("status", {})
        if entry is None:
            entries[name] = _Entry(resource, name, body["metadata"]["uid"], status)
        elif not entry.busy and entry.last_write <= writes_before and status != entry.stored:
            entry.stored = status
            self._enqueue(entry)

    def set(self, resource: Resource, name: str, fields: Mapping[str, Any]) -> None:
        """Set whole top-level fields. None removes one. An unknown object is ignored."""
        if entry := self._find(resource, name):
            entry.wanted.update(fields)
            self._enqueue(entry)

    def set_condition(
        self,
        resource: Resource,
        name: str,
        kind: str,
        status: bool | None,
        reason: str,
        message: str,
    ) -> None:
        if not (entry := self._find(resource, name)):
            return
        old = conditions.find(entry.conditions, kind)
        word = "Unknown" if status is None else str(status)
        new = {"type": kind, "status": word, "reason": reason, "message": message[:MAX_MESSAGE]}
        new["lastTransitionTime"] = (
            old["lastTransitionTime"] if old.get("status") == word else timestamp(self._clock.now())
        )
        if new == old and "conditions" in entry.wanted:
            return
        updated = [new if each is old else each for each in entry.conditions]
        self.set(resource, name, {"conditions": updated if old else [*updated, new]})

    def drop_condition(self, resource: Resource, name: str, kind: str) -> None:
        if (entry := self._find(resource, name)) and conditions.find(entry.conditions, kind):
            others = [each for each in entry.conditions if each["type"] != kind]
            self.set(resource, name, {"conditions": others})

    def stored(self, resource: Resource, name: str) -> Object:
        """What the API server is known to hold. It is the same dict until that changes."""
        entry = self._find(resource, name)
        return entry.stored if entry else {}

    def pending(self, resource: Resource, name: str) -> bool:
        entry = self._find(resource, name)
        return entry is not None and entry.pending

    async def written(self, resource: Resource, names: Iterable[str]) -> None:
        """Return once each of these has been stored, or is gone."""
        for name in list(names):
            while self.pending(resource, name):
                await self._progress.wait()

    async def progress(self) -> None:
        """Return when the next write has ended, or the next list has been taken in."""
        await self._progress.wait()

    @property
    def backlog(self) -> int:
        return sum(entry.pending for kind in self._entries.values() for entry in kind.values())

    async def run(self) -> None:
        async with asyncio.TaskGroup() as writers:
            for _ in range(WRITERS):
                writers.create_task(self._keep_writing())

    def _find(self, resource: Resource, name: str) -> _Entry | None:
        return self._entries.get(resource, {}).get(name)

    def _enqueue(self, entry: _Entry) -> None:
        if entry.busy or entry.gone or not (changes := entry.changes()):
            return
        priority = _priority(entry.resource, changes)
        if entry.queued_at is None or priority < entry.queued_at:
            entry.queued_at = priority
            self._queue.put_nowait((priority, next(self._sequence), entry))

    async def _keep_writing(self) -> None:
        while True:
            priority, _, entry = await self._queue.get()
            if priority != entry.queued_at:
                continue  # it has since jumped the queue
            entry.queued_at, entry.busy = None, True
            try:
                await self._write(entry)
            except (ApiError, ValidationError) as error:
                entry.gone |= isinstance(error, ApiError) and error.missing
                if not entry.gone:
                    await self._retry_later(entry, error)
                    continue
            self._release(entry)

    async def _write(self, entry: _Entry) -> None:
        if entry.gone or not (changes := entry.changes()):
            return
        # The server would drop a misspelt field in silence.
        STATUS_OF.get(entry.resource.kind, CommonStatus).model_validate(changes)
        # The test spares a new object of the same name. A field that is set to null is dropped.
        patch = [{"op": "test", "path": "/metadata/uid", "value": entry.uid}]
        patch += ({"op": "add", "path": f"/status/{k}", "value": v} for k, v in changes.items())
        await self._client.patch(
            entry.resource,
            self._namespace,
            entry.name,
            patch,
            subresource="status",
            content_type=JSON_PATCH,
        )
        before, after = entry.stored, entry.stored | changes
        entry.stored = {key: value for key, value in after.items() if value is not None}
        self.writes += 1
        entry.failures, entry.last_write = 0, self.writes
        self._warn_if_newly_stalled(entry, before)

    async def _retry_later(self, entry: _Entry, error: Exception) -> None:
        if not entry.failures:
            subject = f"{self._namespace}: {entry.resource.kind}/{entry.name}"
            log.warning("%s: the status is not written yet: %s", subject, error)
        entry.failures += 1
        asyncio.get_running_loop().call_later(BACKOFF.delay(entry.failures), self._release, entry)
        await asyncio.sleep(PAUSE_AFTER_FAILURE_SECONDS)

    def _release(self, entry: _Entry) -> None:
        entry.busy = False
        self._enqueue(entry)
        self._notify_waiters()

    def _notify_waiters(self) -> None:
        self._progress.set()
        self._progress.clear()

    def _warn_if_newly_stalled(self, entry: _Entry, before: Object) -> None:
        """Tied to the stored status, the Event is posted once, however often we restart."""
        old = conditions.find(before.get("conditions", []), conditions.STALLED)
        new = conditions.find(entry.stored.get("conditions", []), conditions.STALLED)
        if new and new["message"] != old.get("message"):
            about = {"metadata": {"name": entry.name, "uid": entry.uid}}
            self._events.post(entry.resource, about, new["reason"], new["message"], warning=True)


def _priority(resource: Resource, changes: Object) -> int:
    """Lower goes first. A new plan shifts the cost share of many chains, and that can wait."""
    if resource == CHAINS:
        if any(flow.get("standby") and flow["share"] for flow in changes.get("flows") or ()):
            return 0  # a twin takes over, perhaps amid the news of a whole site's loss
        return 3 if changes.keys() == {"cost"} else 2
    return 0 if resource == POLICIES else 1
