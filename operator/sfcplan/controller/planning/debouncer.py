"""How the watches wake a namespace's planning loop, and when a run of changes counts as over."""

import asyncio
import math
import time
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from sfcplan.api.forecast import MeasuredPeaks
from sfcplan.controller.kube.resources import CHAINS, FORECASTS, POLICIES, SITES, Object, Resource
from sfcplan.controller.state.conditions import find

QUIET_SECONDS = 1.0
# Edits that keep coming back to the same objects are not a sync, and must not starve planning.
REPEATS_SECONDS = 10.0
LONGEST_SYNC_SECONDS = 300.0


def fingerprint(resource: Resource, body: Mapping[str, Any]) -> Hashable:
    """A value that changes when planning would see a change, and not with our own statuses."""
    metadata = body["metadata"]
    labels = metadata.get("labels", {}) if resource == SITES else {}
    measured = repr((measurement(body), was_queried(body))) if resource == FORECASTS else ""
    return metadata["uid"], metadata["generation"], tuple(sorted(labels.items())), measured


def measurement(forecast: Mapping[str, Any]) -> Object:
    """The part of a forecast's status that is input to planning."""
    status = forecast.get("status", {})
    return {name: status[name] for name in MeasuredPeaks.model_fields if name in status}


def was_queried(forecast: Mapping[str, Any]) -> bool:
    """Whether Prometheus has been asked for its peaks, with whatever result."""
    return bool(find(forecast.get("status", {}).get("conditions", []), "Refreshed"))


@dataclass(frozen=True, slots=True)
class WatchEvent:
    """What planning needs to know of an event on one of its input objects."""

    resource: Resource
    namespace: str
    name: str
    fingerprint: Hashable | None
    """None where it was deleted."""
    listed: bool = False
    """It comes from a list, which is no change in itself."""
    finalizers: tuple[str, ...] = ()


@dataclass
class ChangeBatch:
    """A run of changes, such as one `kubectl apply`. Times are monotonic."""

    began: float
    last_change: float = 0.0
    last_new_object: float = 0.0
    touched: set[Hashable] = field(default_factory=set)

    def add(self, key: Hashable, now: float) -> None:
        self.last_change = now
        if key not in self.touched:
            self.touched.add(key)
            self.last_new_object = now

    @property
    def quiet_at(self) -> float:
        """A second more for each tenfold in size: a large sync pauses, and is slow to plan."""
        return self.last_change + QUIET_SECONDS * (1 + math.log10(len(self.touched)))

    @property
    def due_at(self) -> float:
        latest = min(self.last_new_object + REPEATS_SECONDS, self.began + LONGEST_SYNC_SECONDS)
        return min(self.quiet_at, latest)


class Debouncer:
    """Gathers a namespace's watch events into batches, and wakes its planning loop."""

    def __init__(self) -> None:
        self.fingerprints: dict[tuple[Resource, str], Hashable] = {}
        self.batch: ChangeBatch | None = None
        self.stale = True
        """Whether the objects must be read again."""
        self._changed_chains: set[str] | None = None
        self.policy_changed = False
        self._policy_finalizers: tuple[str, ...] = ()
        self._woken = asyncio.Event()

    def add(self, event: WatchEvent) -> None:
        if event.resource == POLICIES and event.finalizers != self._policy_finalizers:
            self._policy_finalizers = event.finalizers
            self.invalidate()
        key, new = (event.resource, event.name), event.fingerprint
        old = self.fingerprints.pop(key, None)
        if new is not None:
            self.fingerprints[key] = new
        if new == old or (event.listed and old is None):
            return
        now = time.monotonic()
        if self.batch is None or self.batch.quiet_at < now:
            self.batch = ChangeBatch(began=now)
        self.batch.add(key, now)
        self.policy_changed |= event.resource == POLICIES
        if event.resource == CHAINS and self._changed_chains is not None:
            self._changed_chains.add(event.name)
        self.stale = True
        self.wake()

    def begin_read(self) -> set[str] | None:
        """The chains that have changed since the last read began. None where any may have."""
        changed, self._changed_chains = self._changed_chains, set()
        self.stale = self.policy_changed = False
        return changed

    def invalidate(self) -> None:
        """Ask for a fresh list, though nothing is known to have changed."""
        self.stale, self._changed_chains = True, None
        self.wake()

    def wake(self) -> None:
        self._woken.set()

    async def wait(self, until: float) -> None:
        """Return when woken, or at the monotonic time `until`."""
        with suppress(TimeoutError):
            async with asyncio.timeout(until - time.monotonic()):
                await self._woken.wait()
        self._woken.clear()
