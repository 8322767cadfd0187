"""Telling users what the steps did: the policy's condition, its Events and the counts of moves."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping
from datetime import datetime

from sfcplan.common.text import cores_text, quantity
from sfcplan.controller.enact.metrics import EnactMetrics
from sfcplan.controller.enact.pods.template import POLICY_NAMESPACE, POLICY_UID, Owner
from sfcplan.controller.enact.serving import serving
from sfcplan.controller.enact.stuck_events import StuckNews
from sfcplan.controller.enact.transition.actions import Decision, Stuck, StuckReason
from sfcplan.controller.enact.transition.state import CONNECTING, ObservedState
from sfcplan.controller.kube.resources import CHAINS, POLICIES, Object
from sfcplan.controller.state import conditions
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.steering import Row
from sfcplan.model.units import to_cores

ENACTED = "Enacted"
LISTED_STUCK = 20
_NAMED_IN_A_MESSAGE = 10


def shows_enactment(status: Object) -> bool:
    return "enactment" in status or bool(conditions.find(status.get("conditions", []), ENACTED))


class EnactReporter:
    """Writes what each step found to the policy's status, its Events and the metrics."""

    def __init__(self, domain: Domain, owner: Owner, metrics: EnactMetrics) -> None:
        self._domain, self._owner, self._metrics = domain, owner, metrics
        self._stuck = [
            Stuck(each["instance"], each["site"], StuckReason(each["reason"]), each["message"])
            for each in (self.recorded or {}).get("stuck", ())
            if each["reason"] in list(StuckReason)
        ]
        self._news = StuckNews(self._stuck)
        self._undeclared: set[str] = set()
        self._short_sites: set[str] = set()
        """Those that were warned of in this interval."""
        self._told_of_strangers: set[str] = set()
        self._serving_at: dict[str, str] = {}
        self._boundary: datetime | None = None
        self._late_since: datetime | None = None

    @property
    def recorded(self) -> Object | None:
        """What `record` has had stored, in this process or an earlier one."""
        return self._domain.statuses.stored(POLICIES, self._owner.name).get("enactment")

    def condition(self, reason: str, message: str) -> None:
        self._domain.statuses.set_condition(
            POLICIES, self._owner.name, ENACTED, reason == "AtPlan", reason, message
        )

    def record(self, revision: str | None, clusters: Collection[str]) -> None:
        stuck = [
            {"instance": s.instance, "site": s.site, "reason": s.reason.value, "message": s.message}
            for s in self._stuck[:LISTED_STUCK]
        ]
        fields: Object = {"revision": revision, "clusters": sorted(clusters), "stuck": stuck}
        enactment = {key: value for key, value in fields.items() if value}
        self._domain.statuses.set(POLICIES, self._owner.name, {"enactment": enactment})

    def erase(self) -> None:
        self._domain.statuses.drop_condition(POLICIES, self._owner.name, ENACTED)
        self._domain.statuses.set(POLICIES, self._owner.name, {"enactment": None})
        for chain in self._domain.view.objects[CHAINS]:
            self._domain.statuses.set(CHAINS, chain, {"draining": None})

    def post(self, reason: str, note: str, warning: bool = True) -> None:
        about = {"metadata": {"name": self._owner.name, "uid": self._owner.uid}}
        self._domain.events.post(POLICIES, about, reason, note, warning)

    def warn_of_strangers(self, strangers: Mapping[str, Collection[str]]) -> None:
        for cluster in strangers.keys() - self._told_of_strangers:
            self._told_of_strangers.add(cluster)
            self.post(
                "ForeignPods",
                f'The cluster of Secret "{cluster}" has Pods for a namespace of this name that are'
                " not known to be ours, and are left alone. If no other home cluster runs them,"
                f" adopt them there: kubectl label pods -l '{self._selector(strangers[cluster])}'"
                f" --overwrite {POLICY_UID}={self._owner.uid}",
            )

    def _selector(self, uids: Collection[str]) -> str:
        if uids == {self._owner.uid}:
            return f"{POLICY_UID}={self._owner.uid}"
        among = f"{POLICY_UID} in ({','.join(sorted(uids))})"
        return f"{POLICY_NAMESPACE}={self._owner.namespace},{among}"

    def abandon(self, clusters: Collection[str], uids: Collection[str]) -> None:
        # A namespace that is being deleted takes no Event, but the note is also logged.
        self.post(
            "PodsLeftBehind",
            f"Pods cannot be deleted in the clusters of the Secrets {_some(clusters)}. There, run:"
            f" kubectl delete pods --all-namespaces -l '{self._selector(uids)}'",
        )

    def report(
        self, now: datetime, observed: ObservedState, decision: Decision, steered: bool
    ) -> None:
        """`steered` is whether every chain's status holds its row."""
        self._time_the_boundary(now, decision.boundary, steered and not decision.late)
        self._count_moves(observed, decision)
        self._warn_of_harm(decision)
        self._warn_of_undeclared(decision)
        # Until every cluster has been heard from, what was last reported is the best we know.
        if CONNECTING not in observed.unreachable.values():
            self._note_stuck(list(decision.stuck))

    def show_serving(self, observed: ObservedState, planned: Container[str]) -> None:
        """Called as the rows are written, so that each condition shares its row's write."""
        statuses, unserved = self._domain.statuses, 0
        for chain, row in observed.table.items():
            found = serving(chain, row, observed, planned)
            if found.status is not None or CONNECTING not in observed.unreachable.values():
                statuses.set_condition(CHAINS, chain, conditions.SERVING, *found)
            unserved += found.status is False
        self._metrics.unserved.set(unserved)

    def hide_serving(self) -> None:
        for chain in self._domain.view.objects[CHAINS]:
            self._domain.statuses.drop_condition(CHAINS, chain, conditions.SERVING)
        self._metrics.unserved.set(0)

    def conclude(
        self, observed: ObservedState, decision: Decision, steered: bool, waiting: bool
    ) -> None:
        if CONNECTING in observed.unreachable.values():
            return
        if self._stuck:
            self.condition("Stuck", _describe(self._stuck))
        elif observed.unreachable:
            self.condition("Stuck", min(observed.unreachable.values()))
        elif waiting:
            self.condition("Waiting", "The Pods follow a change once the input is at rest.")
        elif decision.outdated:
            self.condition("Progressing", "A changed template is being rolled out.")
        elif decision.late or not (steered or self._was_at_plan):
            self.condition("Progressing", "Pods are being started, grown or moved.")
        else:
            kept = f" Unplaced chains keep their Pods: {_some(decision.unplanned)}."
            message = "Every instance is Ready at its planned site and size."
            self.condition("AtPlan", message + (kept if decision.unplanned else ""))

    @property
    def _was_at_plan(self) -> bool:
        """Rewriting rows at a routine boundary does not make the condition flicker."""
        stored = self._domain.statuses.stored(POLICIES, self._owner.name).get("conditions", [])
        return conditions.find(stored, ENACTED).get("status") == "True"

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

    def _count_moves(self, observed: ObservedState, decision: Decision) -> None:
        before = self._serving_at
        for instance, site in _served(observed.table[chain] for chain in decision.rows).items():
            before.setdefault(instance, site)
        for instance, site in _served(decision.rows.values()).items():
            self._metrics.moves.inc(before.get(instance, site) != site)
            before[instance] = site

    def _warn_of_harm(self, decision: Decision) -> None:
        if decision.stopped_first:
            self._metrics.stop_first.inc(len(decision.stopped_first))
            names = _some([f"{pod.instance} at {pod.site}" for pod in decision.stopped_first])
            self.post(
                "StopFirst",
                f"Sites are too full to start the new Pods first. Stopping {names};"
                " their flows are unserved until the new Pods are Ready.",
            )
        short = defaultdict(list)
        for pod in decision.undersized:
            short[pod.site].append(pod.instance)
        for site in sorted(short.keys() - self._short_sites):
            self._short_sites.add(site)
            self.post("Undersized", f"Waiting for more cores at {site}: {_some(short[site])}.")

    def _warn_of_undeclared(self, decision: Decision) -> None:
        for function in sorted(decision.undeclared.keys() - self._undeclared):
            held = decision.undeclared[function]
            amounts = [f"overheadCores: {cores_text(to_cores(held.millicores))}"]
            amounts += (
                f"{name}: {quantity(to_cores(n))}" for name, n in sorted(held.named.items())
            )
            self.post(
                "UndeclaredRequests",
                f"Admission adds to the Pods of {function} what the plan does not count."
                f" Declare {', '.join(amounts)}.",
            )
        self._undeclared = set(decision.undeclared)

    def _note_stuck(self, stuck: list[Stuck]) -> None:
        for reason, instances in self._news.among(stuck).items():
            self.post(reason, _describe(instances))
        self._stuck = stuck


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
