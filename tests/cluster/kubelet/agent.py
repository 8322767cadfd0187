"""The stand-in's loop: it follows the Pods, and does for each what its kubelet would do next."""

import asyncio
import ipaddress
import itertools
import threading
from collections import Counter
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from sfcplan.api.pod import read_quantity
from sfcplan.controller.kube.client import STRATEGIC_PATCH, Client
from sfcplan.controller.kube.credentials import find_credentials
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import PODS
from sfcplan.controller.state.clock import timestamp
from tests.cluster.api import NODES
from tests.cluster.kubelet import nodes, statuses
from tests.cluster.kubelet.allocation import Allocations

# Set aside for tests and for documentation. Nothing listens there.
FIRST_ADDRESSES = ipaddress.ip_address("198.18.0.1"), ipaddress.ip_address("2001:db8::1")
HEARTBEAT_SECONDS = 20
RETRY_SECONDS = 0.2
PINNED = 'Resize is infeasible for Guaranteed Pods alongside CPU Manager policy "static"'


class Agent:
    """Change the attributes at any time to inject delays and failures."""

    def __init__(self, kubeconfig, namespace=None, *, delay=0.0):
        self._kubeconfig, self._namespace = Path(kubeconfig), namespace
        self.start_seconds = self.resize_seconds = self.stop_seconds = delay
        """A deleted Pod stays Ready until it has stopped."""
        self.node_cores, self.node_devices = 100_000, {}
        """The room of each Node that is registered from now on."""
        self.static_cpu_manager = False
        """It makes every resize of a Guaranteed Pod Infeasible, shrinking too."""
        self.misses_early_resizes = False
        """Whether a resize that is sent before the container runs is never answered."""
        self.dual_stack = False
        self.now = partial(datetime.now, UTC)
        """The clock of the times in statuses."""
        self.start_answer = lambda pod: "Ready"
        """Or the reason for which the container waits: ImagePullBackOff, CrashLoopBackOff."""
        self.resize_answer = lambda pod: "Done"
        """As far as the Node has room. Or Deferred or Infeasible anyway, or InProgress for ever."""
        self.stop_answer = lambda pod: "Done"
        """Or Terminating, which the Pod then stays."""
        self._pods, self._tending, self._admitted, self._missed = {}, set(), {}, {}
        self._labels, self._capacities, self._allocations = {}, {}, Allocations()
        self._silent, self._writing = set(), Counter()
        self._numbers = itertools.count()

    def __enter__(self):
        self._loop = asyncio.new_event_loop()
        self._stop = asyncio.Event()
        self._thread = threading.Thread(target=self._loop.run_until_complete, args=[self._run()])
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._loop.call_soon_threadsafe(self._stop.set)
        self._thread.join()
        self._loop.close()

    @property
    def _time(self):
        return timestamp(self.now())

    async def _run(self):
        self._turns = asyncio.Semaphore(16)
        async with Client(partial(find_credentials, self._kubeconfig)) as self._client:
            with suppress(asyncio.CancelledError):
                async with asyncio.TaskGroup() as self._tasks:
                    self._tasks.create_task(self._watch())
                    self._tasks.create_task(self._beat())
                    await self._stop.wait()
                    raise asyncio.CancelledError

    async def _watch(self):
        while True:
            try:
                listing = await self._client.list(PODS, self._namespace)
                listed = {pod["metadata"]["uid"] for pod in listing.items}
                for uid in self._pods.keys() - listed:
                    self._see("DELETED", self._pods[uid])
                for pod in listing.items:
                    self._see("ADDED", pod)
                version = listing.resource_version
                while True:
                    async for kind, pod in self._client.watch(PODS, self._namespace, version):
                        version = pod["metadata"]["resourceVersion"]
                        if kind != "BOOKMARK":
                            self._see(kind, pod)
            except ApiError:
                await asyncio.sleep(RETRY_SECONDS)

    def _see(self, kind, pod):
        uid = pod["metadata"]["uid"]
        if kind == "DELETED":
            self._allocations.release(pod)
            for record in (self._pods, self._admitted, self._missed):
                record.pop(uid, None)
        elif uid not in self._pods or _version(pod) >= _version(self._pods[uid]):
            self._pods[uid] = pod
            (self._allocations.release if _has_ended(pod) else self._allocations.recall)(pod)
            if uid not in self._tending and self._duty(pod):
                self._tending.add(uid)
                self._tasks.create_task(self._tend(uid))

    def _review(self):
        for pod in list(self._pods.values()):
            self._see("MODIFIED", pod)

    def _duty(self, pod):
        """How long to wait and what to do then, or None if the Pod is as it should be."""
        metadata, node = pod["metadata"], pod["spec"].get("nodeName")
        if node is None:
            return None if self._has_a_node_for(pod) else (0, self._register_node)
        if not node.startswith(nodes.PREFIX) or node in self._silent:
            return None
        if "deletionTimestamp" in metadata:
            if metadata.get("deletionGracePeriodSeconds") == 0:
                return None
            return (0, self._remove) if _has_ended(pod) else (self.stop_seconds, self._stop_pod)
        if _has_ended(pod):
            return None
        if not statuses.containers(pod) and metadata["uid"] not in self._admitted:
            return 0, self._admit
        if not statuses.is_running(pod):
            return self.start_seconds, self._start
        return self._resize_duty(pod)

    def _resize_duty(self, pod):
        if self._missed.get(pod["metadata"]["uid"]) == pod["metadata"]["generation"]:
            return None
        asked = [each["resources"] for each in pod["spec"]["containers"]]
        allocated = [each.get("allocatedResources") for each in statuses.containers(pod)]
        if [each.get("requests") for each in asked] != allocated:
            return 0, self._allocate
        given = [each.get("resources", {}) for each in statuses.containers(pod)]
        under_way = (statuses.condition(pod, k) for k in (statuses.PENDING, statuses.IN_PROGRESS))
        return (self.resize_seconds, self._actuate) if asked != given or any(under_way) else None

    async def _tend(self, uid):
        while (pod := self._pods.get(uid)) and (duty := self._duty(pod)):
            delay, act = duty
            await asyncio.sleep(delay)
            async with self._turns:
                if not (pod := self._pods.get(uid)):
                    break
                with suppress(ApiError), self._writing_for(pod["spec"].get("nodeName")):
                    if self._duty(pod) == duty:
                        await act(pod)
            if self._pods.get(uid) is pod and self._duty(pod) == duty:
                await asyncio.sleep(RETRY_SECONDS)
        self._tending.remove(uid)

    @contextmanager
    def _writing_for(self, node):
        self._writing[node] += 1
        try:
            yield
        finally:
            self._writing[node] -= 1

    def _has_a_node_for(self, pod):
        wanted = pod["spec"].get("nodeSelector", {}).items()
        added = (labels for labels in list(self._labels.values()) if labels)
        return nodes.name_for(pod) in self._labels or any(
            wanted and wanted <= labels.items() for labels in added
        )

    async def _register_node(self, pod):
        """Whatever labels a Pod selects and taints it tolerates, a Node has just those."""
        name, labels = nodes.name_for(pod), pod["spec"].get("nodeSelector", {})
        node = nodes.manifest(name, labels, self.node_cores, self.node_devices, self._time)
        with suppress(ApiError):  # it may be there already
            await self._client.create(NODES, None, node)
        # This also lifts the not-ready taint that every new Node gets.
        await self._client.patch(NODES, None, name, {"spec": {"taints": nodes.taints_for(pod)}})
        self._labels[name] = None

    async def _beat(self):
        while True:
            await asyncio.sleep(HEARTBEAT_SECONDS)
            for name in set(self._labels) - self._silent:
                with suppress(ApiError):
                    await self._write_status(NODES, {"name": name}, nodes.heartbeat(self._time))

    async def _objection(self, pod):
        name = pod["spec"]["nodeName"]
        if name not in self._capacities:
            node = await self._client.call("GET", NODES.path(None, name))
            self._capacities[name] = read_quantity(node["status"]["allocatable"]["cpu"])
        return self._allocations.objection(pod, self._capacities[name])

    async def _admit(self, pod):
        if objection := await self._objection(pod):
            await self._report(pod, statuses.rejected("OutOfcpu", objection[1]))
            return
        self._allocations.grant(pod)
        self._admitted[pod["metadata"]["uid"]] = pod["spec"]

    async def _start(self, pod):
        answer, uid = self.start_answer(pod), pod["metadata"]["uid"]
        admitted = self._admitted.get(uid)
        if answer != "Ready":
            status = statuses.waiting(pod, admitted, answer, self._time)
            states = [each["state"] for each in status["containerStatuses"]]
            if states != [each["state"] for each in statuses.containers(pod)]:
                await self._report(pod, status)
            return
        if self.misses_early_resizes and pod["status"]["phase"] == "Pending":
            self._missed[uid] = pod["metadata"]["generation"]
        number = next(self._numbers)
        addresses = [str(first + number) for first in FIRST_ADDRESSES[: 1 + self.dual_stack]]
        await self._report(pod, statuses.running(pod, admitted, addresses, self._time))

    async def _allocate(self, pod):
        objection, answer = await self._objection(pod), self.resize_answer(pod)
        if self.static_cpu_manager and pod["status"]["qosClass"] == "Guaranteed":
            objection = "Infeasible", PINNED
        elif answer in ("Deferred", "Infeasible"):
            objection = answer, "The test says so"
        if objection is None:
            self._allocations.grant(pod)
            await self._report(pod, statuses.resize_allocated(pod, self._time))
            return
        pending = statuses.condition(pod, statuses.PENDING)
        told = pending.get("reason"), pending.get("observedGeneration")
        if told != (objection[0], pod["metadata"]["generation"]):
            await self._report(pod, statuses.resize_pending(pod, *objection, self._time))

    async def _actuate(self, pod):
        if self.resize_answer(pod) != "InProgress":
            self._allocations.grant(pod)
            await self._report(pod, statuses.resize_done(pod))

    async def _stop_pod(self, pod):
        if self.stop_answer(pod) == "Done":
            await self._report(pod, statuses.stopped(pod, self._time))

    async def _remove(self, pod):
        metadata = pod["metadata"]
        options = {"gracePeriodSeconds": 0, "preconditions": {"uid": metadata["uid"]}}
        path = PODS.path(metadata["namespace"], metadata["name"])
        await self._client.call("DELETE", path, options)

    async def _report(self, pod, status):
        stored = await self._write_status(PODS, pod["metadata"], status)
        if pod["metadata"]["uid"] in self._pods:
            self._see("MODIFIED", stored)

    async def _write_status(self, resource, metadata, status):
        unchanged = {key: metadata[key] for key in metadata.keys() & {"resourceVersion"}}
        return await self._client.patch(
            resource,
            metadata.get("namespace"),
            metadata["name"],
            {"metadata": unchanged, "status": status},
            subresource="status",
            content_type=STRATEGIC_PATCH,
        )


def _has_ended(pod):
    return pod["status"]["phase"] in ("Failed", "Succeeded")


def _version(pod):
    return int(pod["metadata"]["resourceVersion"])
