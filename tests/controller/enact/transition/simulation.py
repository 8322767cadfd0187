"""The transition step on a virtual clock, against a cluster that is only a few dicts.

Calls take effect at once, while statuses are stored and kubelets answer after random delays:
the worst order for a chain. What must always hold is checked after every change.
"""

import heapq
import itertools
import random
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import timedelta

from sfcplan.controller.enact.pods import refusals
from sfcplan.controller.enact.transition.actions import Create, Delete, Resize
from sfcplan.controller.enact.transition.state import (
    Admission,
    Node,
    ObservedState,
    Pod,
    PodFailure,
    PodPhase,
    StepMemory,
)
from sfcplan.controller.enact.transition.step import step
from sfcplan.controller.state.bursts import NO_BURSTS
from sfcplan.controller.state.steering import HOME, by_id, draining_pods, pods_in
from tests.controller.enact.plans import CORE, MONDAY


class Simulation:
    """An operator and its cluster, with a record of each call and each harm."""

    def __init__(self, desired, start=MONDAY, seed=0):
        self.now, self.rng = start, random.Random(seed)
        self.pods, self.stored, self.sent = {}, {}, {}
        self.stored_drains, self.sent_drains, self.nodes = {}, {}, {}
        self.unreachable, self.failures, self.admissions = {}, {}, {}
        self.never_ready = lambda pod: False
        self.crashes_after = lambda pod: None
        self.backs_off = False
        self.sees_nodes, self.tolerates_cordons = True, False
        self.refuses = lambda create: False
        self.resize_answer = "Done"
        self.log = []
        """(time, action) of every call."""
        self.stopped_first, self.gaps, self.too_small = [], set(), set()
        self.cut, self.bursts = set(), NO_BURSTS
        self.memory = StepMemory()
        self._writing, self._unlisting = defaultdict(set), defaultdict(set)
        self._agenda, self._numbers = [], itertools.count()
        self._pointed_at = {}
        self.adopt(desired)

    def adopt(self, desired):
        self.desired = desired
        for flow in desired.layout.flows:
            self.stored.setdefault(flow.chain, ())
            self.sent.setdefault(flow.chain, ())

    def delete_chain(self, chain):
        del self.stored[chain], self.sent[chain]
        for each in (self._writing, self._unlisting, self.stored_drains, self.sent_drains):
            each.pop(chain, None)

    def crash(self):
        """Forget all that the operator knew. Its unanswered writes are lost."""
        self.memory, self.sent = StepMemory(), dict(self.stored)
        self.sent_drains = dict(self.stored_drains)
        self._writing.clear()
        self._unlisting.clear()
        self.admissions.clear()

    def run(self, **duration):
        self.run_until(self.now + timedelta(**duration))

    def run_until(self, end):
        for _ in range(20_000):
            acted = self._step()
            moment = self.now if acted else self.decision.wake_at
            moment = min(moment, self._agenda[0][0]) if self._agenda else moment
            if moment > end:
                self.now = end
                return
            self._advance(moment)
        raise AssertionError("the step never comes to rest")

    def settle(self):
        """Run for ten minutes, and forget what it took."""
        self.run(minutes=10)
        for record in (self.log, self.cut, self.gaps, self.too_small, self.stopped_first):
            record.clear()
        return self

    def stay_down(self, **duration):
        self.crash()
        self._advance(self.now + timedelta(**duration))

    def add_pod(self, instance, site, size, phase=PodPhase.READY, version="v1", **fields):
        name = f"{instance}.{next(self._numbers)}"
        self.pods[name] = Pod(
            name=name,
            instance=instance,
            function=instance.rsplit("-", 1)[0],
            site=site,
            cluster=self.desired.sites[site].cluster,
            version=version,
            phase=phase,
            created=self.now,
            addresses=(f"address of {name}",),
            requested=size,
            allocated=size,
            **fields,
        )
        if phase is PodPhase.UNREADY:
            self._schedule(name)
        if phase is PodPhase.LEAVING:
            self._later(5, self._remove, name)
        return self.pods[name]

    def change(self, name, **fields):
        if name in self.pods:
            self.pods[name] = replace(self.pods[name], **fields)

    def add_node(self, name):
        """It belongs to the site of its first letter. Pods at a site without Nodes need none."""
        self.nodes[name] = Node()
        for pod in list(self.pods.values()):
            if pod.alive and not pod.ready and not pod.node:
                self._schedule(pod.name)

    def cordon(self, node):
        self.nodes[node] = Node(cordoned_since=self.now)

    def lose(self, node):
        self.nodes[node] = Node(lost=True)
        for pod in list(self.pods.values()):
            if pod.node == node and pod.ready:
                self.fail(pod.name)

    def restore(self, node):
        self.add_node(node)
        for pod in [pod for pod in self.pods.values() if pod.node == node]:
            self._later(5, self._remove if pod.leaving else self._start, pod.name)

    def fail(self, name):
        uptime = self.pods[name].uptime._replace(ready_since=None, unready_since=self.now)
        self.change(name, phase=PodPhase.UNREADY, uptime=uptime)

    def placement(self):
        """As a schedule reads: {"fw-0": "a2"}, or "a2 b3" while an instance has two Pods."""
        words = defaultdict(list)
        for pod in self.pods.values():
            words[pod.instance].append(f"{pod.site}{pod.allocated / CORE:g}")
        return {instance: " ".join(found) for instance, found in words.items()}

    def harm(self):
        """Unserved chains, undrained versions, instances too small and Pods stopped first."""
        return self.gaps | self.cut | self.too_small | {pod.name for pod in self.stopped_first}

    def stop(self, chain):
        return self.stored[chain][0].stops[0]

    def calls(self, kind):
        return [(when, action) for when, action in self.log if isinstance(action, kind)]

    def assert_at_plan(self):
        layout = self.desired.layout
        interval = self.desired.cycle.interval_at(self.now)
        planned = {i.name: f"{i.sites[interval]}{i.cores[interval]}" for i in layout.instances}
        assert self.placement() == planned
        for pod in self.pods.values():
            assert (pod.phase, pod.requested) == (PodPhase.READY, pod.allocated)
            assert pod.version == self.desired.versions[pod.function, pod.site]
        routes = {chain: iter(row) for chain, row in self.stored.items()}
        for flow in layout.flows:
            route = next(routes[flow.chain])
            assert tuple(self.pods[stop.pod].instance for stop in route.stops) == flow.instances
            assert route.paths == tuple(layout.paths[k] for k in flow.routes[interval])
        assert not self._step()
        assert not any(self.stored_drains.values())
        assert not any([self.decision.late, self.decision.stuck, self.decision.undersized])

    def _step(self):
        observed = ObservedState(
            pods={n: p for n, p in self.pods.items() if p.cluster not in self.unreachable},
            table=dict(self.sent),
            unconfirmed=frozenset().union(*self._writing.values()),
            draining={chain: drains for chain, drains in self.sent_drains.items() if drains},
            still_listed=frozenset().union(*self._unlisting.values()),
            nodes={HOME: self.nodes} if self.sees_nodes else {},
            unreachable=self.unreachable,
            bursts=self.bursts,
            failures=self.failures,
            admissions=dict(self.admissions),
        )
        self.decision = decision = step(self.desired, self.now, observed, self.memory)
        self.memory = decision.memory
        self.stopped_first += decision.stopped_first
        for chain, row in decision.rows.items():
            self._check_row(chain, row)
            self._writing[chain] |= pods_in(self.sent[chain] + row)
            self.sent[chain] = row
        for chain, drains in decision.draining.items():
            self._unlisting[chain] |= draining_pods(self.sent_drains.get(chain, ()))
            self.sent_drains[chain] = drains
        for chain in sorted({*decision.rows, *decision.draining}):
            self._writing.setdefault(chain, set())
            self._later(2, self._store, chain, self.sent[chain], self.sent_drains.get(chain, ()))
        for action in decision.actions:
            before = self._held()
            self.log.append((self.now, action))
            {Create: self._create, Resize: self._resize, Delete: self._delete}[type(action)](action)
            for (site, resource), held in self._held().items():
                has = self.desired.sites[site]
                limit = {"cpu": has.millicores, **has.limits}.get(resource, held)
                assert held <= max(limit, before[site, resource]), (site, resource)
        self._note_service()
        return bool(decision.rows or decision.draining or decision.actions)

    def _check_row(self, chain, row):
        for name in pods_in(row) - pods_in(self.sent[chain]):
            assert self.pods[name].ready
            assert self.pods[name].usable >= self._needed(self.pods[name])
        for route in row:
            ends = [(path[0], path[-1]) for path in route.paths]
            assert ends == list(itertools.pairwise(["in", *(s.site for s in route.stops), "out"]))

    def _note_service(self):
        for chain, row in self.stored.items():
            for stop in (stop for route in row for stop in route.stops):
                self._pointed_at[stop.pod] = self.now
                if not stop.pod:
                    self.gaps.add(chain)
                elif (pod := self.pods.get(stop.pod)) and pod.usable < self._needed(pod):
                    self.too_small.add(pod.instance)

    def _needed(self, pod):
        interval = self.desired.cycle.interval_at(self.now)
        instances = self.desired.layout.instances
        return next((CORE * i.cores[interval] for i in instances if i.name == pod.instance), 0)

    def _held(self):
        held = Counter()
        for pod in self.pods.values():
            if pod.phase is not PodPhase.ENDED and not self._is_cut_off(pod):
                held[pod.site, "cpu"] += pod.held + pod.overhead.millicores
                held.update({(pod.site, name): n for name, n in pod.overhead.named.items()})
        return held

    def _create(self, create):
        assert self.desired.sites[create.site].cluster not in self.unreachable
        version = self.desired.versions[create.function, create.site]
        if self.refuses(create):
            self.failures[create.instance] = PodFailure("refused", self.now + timedelta(minutes=1))
        elif create.dry_run:
            pod = self.pods.pop(self.add_pod(create.instance, create.site, create.size).name)
            admission = Admission(create.size, pod, self.now + timedelta(seconds=30))
            self.admissions[version, create.size] = admission
        else:
            self.failures.pop(create.instance, None)
            self.add_pod(
                create.instance,
                create.site,
                create.size,
                PodPhase.UNREADY,
                version,
                overhead=create.overhead,
            )

    def _resize(self, resize):
        pod, name, answer = resize.pod, resize.pod.name, self.resize_answer
        refusal = refusals.left_by(resize, self.now)
        if answer == "Refused" and not refusal:
            refusal = refusals.for_now(resize, "refused", self.now)._replace(final=True)
        elif answer == "Infeasible" and resize.size > pod.allocated:
            refusal = refusals.by_kubelet(resize.size, {}, self.now)
            self.change(name, infeasible=True)
        else:
            deferred = answer == "Deferred" and resize.size > pod.allocated
            changes = {"deferred": deferred, "infeasible": False, "resizing_since": self.now}
            self.change(name, requested=resize.size, **changes)
            if not deferred:
                self._later(3, self._finish_resize, name)
        self.change(name, refusal=refusal, resizable=refusal is None)

    def _delete(self, delete):
        pod = delete.pod
        assert not any(pod.name in pods_in(row) for row in self.stored.values())
        assert not any(pod.name in draining_pods(each) for each in self.stored_drains.values())
        if pod.ready and pod.name in self._pointed_at and pod.name not in self.memory.evicting:
            assert self.now - self._pointed_at[pod.name] >= self.desired.drain_of(pod.function)
        self.change(pod.name, phase=PodPhase.LEAVING, requested=pod.held, allocated=pod.held)
        self.change(pod.name, gone_by=self.now + timedelta(seconds=5))
        self._later(5, self._remove, pod.name)

    def _is_cut_off(self, pod):
        return pod.node in self.nodes and self.nodes[pod.node].lost

    def _schedule(self, name):
        pod = self.pods[name]
        nodes = {name: node for name, node in self.nodes.items() if name[0] == pod.site}
        alive = {name: node for name, node in nodes.items() if not node.lost}
        chosen = next((n for n in alive if self.tolerates_cordons or not alive[n].cordoned), "")
        self.change(name, node=chosen)
        if (chosen or not nodes) and not self.never_ready(pod):
            self._later(15, self._start, name)

    def _start(self, name):
        pod = self.pods.get(name)
        if pod and pod.phase is PodPhase.UNREADY and not self._is_cut_off(pod):
            uptime = pod.uptime._replace(ready_since=self.now, unready_since=None)
            self.change(name, phase=PodPhase.READY, uptime=uptime)
            if lifetime := self.crashes_after(pod):
                self._after(lifetime, self._crash, name)

    def _crash(self, name):
        if name in self.pods and self.pods[name].ready:
            self.fail(name)
            if self.backs_off:
                seconds = min(10 * 2 ** self.pods[name].uptime.restarts, 300)
                self._after(timedelta(seconds=seconds), self._restart, name)
            else:
                self._later(10, self._restart, name)

    def _restart(self, name):
        if pod := self.pods.get(name):
            uptime = pod.uptime._replace(restarts=pod.uptime.restarts + 1, restarted_at=self.now)
            self.change(name, uptime=uptime)
            self._start(name)

    def _remove(self, name):
        if name in self.pods and not self._is_cut_off(self.pods[name]):
            del self.pods[name]

    def _finish_resize(self, name):
        if name in self.pods and not self.pods[name].deferred:
            self.change(name, allocated=self.pods[name].requested, resizing_since=None)

    def _store(self, chain, row, drains):
        sent = self.sent.get(chain), self.sent_drains.get(chain, ())
        if chain in self._writing and (row, drains) == sent:
            self._note_service()
            self._check_drains(self.stored[chain], row, drains)
            self.stored[chain], self.stored_drains[chain] = row, drains
            del self._writing[chain]
            self._unlisting.pop(chain, None)

    def _check_drains(self, before, row, drains):
        """A version whose Pods are all sound never just vanishes, as that cuts connections."""
        known = {f.version(n) for n, f in by_id(row).items()} | {d.version for d in drains}
        sound = {n for n, p in self.pods.items() if p.ready} - {p.name for p in self.stopped_first}
        for number, flow in by_id(before).items():
            if flow.whole and pods_in((flow,)) <= sound and flow.version(number) not in known:
                self.cut.add(flow.version(number))

    def _later(self, most_seconds, function, *arguments):
        self._after(timedelta(seconds=self.rng.uniform(0.01, most_seconds)), function, *arguments)

    def _after(self, delay, function, *arguments):
        heapq.heappush(self._agenda, (self.now + delay, next(self._numbers), function, arguments))

    def _advance(self, moment):
        self.now = moment
        while self._agenda and self._agenda[0][0] <= moment:
            *_, function, arguments = heapq.heappop(self._agenda)
            function(*arguments)
