"""Telling users what the steps did: the policy's condition, its Events and the counts of moves."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from datetime import datetime

from sfcplan.controller.enact.clusters.connection import CONNECTING
from sfcplan.controller.enact.metrics import Metrics
from sfcplan.controller.enact.pods.template import POLICY_UID, Owner
from sfcplan.controller.enact.transition.actions import Cause, Outcome, Stuck
from sfcplan.controller.enact.transition.state import ObservedState, Row
from sfcplan.controller.kube.resources import POLICIES, Object
from sfcplan.controller.state import conditions
from sfcplan.controller.state.domain import Domain

ENACTED = "Enacted"
LISTED_STUCK = 20
_NAMED_IN_A_MESSAGE = 10


def tells_of_enacting(status: Object) -> bool:
    return "enactment" in status or bool(conditions.find(status.get("conditions", []), ENACTED))


class Reporter:
    def __init__(self, domain: Domain, owner: Owner, metrics: Metrics) -> None:
        self._domain, self._owner, self._metrics = domain, owner, metrics
        recorded = domain.statuses.stored(POLICIES, owner.name).get("enactment", {})
        self._stuck = [
            Stuck(each["instance"], each["site"], Cause(each["reason"]), each["message"])
            for each in recorded.get("stuck", ())
            if each["reason"] in list(Cause)
        ]
        self._recording = asyncio.Event()
        self._short_sites: set[str] = set()
        """Those that were warned of in this interval."""
        self._serving_at: dict[str, str] = {}
        self._boundary: datetime | None = None
        self._late_since: datetime | None = None

    def condition(self, reason: str, message: str) -> None:
        self._domain.statuses.set_condition(
            POLICIES, self._owner.name, ENACTED, reason == "AtPlan", reason, message
        )

    def record(self, revision: str | None, clusters: Collection[str]) -> None:
        stuck = [
            {"instance": s.instance, "site": s.site, "reason": s.cause.value, "message": s.message}
            for s in self._stuck[:LISTED_STUCK]
        ]
        fields: Object = {"revision": revision, "clusters": sorted(clusters), "stuck": stuck}
        enactment = {key: value for key, value in fields.items() if value}
        self._set_enactment(enactment)

    def erase(self) -> None:
        self._domain.statuses.drop_condition(POLICIES, self._owner.name, ENACTED)
        self._set_enactment(None)

    async def announce_records(self, stored: Callable[[], None]) -> None:
        while True:
            await self._recording.wait()
            self._recording.clear()
            await self._domain.statuses.written(POLICIES, [self._owner.name])
            stored()

    def warn(self, reason: str, note: str) -> None:
        about = {"metadata": {"name": self._owner.name, "uid": self._owner.uid}}
        self._domain.events.post(POLICIES, about, reason, note, warning=True)

    def abandon(self, clusters: Collection[str]) -> None:
        # A namespace that is being deleted takes no Event, but the note is also logged.
        self.warn(
            "PodsLeftBehind",
            f"Pods cannot be deleted in the clusters of the Secrets {_some(clusters)}. There, run:"
            f" kubectl delete pods --all-namespaces -l {POLICY_UID}={self._owner.uid}",
        )

    def report(
        self, now: datetime, observed: ObservedState, outcome: Outcome, steered: bool
    ) -> None:
        """`steered` is whether every chain's status holds its row."""
        self._time_the_boundary(now, outcome.boundary, steered and not outcome.late)
        self._count_moves(observed, outcome)
        self._warn_of_harm(outcome)
        if not _connecting(observed):
            self._note_stuck(list(outcome.stuck))

    def conclude(
        self, observed: ObservedState, outcome: Outcome, steered: bool, waiting: bool
    ) -> None:
        if _connecting(observed):
            return
        if self._stuck:
            self.condition("Stuck", _describe(self._stuck))
        elif observed.unreachable:
            self.condition("Stuck", min(observed.unreachable.values()))
        elif waiting:
            self.condition("Waiting", "The Pods follow a change once the input is at rest.")
        elif outcome.late or not (steered or self._was_at_plan):
            self.condition("Progressing", "Pods are being started, grown or moved.")
        else:
            kept = f" Unplaced chains keep their Pods: {_some(outcome.unplanned)}."
            message = "Every instance is Ready at its planned site and size."
            self.condition("AtPlan", message + (kept if outcome.unplanned else ""))

    def _set_enactment(self, enactment: Object | None) -> None:
        statuses = self._domain.statuses
        statuses.set(POLICIES, self._owner.name, {"enactment": enactment})
        if statuses.pending(POLICIES, self._owner.name):
            self._recording.set()

    @property
    def _was_at_plan(self) -> bool:
        """Rewriting rows at a routine boundary does not make the condition flicker."""
        stored = self._domain.statuses.stored(POLICIES, self._owner.name).get("conditions", ())
        return any(each["type"] == ENACTED and each["status"] == "True" for each in stored)

    def _time_the_boundary(self, now: datetime, next_boundary: datetime, done: bool) -> None:
        if self._boundary and now >= self._boundary:
            self._observe_lateness(now)
            self._late_since = self._boundary
            self._short_sites.clear()
        self._boundary = next_boundary
        if done:
            self._observe_lateness(now)

    def _observe_lateness(self, now: datetime) -> None:
        if self._late_since:
            self._metrics.lateness.observe((now - self._late_since).total_seconds())
        self._late_since = None

    def _count_moves(self, observed: ObservedState, outcome: Outcome) -> None:
        before = self._serving_at
        for instance, site in _served(observed.table[chain] for chain in outcome.rows).items():
            before.setdefault(instance, site)
        for instance, site in _served(outcome.rows.values()).items():
            self._metrics.moves.inc(before.get(instance, site) != site)
            before[instance] = site

    def _warn_of_harm(self, outcome: Outcome) -> None:
        if outcome.stopped_first:
            self._metrics.stop_first.inc(len(outcome.stopped_first))
            names = _some([f"{pod.instance} at {pod.site}" for pod in outcome.stopped_first])
            self.warn(
                "StopFirst",
                f"Sites are too full to start the new Pods first. Stopping {names};"
                " their chains are unserved until the new Pods are Ready.",
            )
        short = defaultdict(list)
        for pod in outcome.undersized:
            short[pod.site].append(pod.instance)
        for site in sorted(short.keys() - self._short_sites):
            self._short_sites.add(site)
            self.warn("Undersized", f"Waiting for more cores at {site}: {_some(short[site])}.")

    def _note_stuck(self, stuck: list[Stuck]) -> None:
        known = {(each.instance, each.cause) for each in self._stuck}
        new: dict[Cause, list[Stuck]] = defaultdict(list)
        for each in stuck:
            if (each.instance, each.cause) not in known:
                new[each.cause].append(each)
        for cause, instances in new.items():
            self.warn(cause, _describe(instances))
        self._stuck = stuck


def _connecting(observed: ObservedState) -> bool:
    """Until every cluster has been heard from, what was last reported is the best we know."""
    return CONNECTING in observed.unreachable.values()


def _served(rows: Iterable[Row]) -> dict[str, str]:
    stops = (stop for row in rows for route in row for stop in route.stops)
    return {stop.instance: stop.site for stop in stops if stop.pod}


def _describe(stuck: list[Stuck]) -> str:
    first = stuck[0]
    others = f" ({len(stuck) - 1} more are stuck)" if len(stuck) > 1 else ""
    return f"{first.instance} at {first.site}: {first.message}{others}"


def _some(names: Collection[str]) -> str:
    more = len(names) - _NAMED_IN_A_MESSAGE
    return ", ".join(sorted(names)[:_NAMED_IN_A_MESSAGE]) + (f" and {more} more" * (more > 0))
