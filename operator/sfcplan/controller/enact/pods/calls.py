"""Carrying out a step's actions in one cluster.

Until a call is answered its Pod is shown as if it had worked, so that the next step neither asks
again nor gives the cores away. A call that gets no answer ends the connection, and the next one
starts from a fresh list.
"""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection, Container
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial
from http import HTTPStatus

from sfcplan.controller.enact.failures import PodBackoff
from sfcplan.controller.enact.metrics import EnactMetrics
from sfcplan.controller.enact.pods import refusals
from sfcplan.controller.enact.pods.cache import PodCache
from sfcplan.controller.enact.pods.lineage import Lineage
from sfcplan.controller.enact.pods.observation import read_pod
from sfcplan.controller.enact.pods.requests import cpu
from sfcplan.controller.enact.pods.template import Owner, PodTemplate, pod_manifest, pod_name
from sfcplan.controller.enact.transition.actions import Create, Delete, Resize
from sfcplan.controller.enact.transition.state import Admission, Pod, PodPhase
from sfcplan.controller.kube.client import STRATEGIC_PATCH
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import PODS, Object
from sfcplan.controller.state.clock import Clock

log = logging.getLogger(__name__)

CALLERS = 16  # more gain nothing from one API server
PAUSE_AFTER_REFUSAL_SECONDS = 5
ADMISSION_HOLDS_FOR = timedelta(seconds=30)  # a quota or a webhook may change at any time
_ENDS_THE_CONNECTION = (0, HTTPStatus.UNAUTHORIZED, HTTPStatus.LOCKED)

Call = Callable[[], Awaitable[None]]
Expectation = Callable[[Pod | None], Pod | None]
"""What a call that is on its way makes of its Pod."""


@dataclass
class CallContext:
    """What the calls to all clusters share."""

    owner: Owner
    lineage: Lineage
    clock: Clock
    metrics: EnactMetrics
    frozen: Callable[[], bool]
    backoff: PodBackoff = field(default_factory=PodBackoff)
    admissions: dict[tuple[str, int], Admission] = field(default_factory=dict)
    not_deleting: set[str] = field(default_factory=set)
    """The clusters in which the last try to delete a Pod failed."""

    def keep_admissions_of(self, versions: Collection[str]) -> None:
        self.admissions = {key: each for key, each in self.admissions.items() if key[0] in versions}


