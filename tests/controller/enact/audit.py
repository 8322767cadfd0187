"""Replays every event of Pods and chains against what must always hold.

It shares no code with the operator. Within one cluster, resource versions give the true order of
events, as one etcd numbers them all. Between clusters there is only the time of arrival.
"""

import bisect
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from sfcplan.controller.kube.resources import CHAINS, PODS
from tests.controller.enact.recording import Event, Recorder

# How much later than another cluster's events those of one cluster may arrive.
SKEW_SECONDS = 1.0


@dataclass
class Findings:
    """The harm that an audit found, by kind."""

    not_ready: set = field(default_factory=set)
    """Instances at whose Pod a chain pointed while it was not Ready."""
    too_small: set = field(default_factory=set)
    unserved: set = field(default_factory=set)
    """Chains that had had all their Pods, and then lacked one."""
    overfull: set = field(default_factory=set)
    doubled: set = field(default_factory=set)
    """Instances that had two Pods at one site, neither of which was being deleted."""

    def __bool__(self):
        return any(vars(self).values())


class Replay:
    """The state after each event in turn, of which whatever the event touches is checked."""

    def __init__(self, site_cores):
        self.found, self._site_cores = Findings(), site_cores
        self._pods, self._chains, self._needs, self._served = {}, {}, {}, set()
        self._held, self._copies, self._users = Counter(), Counter(), defaultdict(set)

    def take(self, event):
        if event.kind == "Need":
            self._needs, touched = event.facts, self._chains
        elif event.kind == "Pod":
            self._count(self._pods.pop(event.name, None), -1)
            if event.change != "DELETED":
                self._pods[event.name] = event.facts
                self._count(event.facts, 1)
            touched = self._users[event.name] & self._chains.keys()
        elif event.change == "DELETED":
            del self._chains[event.name]
            touched = ()
        else:
            self._chains[event.name], touched = event.facts, [event.name]
        for chain in touched:
            self._check(chain, self._chains[chain])

    def _count(self, pod, sign):
        if pod and not pod.ended:
            self._held[pod.site] += sign * max(pod.requested, pod.allocated)
            # A deleted Pod cannot be taken back, so an instance that returns needs another.
            self._copies[pod.instance, pod.site] += 0 if pod.terminating else sign
            if self._held[pod.site] > self._site_cores[pod.site]:
                self.found.overfull.add(pod.site)
            if self._copies[pod.instance, pod.site] > 1:
                self.found.doubled.add(pod.instance)

    def _check(self, chain, stops):
        if stops and all("pod" in stop for stop in stops):
            self._served.add(chain)
        elif chain in self._served:
            self.found.unserved.add(chain)
        for stop in (stop for stop in stops if "pod" in stop):
            self._users[stop["pod"]].add(chain)
            pod = self._pods.get(stop["pod"])
            if not (pod and pod.ready and pod.address == stop["address"]):
                self.found.not_ready.add(stop["name"])
            elif min(pod.requested, pod.allocated) < self._needs.get(pod.instance, 0):
                self.found.too_small.add(pod.instance)


class Audit:
    """Records a namespace's Pods and chains, and replays them on request."""

    def __init__(self, namespace, remote=None):
        self._namespace = namespace
        self._home = [Recorder(namespace, PODS), Recorder(namespace, CHAINS)]
        self._remote = [Recorder(remote, PODS)] if remote else []
        self._marks = []

    def close(self):
        for recorder in self._home + self._remote:
            recorder.stopped = True

    def expect(self, cores, at=None):
        """From now on, or from the time `at`, each instance needs these cores."""
        self.mark("Need", cores, at)

    def mark(self, kind, facts, at=None):
        """Put something that the test knows into the timeline."""
        version = None
        if at is None:
            metadata = {"name": f"mark-{len(self._marks)}"}
            mark = {"apiVersion": "v1", "kind": "ConfigMap", "metadata": metadata}
            stored = self._namespace.cluster.api.apply(mark, self._namespace.name)
            version = int(stored["metadata"]["resourceVersion"])
        self._marks.append(Event(version, at or time.time(), kind, "", "", facts))

    def events_so_far(self):
        return sum(len(recorder.events) for recorder in self._home + self._remote)

    def pods(self):
        """Each Pod that there has been, as it was last seen."""
        return list({e.facts.uid: e.facts for e in self.timeline() if e.kind == "Pod"}.values())

    def uids(self, instance):
        return {pod.uid for pod in self.pods() if pod.instance == instance}

    def findings(self, site_cores):
        replay = Replay(site_cores)
        for event in self.timeline():
            replay.take(event)
        return replay.found

    def timeline(self):
        for recorder in self._home + self._remote:
            recorder.catch_up()
        versioned = [event for recorder in self._home for event in recorder.events]
        versioned += [mark for mark in self._marks if mark.version]
        timeline = sorted(versioned, key=lambda event: event.version)
        # An event happened no later than it arrived, nor than any later one did.
        times = [event.arrived for event in timeline]
        for index in reversed(range(len(times) - 1)):
            times[index] = min(times[index], times[index + 1])
        timed = [(mark.arrived, mark) for mark in self._marks if not mark.version]
        for recorder in self._remote:
            timed += _with_benefit_of_the_doubt(recorder.events)
        for when, event in timed:
            index = bisect.bisect(times, when)
            times.insert(index, when)
            timeline.insert(index, event)
        return timeline


def _with_benefit_of_the_doubt(events):
    """Date a remote Pod's gains a little early and its losses a little late, in the same order."""
    dated, before = [], {}
    for event in events:
        old, new = before.get(event.name), event.facts
        loses = old and (old.ready > new.ready or new.requested < old.requested)
        when = event.arrived + (SKEW_SECONDS if loses else -SKEW_SECONDS)
        dated.append((max(when, dated[-1][0]) if dated else when, event))
        before[event.name] = new
    return dated
