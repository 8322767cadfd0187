"""A model of Nodes, their scheduler and their kubelets, which answer after random delays."""

import itertools
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import timedelta

from sfcplan.controller.enact.pods import refusals
from sfcplan.controller.enact.transition.state import (
    Node,
    Pod,
    PodPhase,
)
from tests.controller.enact.plans import CORE


class Kubelets:
    """The Pods and Nodes of every cluster. A test sets its attributes to stage a fault."""

    def __init__(self, agenda, cluster_of):
        self._agenda, self._cluster_of, self._numbers = agenda, cluster_of, itertools.count()
        self.pods, self.nodes = {}, {}
        self.never_ready = lambda pod: False
        self.crashes_after = lambda pod: None
        self.restart_policy = "Always"
        self.backs_off = self.tolerates_cordons = False
        self.resize_answer = "Done"

    def add_pod(self, instance, site, size, phase=PodPhase.READY, version="v1", **fields):
        name = f"{instance}.{next(self._numbers)}"
        self.pods[name] = Pod(
            name=name,
            instance=instance,
            function=instance.rsplit("-", 1)[0],
            site=site,
            cluster=self._cluster_of(site),
            version=version,
            phase=phase,
            created=self._agenda.now,
            addresses=(f"address of {name}",),
            requested=size,
            allocated=size,
            **fields,
        )
        if phase is PodPhase.UNREADY:
            self.schedule(name)
        if phase is PodPhase.LEAVING:
            self._agenda.within(5, self._remove, name)
        return self.pods[name]

    def change(self, name, **fields):
        if name in self.pods:
            self.pods[name] = replace(self.pods[name], **fields)

    def add_node(self, name):
        """It belongs to the site of its first letter. Pods at a site without Nodes need none."""
        self.nodes[name] = Node()
        for pod in list(self.pods.values()):
            if pod.alive and not pod.ready and not pod.node:
                self.schedule(pod.name)

    def cordon(self, node):
        self.nodes[node] = Node(cordoned_since=self._agenda.now)

    def lose(self, node):
        self.nodes[node] = Node(lost=True)
        for pod in list(self.pods.values()):
            if pod.node == node and pod.ready:
                self.fail(pod.name)

    def restore(self, node):
        self.add_node(node)
        for pod in [pod for pod in self.pods.values() if pod.node == node]:
            self._agenda.within(5, self._remove if pod.leaving else self.start, pod.name)

    def fail(self, name):
        uptime = self.pods[name].uptime._replace(ready_since=None, unready_since=self._agenda.now)
        self.change(name, phase=PodPhase.UNREADY, uptime=uptime)

    def placement(self):
        """As a schedule reads: {"fw-0": "a2"}, or "a2 b3" while an instance has two Pods."""
        words = defaultdict(list)
        for pod in self.pods.values():
            words[pod.instance].append(f"{pod.site}{pod.allocated / CORE:g}")
        return {instance: " ".join(found) for instance, found in words.items()}

    def held(self):
        held = Counter()
        for pod in self.pods.values():
            if pod.phase is not PodPhase.ENDED and not self._is_cut_off(pod):
                held[pod.site, "cpu"] += pod.held + pod.overhead.millicores
                held.update({(pod.site, name): n for name, n in pod.overhead.named.items()})
        return held

    def resize(self, resize):
        pod, name, answer = resize.pod, resize.pod.name, self.resize_answer
        refusal = refusals.left_by(resize, self._agenda.now)
        if answer == "Refused" and not refusal:
            refusal = refusals.for_now(resize, "refused", self._agenda.now)._replace(final=True)
        elif answer == "Infeasible" and resize.size > pod.allocated:
            refusal = refusals.by_kubelet(resize.size, {}, self._agenda.now)
            self.change(name, infeasible=True)
        else:
            deferred = answer == "Deferred" and resize.size > pod.allocated
            changes = {
                "deferred": deferred,
                "infeasible": False,
                "resizing_since": self._agenda.now,
            }
            self.change(name, requested=resize.size, **changes)
            if not deferred:
                self._agenda.within(3, self._finish_resize, name)
        self.change(name, refusal=refusal, resizable=refusal is None)

    def delete(self, pod):
        self.change(pod.name, phase=PodPhase.LEAVING, requested=pod.held, allocated=pod.held)
        self.change(pod.name, gone_by=self._agenda.now + timedelta(seconds=5))
        self._agenda.within(5, self._remove, pod.name)

    def _is_cut_off(self, pod):
        return pod.node in self.nodes and self.nodes[pod.node].lost

    def schedule(self, name):
        pod = self.pods[name]
        nodes = {name: node for name, node in self.nodes.items() if name[0] == pod.site}
        alive = {name: node for name, node in nodes.items() if not node.lost}
        chosen = next((n for n in alive if self.tolerates_cordons or not alive[n].cordoned), "")
        self.change(name, node=chosen)
        if (chosen or not nodes) and not self.never_ready(pod):
            self._agenda.within(15, self.start, name)

    def start(self, name):
        pod = self.pods.get(name)
        if pod and pod.phase is PodPhase.UNREADY and not self._is_cut_off(pod):
            uptime = pod.uptime._replace(ready_since=self._agenda.now, unready_since=None)
            self.change(name, phase=PodPhase.READY, uptime=uptime)
            if lifetime := self.crashes_after(pod):
                self._agenda.after(lifetime, self._crash, name)

    def _crash(self, name):
        if name in self.pods and self.pods[name].ready:
            self.fail(name)
            if self.restart_policy == "Never":
                self.change(name, phase=PodPhase.ENDED, exited=True)
            elif self.backs_off:
                seconds = min(10 * 2 ** self.pods[name].uptime.restarts, 300)
                self._agenda.after(timedelta(seconds=seconds), self._restart, name)
            else:
                self._agenda.within(10, self._restart, name)

    def _restart(self, name):
        if pod := self.pods.get(name):
            uptime = pod.uptime._replace(
                restarts=pod.uptime.restarts + 1, restarted_at=self._agenda.now
            )
            self.change(name, uptime=uptime)
            self.start(name)

    def _remove(self, name):
        if name in self.pods and not self._is_cut_off(self.pods[name]):
            del self.pods[name]

    def _finish_resize(self, name):
        if name in self.pods and not self.pods[name].deferred:
            self.change(name, allocated=self.pods[name].requested, resizing_since=None)
