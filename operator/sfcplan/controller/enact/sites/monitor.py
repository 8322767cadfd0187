"""Gathers the evidence on each site at every turn of the enact loop, and acts on the verdicts."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from prometheus_client import Gauge

from sfcplan.api.site import SiteSpec, Target
from sfcplan.api.units import to_timedelta
from sfcplan.controller.enact.clusters.pool import ClusterPool
from sfcplan.controller.enact.desired import valid_specs
from sfcplan.controller.enact.pods.template import cluster_of
from sfcplan.controller.enact.sites import health
from sfcplan.controller.enact.sites.evidence import CLUSTER_UNREACHABLE, UP, Evidence, Verdict
from sfcplan.controller.enact.sites.probes import FUNCTION, Probes, probe_name, probe_template
from sfcplan.controller.enact.sites.reporting import OutageReporter
from sfcplan.controller.enact.transition.actions import Create
from sfcplan.controller.enact.transition.state import ObservedState, Pod
from sfcplan.controller.kube.resources import POLICIES, SITES
from sfcplan.controller.state.domain import Domain, View
from sfcplan.controller.state.outages import read_outages
from sfcplan.controller.state.steering import HOME

# After our own loss of contact, each other cluster is tried again within this.
RECONNECTING = timedelta(seconds=15)


class SiteMonitor:
    """Keeps one policy's outages."""

    def __init__(self, domain: Domain, pool: ClusterPool, metric: Gauge) -> None:
        self._domain, self._pool = domain, pool
        self._reporter, self._probes = OutageReporter(domain, metric), Probes()
        self._outages = read_outages(domain.statuses.stored(POLICIES, domain.view.policy_name))
        self._sites = _Sites(domain.view)
        self._doubtful: dict[str, Target] = {}
        self._refused: set[str] = set()
        self._cut_off = False
        self._judging_from: datetime | None = None
        self.due: datetime | None = None
        """When time alone will next change something."""

    def connect(self, planned: frozenset[str]) -> None:
        """With failover, idle sites are watched too: no chain is to be sent to a dead one."""
        if self._sites.view is not self._domain.view:
            self._sites = _Sites(self._domain.view)
        sites = self._sites
        watched = set(map(cluster_of, sites.targets.values())) if sites.delays else set()
        self._pool.connect(planned.union(map(cluster_of, self._doubtful.values())), watched)

    def check(self, now: datetime, observed: ObservedState) -> ObservedState:
        """Returns the state without the probes, which are no part of any plan."""
        pods: defaultdict[str, list[Pod]] = defaultdict(list)
        probes = {name: pod for name, pod in observed.pods.items() if pod.function == FUNCTION}
        for pod in observed.pods.values():
            if pod.name not in probes:
                pods[pod.site].append(pod)
        self.due = None
        if self._domain.view.policy and self._in_contact(now):
            self._judge(now, observed, pods, list(probes.values()))
        if not probes:
            return observed
        return replace(observed, pods={n: p for n, p in observed.pods.items() if n not in probes})

    def without_the_lost(self, observed: ObservedState) -> ObservedState:
        """The plan is met, although a cluster that it goes around still does not answer."""
        targets, lost = self._sites.targets, self._domain.view.lost_sites
        gone = {cluster_of(targets[site]) for site in lost & targets.keys()} - {HOME}
        unreachable = {name: why for name, why in observed.unreachable.items() if name not in gone}
        return replace(observed, unreachable=unreachable)

    def erase(self) -> None:
        self._outages, self._doubtful = {}, {}
        self._reporter.show((), {})

    def _in_contact(self, now: datetime) -> bool:
        self._cut_off |= HOME in self._pool.silent
        if not self._pool.answers(HOME):
            return False
        if self._cut_off:
            self._outages = health.after_a_blackout(self._outages)
            self._cut_off, self._judging_from = False, now + RECONNECTING
        return True

    def _judge(
        self,
        now: datetime,
        observed: ObservedState,
        pods: Mapping[str, list[Pod]],
        probes: list[Pod],
    ) -> None:
        sites, frozen = self._sites, self._domain.view.frozen
        self._probes.read(probes, now)
        evidence = {
            site: Evidence(
                pods=pods.get(site, ()),
                nodes=observed.nodes.get(cluster_of(target)),
                selector=target.node_selector,
                probe=self._probes.verdicts.get(site),
            )
            for site, target in sites.targets.items()
            if self._pool.calls(cluster_of(target))
        }
        verdicts = {site: self._verdict(site, evidence.get(site), now) for site in sites.names}
        before = self._outages
        self._outages = health.advance(before, verdicts, now, sites.delays)
        for site in sorted(sites.names):
            self._reporter.announce(site, before.get(site), self._outages.get(site))
        self._reporter.show(sites.names, self._outages)

        doubted = self._doubtful.keys()
        if not frozen:
            self._doubtful = {
                site: sites.targets[site]
                for site, each in evidence.items()
                if sites.delays and each.needs_probe(now, site in self._outages)
            }
            self._probe(now, observed, probes)
        moments = [
            *(moment for _, moment in health.deadlines(self._outages, sites.delays)),
            *(moment for each in evidence.values() for moment in each.slow_from()),
            *self._probes.deadlines(probes),
            self._judging_from or now,
        ]
        self.due = min((moment for moment in moments if moment > now), default=None)
        if self._doubtful.keys() - doubted:
            self.due = now  # its cluster may have to be put on record

    def _verdict(self, site: str, evidence: Evidence | None, now: datetime) -> Verdict | None:
        sites, outage = self._sites, self._outages.get(site)
        if evidence and (verdict := evidence.verdict(now)):
            return verdict
        if evidence and outage and outage.reason == CLUSTER_UNREACHABLE:
            return UP
        if site in sites.targets and not (self._judging_from and now < self._judging_from):
            cluster = cluster_of(sites.targets[site])
            if trouble := self._pool.silent.get(cluster):
                return Verdict(False, CLUSTER_UNREACHABLE, f"It cannot be reached ({trouble}).")
        # Without failover nothing looks at an idle site, so nothing would end its outage.
        return None if sites.delays or site in sites.used else UP

    def _probe(self, now: datetime, observed: ObservedState, probes: list[Pod]) -> None:
        # No Pod is made in a cluster before that is on record.
        on_record = (self._pool.in_use | {HOME}) - observed.unreachable.keys()
        targets = {s: each for s, each in self._doubtful.items() if cluster_of(each) in on_record}
        for action in self._probes.actions(probes, targets, now):
            if isinstance(action, Create):
                target = targets[action.site]
                if calls := self._pool.calls(cluster_of(target)):
                    calls.create(action, probe_template(target), ())
            elif calls := self._pool.calls(action.pod.cluster):
                calls.delete(action)
        self._refused &= targets.keys()
        for site in targets.keys() - self._refused:
            if failure := observed.failures.get(probe_name(site)):
                self._refused.add(site)
                note = f"cannot be probed, so its state is not known: {failure.message}"
                self._reporter.post(site, "ProbeRefused", note, warning=True)


class _Sites:
    """The sites of one view that have a state: all but those which are closed and empty."""

    def __init__(self, view: View) -> None:
        self.view = view
        usage = view.plan.usage.sites if view.plan else {}
        self.used = {name for name, each in usage.items() if any(each.cores)}
        specs = dict(valid_specs(view.objects[SITES], SiteSpec))
        self.names = {name for name, spec in specs.items() if not spec.cordoned}
        self.names |= self.used | view.lost_sites
        self.targets = {name: specs[name].target or Target() for name in self.names & specs.keys()}
        self.delays = None
        if view.policy and (failover := view.policy.spec.failover):
            delays = failover.after, failover.restore_after
            self.delays = health.Delays(*map(to_timedelta, delays))
