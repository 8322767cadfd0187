"""A stand-in for the kubelet, which the local test cluster lacks. No container runs.

It plays its part through the real API: it registers Nodes, and reports the Pods that the real
scheduler binds to them as started, resized and stopped. Run it with
`python -m tests.cluster.kubelet --kubeconfig PATH`, or in a test as `with Kubelet(...)`.
"""

import argparse
import asyncio
import hashlib
import ipaddress
import itertools
import json
import signal
import threading
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from sfcplan.controller.kube.client import STRATEGIC_PATCH, Client
from sfcplan.controller.kube.credentials import find_credentials
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import PODS
from sfcplan.controller.state.clock import timestamp
from tests.cluster.api import NODES

PREFIX = "stand-in-"
FIRST_ADDRESS = ipaddress.ip_address("198.18.0.1")  # set aside for tests; nothing listens there
HEARTBEAT_SECONDS = 20
RETRY_SECONDS = 0.2


class Kubelet:
    """Change the attributes at any time to inject delays and failures."""

    def __init__(self, kubeconfig, namespace=None, *, delay=0.0):
        self._kubeconfig, self._namespace = Path(kubeconfig), namespace
        self.start_seconds = self.resize_seconds = self.stop_seconds = delay
        self.node_cores = 100_000
        """The size of each Node that is registered from now on."""
        self.start_answer = lambda pod: "Ready"
        """Or the reason for which the container waits, such as ImagePullBackOff."""
        self.resize_answer = lambda pod: "Done"
        """Or Deferred, or Infeasible."""
        self.stop_answer = lambda pod: "Done"
        """Or Terminating, which the Pod then stays."""
        self._pods, self._tending, self._nodes = {}, set(), set()
        self._addresses = (str(FIRST_ADDRESS + number) for number in itertools.count())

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
                self._pods.clear()
                for pod in listing.items:
                    self._see("ADDED", pod)
                version = listing.resource_version
                while True:
                    async for kind, pod in self._client.watch(PODS, self._namespace, version):
                        version = pod["metadata"]["resourceVersion"]
                        self._see(kind, pod)
            except ApiError:
                await asyncio.sleep(RETRY_SECONDS)

    def _see(self, kind, pod):
        uid = pod["metadata"].get("uid")
        if kind == "DELETED":
            self._pods.pop(uid, None)
        elif kind != "BOOKMARK":
            self._pods[uid] = pod
            if uid not in self._tending and self._duty(pod):
                self._tending.add(uid)
                self._tasks.create_task(self._tend(uid))

    def _duty(self, pod):
        """How long to wait and what to do then, or None if the Pod is as it should be."""
        node = pod["spec"].get("nodeName")
        if node is None:
            return None if _node_name(pod) in self._nodes else (0, self._register_node)
        if not node.startswith(PREFIX):
            return None
        if "deletionTimestamp" in pod["metadata"]:
            stopped = pod["metadata"].get("deletionGracePeriodSeconds") == 0
            return None if stopped else (self.stop_seconds, self._remove)
        if pod["status"]["phase"] == "Pending":
            return self.start_seconds, self._start
        asked = [each["resources"] for each in pod["spec"]["containers"]]
        given = [each.get("resources", {}) for each in pod["status"]["containerStatuses"]]
        if pod["status"]["phase"] == "Running" and (asked != given or _pending_resize(pod)):
            return self.resize_seconds, self._resize
        return None

    async def _tend(self, uid):
        while (pod := self._pods.get(uid)) and (duty := self._duty(pod)):
            delay, act = duty
            await asyncio.sleep(delay)
            if (pod := self._pods.get(uid)) and self._duty(pod) == duty:
                with suppress(ApiError):
                    async with self._turns:
                        await act(pod)
                await asyncio.sleep(RETRY_SECONDS)  # for the watch to show what was done
        self._tending.remove(uid)

    async def _register_node(self, pod):
        """Whatever labels a Pod selects and taints it tolerates, a Node has just those."""
        name = _node_name(pod)
        if name in self._nodes:
            return
        room = {"cpu": str(self.node_cores), "memory": "1Pi", "pods": "100000"}
        node = {
            "metadata": {"name": name, "labels": pod["spec"].get("nodeSelector", {})},
            "status": {"capacity": room, "allocatable": room, **_heartbeat()},
        }
        with suppress(ApiError):  # it may be there already
            await self._client.create(NODES, None, node)
        # This also lifts the not-ready taint that every new Node gets.
        await self._client.patch(NODES, None, name, {"spec": {"taints": _taints(pod)}})
        self._nodes.add(name)

    async def _beat(self):
        while True:
            await asyncio.sleep(HEARTBEAT_SECONDS)
            for name in list(self._nodes):
                with suppress(ApiError):
                    patch = {"status": _heartbeat()}
                    await self._client.patch(NODES, None, name, patch, subresource="status")

    async def _start(self, pod):
        answer = self.start_answer(pod)
        state = {"waiting": {"reason": answer}}
        if answer == "Ready":
            address = next(self._addresses)
            await self._report(
                pod,
                phase="Running",
                podIP=address,
                podIPs=[{"ip": address}],
                conditions=[_condition("Ready"), _condition("ContainersReady")],
                containerStatuses=_containers(pod, {"running": {"startedAt": _now()}}),
            )
        elif pod["status"].get("containerStatuses", [{}])[0].get("state") != state:
            await self._report(pod, containerStatuses=_containers(pod, state))

    async def _resize(self, pod):
        containers = _containers(pod, pod["status"]["containerStatuses"][0]["state"])
        given = [each.get("resources", {}) for each in pod["status"]["containerStatuses"]]
        withdrawn = given == [each["resources"] for each in containers]
        answer = "Done" if withdrawn else self.resize_answer(pod)
        pending, generation = _pending_resize(pod), pod["metadata"]["generation"]
        if answer == "Done":
            gone = {"type": "PodResizePending", "$patch": "delete"}
            await self._report(pod, containerStatuses=containers, conditions=[gone])
        elif (pending.get("reason"), pending.get("observedGeneration")) != (answer, generation):
            condition = _condition("PodResizePending", reason=answer, observedGeneration=generation)
            await self._report(pod, conditions=[condition])

    async def _remove(self, pod):
        if self.stop_answer(pod) != "Done":
            return
        metadata = pod["metadata"]
        options = {"gracePeriodSeconds": 0, "preconditions": {"uid": metadata["uid"]}}
        await self._client.call(
            "DELETE", PODS.path(metadata["namespace"], metadata["name"]), options
        )

    async def _report(self, pod, **status):
        metadata = pod["metadata"]
        await self._client.patch(
            PODS,
            metadata["namespace"],
            metadata["name"],
            {"metadata": {"resourceVersion": metadata["resourceVersion"]}, "status": status},
            subresource="status",
            content_type=STRATEGIC_PATCH,
        )


