"""The earlier versions of each chain's flows, on which open connections may stay for a while."""

import math
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime

from sfcplan.api.limits import CHAIN_HOPS
from sfcplan.controller.enact.transition.state import DesiredState, ObservedState
from sfcplan.controller.state.steering import Drain, Drains, Row, SteeredStop, by_id, pods_in


class Draining:
    """Lists a version from when it stops taking new connections, until its Pods may go."""

    def __init__(
        self,
        desired: DesiredState,
        now: datetime,
        observed: ObservedState,
        evicting: frozenset[str],
        drained_at: Mapping[str, datetime],
    ) -> None:
        self._desired, self._now, self._observed = desired, now, observed
        self._evicting, self._drained_at = evicting, drained_at

    def changes(self, rows: Mapping[str, Row]) -> dict[str, Drains]:
        """The lists that differ from the observed ones, once these rows are written."""
        table, listed = self._observed.table, self._observed.draining
        changes = {}
        for chain in rows.keys() | listed.keys():
            before = table.get(chain, ())
            drains = self._drains(listed.get(chain, ()), before, rows.get(chain, before))
            if drains != listed.get(chain, ()):
                changes[chain] = drains
        return changes

    def _drains(self, listed: Drains, before: Row, after: Row) -> Drains:
        drains = {each.version: each for each in listed if not self._is_over(each)}
        drains |= {each.version: each for each in self._begun(before, after)}
        for number, flow in by_id(after).items():
            if flow.carries:
                drains.pop(flow.version(number), None)
        kept = [each for each in drains.values() if all(map(self._runs, each.flow.stops))]
        # The status must stay small enough to store, so the oldest give way.
        while sum(len(each.flow.paths) for each in kept) > CHAIN_HOPS:
            del kept[0]
        return tuple(kept)

    def _begun(self, before: Row, after: Row) -> Iterator[Drain]:
        flows, staying = by_id(after), pods_in(after)
        for number, old in by_id(before).items():
            new = flows.get(number)
            if new and new.version(number) == old.version(number) and new.carries >= old.carries:
                continue
            left = [stop for stop in old.stops if stop.pod not in staying] or old.stops
            end = self._now + max(self._desired.drain_of(stop.function) for stop in left)
            # A status holds whole seconds.
            yield Drain.of(number, old, datetime.fromtimestamp(math.ceil(end.timestamp()), UTC))

    def _is_over(self, drain: Drain) -> bool:
        """A Pod's drain counts from when the status was stored, which is a little later."""
        ends = [self._drained_at[s.pod] for s in drain.flow.stops if s.pod in self._drained_at]
        return self._now >= max(drain.until, min(ends, default=drain.until))

    def _runs(self, stop: SteeredStop) -> bool:
        if stop.pod and stop.cluster in self._observed.unreachable:
            return True
        pod = self._observed.pods.get(stop.pod)
        return pod is not None and pod.ready and pod.name not in self._evicting