class PodCalls:
    """The queue of calls to one cluster, and its Pods as those calls will leave them."""

    def __init__(self, cache: PodCache, context: CallContext) -> None:
        self._cache, self._context, self._metrics = cache, context, context.metrics
        self._queue: asyncio.Queue[tuple[str, Call]] = asyncio.Queue()
        self._expected: dict[str, Expectation] = {}
        self._held_off: set[str] = set()

    def pods(self) -> dict[str, Pod]:
        pods = dict(self._cache.pods)
        for name in self._expected.keys() | self._held_off:
            pod = pods.get(name)
            if pod := self._expected[name](pod) if name in self._expected else pod:
                pods[name] = replace(pod, busy=True)
        return pods

    @property
    def idle(self) -> bool:
        return not self._expected

    async def run(self) -> None:
        async with asyncio.TaskGroup() as callers:
            for _ in range(CALLERS):
                callers.create_task(self._keep_calling())

    def create(self, create: Create, template: PodTemplate, steered: Container[str]) -> None:
        """A name that a chain still points at is not used again: its new Pod is not Ready."""
        cache, owner = self._cache, self._context.owner
        dry_run = f"{template.version}/{create.size}"
        if create.dry_run and dry_run in self._expected:
            return
        name = pod_name(owner, template, create, cache.pods, cache.foreign, self._expected, steered)
        call = partial(self._create, create, template, pod_manifest(owner, template, create, name))
        if create.dry_run:
            self._send(dry_run, call, lambda _: None)
            return
        awaited = Pod(
            name=name,
            instance=create.instance,
            function=create.function,
            site=create.site,
            cluster=cache.cluster,
            version=template.version,
            phase=PodPhase.UNREADY,
            created=self._context.clock.now(),
            requested=create.size,
            allocated=create.size,
            overhead=create.overhead,
        )
        self._send(name, call, lambda pod: pod or awaited)

    def resize(self, resize: Resize) -> None:
        def resized(pod: Pod | None) -> Pod | None:
            # Either size may be the true one, so count on the smaller and pay for the larger.
            return pod and replace(
                pod,
                requested=max(pod.held, resize.size),
                allocated=min(pod.usable, resize.size),
                refusal=pod.refusal or resize.pod.refusal,
            )

        self._send(resize.pod.name, partial(self._resize, resize), resized)

    def delete(self, delete: Delete) -> None:
        def leaving(pod: Pod | None) -> Pod | None:
            return replace(pod, phase=PodPhase.LEAVING) if pod and pod.alive else pod

        self._send(delete.pod.name, partial(self._delete, delete.pod), leaving)

    def _send(self, name: str, call: Call, expected: Expectation) -> None:
        self._expected[name] = expected
        self._queue.put_nowait((name, call))

    async def _keep_calling(self) -> None:
        while True:
            name, call = await self._queue.get()
            if not self._context.frozen():
                await call()
            del self._expected[name]
            self._cache.changed()

    async def _create(self, create: Create, template: PodTemplate, manifest: Object) -> None:
        cache, name = self._cache, manifest["metadata"]["name"]
        # Without strict validation, a misspelt field of the template would be dropped in silence.
        params = {"fieldValidation": "Strict"} | ({"dryRun": "All"} if create.dry_run else {})
        try:
            body = await cache.client.call(
                "POST", PODS.path(cache.namespace), manifest, params=params
            )
        except ApiError as error:
            await self._find_out(name, error)
            if name not in cache.pods and name not in cache.foreign:
                self._failed("create", name, error)
                self._context.admissions.pop((template.version, create.size), None)
                self._refused(create.instance, f"its Pod was refused: {error}")
            return
        self._note_admission(create, template, body)
        if create.dry_run:
            self._context.backoff.end_refusal(create.instance)
            return
        self._metrics.calls.labels("create").inc()
        cache.record_answer(body)
        if name in cache.foreign:
            await self._take_back(create, body["metadata"])
        else:
            self._context.backoff.end_refusal(create.instance)

    async def _take_back(self, create: Create, metadata: Object) -> None:
        """We would never see a Pod without our labels again, and would make others without end."""
        cache, name = self._cache, metadata["name"]
        cache.foreign.remove(name)
        self._refused(create.instance, "admission changes the labels by which its Pod is known")
        try:
            await cache.client.delete(PODS, cache.namespace, name, uid=metadata["uid"])
        except ApiError as error:
            self._failed("delete", name, error)

    def _note_admission(self, create: Create, template: PodTemplate, body: Object) -> None:
        now, key = self._context.clock.now(), (template.version, create.size)
        pod = read_pod(body, self._cache.cluster, now)
        if create.dry_run or pod.requested != create.size or key in self._context.admissions:
            self._context.admissions[key] = Admission(create.size, pod, now + ADMISSION_HOLDS_FOR)

    async def _resize(self, resize: Resize) -> None:
        cache, pod, clock = self._cache, resize.pod, self._context.clock
        # Noted first, as the kubelet's answer may come by the watch before ours does.
        cache.note_refusal(pod, withdrawn := refusals.left_by(resize, clock.now()))
        try:
            body = await cache.client.patch(
                PODS,
                cache.namespace,
                pod.name,
                _resize_patch(resize),
                subresource="resize",
                content_type=STRATEGIC_PATCH,
            )
        except ApiError as error:
            await self._find_out(pod.name, error)
            self._failed("resize", pod.name, error)
            if error.transient:
                self._refused(pod.instance, f"Pod {pod.name} was not resized: {error}")
            if withdrawn or error.transient or error.status == HTTPStatus.CONFLICT:
                self._hold_off(pod.name)
            else:
                cache.note_refusal(pod, refusals.by_api_server(resize, error, clock.now()))
            return
        self._metrics.calls.labels("resize").inc()
        cache.record_answer(body)
        if read_pod(body, cache.cluster, clock.now()).requested != resize.size:
            cause = "admission rewrites the resize"
            cache.note_refusal(pod, refusals.for_now(resize, cause, clock.now()))
            if withdrawn:
                self._hold_off(pod.name)
        elif not withdrawn:
            self._metrics.resizes.labels("up" if resize.size > pod.requested else "down").inc()
            self._context.backoff.end_refusal(pod.instance)

    async def _delete(self, pod: Pod) -> None:
        cache = self._cache
        options = {"preconditions": {"uid": pod.uid}}
        try:
            body = await cache.client.call("DELETE", PODS.path(cache.namespace, pod.name), options)
        except ApiError as error:
            if not error.missing:
                self._context.not_deleting.add(cache.cluster)
                self._failed("delete", pod.name, error)
            await self._find_out(pod.name, error)
            self._hold_off(pod.name)
            return
        self._context.not_deleting.discard(cache.cluster)
        self._metrics.calls.labels("delete").inc()
        cache.record_answer(body)
        if pod.phase is PodPhase.ENDED:
            self._metrics.failures.labels("ended").inc()
            cause = pod.trouble or "its containers have exited"
            message = f"Pod {pod.name} has ended: {cause}"
            self._context.backoff.add(pod.instance, message, self._context.clock.now())

    async def _find_out(self, name: str, error: ApiError) -> None:
        """Even a refusal may be the answer to the repeat of a call that worked."""
        if error.status in _ENDS_THE_CONNECTION:
            raise error
        await self._cache.look_up(name)

    def _failed(self, verb: str, name: str, error: ApiError) -> None:
        self._metrics.failures.labels(verb).inc()
        log.warning("%s: cannot %s Pod %s: %s", self._context.owner.namespace, verb, name, error)

    def _refused(self, instance: str, message: str) -> None:
        self._context.backoff.add_refusal(instance, message, self._context.clock.now())

    def _hold_off(self, name: str) -> None:
        def resume() -> None:
            self._held_off.discard(name)
            self._cache.changed()

        self._held_off.add(name)
        asyncio.get_running_loop().call_later(PAUSE_AFTER_REFUSAL_SECONDS, resume)


def _resize_patch(resize: Resize) -> Object:
    pod, more = resize.pod, resize.size - resize.pod.requested
    spec: Object = {"containers": [{"name": pod.container, "resources": cpu(resize.size)}]}
    if pod.pod_level_cpu:
        spec["resources"] = {kind: {"cpu": f"{n + more}m"} for kind, n in pod.pod_level_cpu.items()}
    return {"spec": spec}