def _taints(pod):
    return [
        {"key": each["key"], "value": each["value"], "effect": each.get("effect") or "NoSchedule"}
        for each in pod["spec"].get("tolerations", [])
        if each.get("key") and each.get("value")
    ]


def _node_name(pod):
    wishes = json.dumps([pod["spec"].get("nodeSelector"), _taints(pod)], sort_keys=True)
    return PREFIX + hashlib.sha256(wishes.encode()).hexdigest()[:8]


def _containers(pod, state):
    running = "running" in state
    return [
        {
            "name": each["name"],
            "image": each["image"],
            "imageID": "",
            "restartCount": 0,
            "ready": running,
            "started": running,
            "state": state,
            **({"resources": each["resources"]} if running else {}),
        }
        for each in pod["spec"]["containers"]
    ]


def _pending_resize(pod):
    conditions = pod["status"].get("conditions", [])
    return next((each for each in conditions if each["type"] == "PodResizePending"), {})


def _condition(kind, **fields):
    return {"type": kind, "status": "True", "lastTransitionTime": _now(), **fields}


def _heartbeat():
    return {"conditions": [_condition("Ready", lastHeartbeatTime=_now())]}


def _now():
    return timestamp(datetime.now(UTC))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kubeconfig", required=True)
    parser.add_argument("--delay", type=float, default=0.3, help="seconds that each change takes")
    arguments = parser.parse_args()
    endings = {signal.SIGINT, signal.SIGTERM}
    signal.pthread_sigmask(signal.SIG_BLOCK, endings)
    with Kubelet(arguments.kubeconfig, delay=arguments.delay):
        signal.sigwait(endings)
