"""Carrying out a step's actions in one cluster.

Until a call is answered its Pod is shown as if it had worked, so that the next step neither asks
again nor gives the cores away. A call that gets no answer ends the connection, and the next one
starts from a fresh list.
"""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Container
from dataclasses import dataclass, field, replace
from functools import partial
from http import HTTPStatus

from sfcplan.controller.enact.failures import Setbacks
from sfcplan.controller.enact.metrics import Metrics
from sfcplan.controller.enact.pods.cache import PodCache
from sfcplan.controller.enact.pods.template import (
    Owner,
    PodTemplate,
    pod_manifest,
    pod_name,
    resize_patch,
)
from sfcplan.controller.enact.transition.actions import Create, Delete, Resize
from sfcplan.controller.enact.transition.state import Phase, Pod
from sfcplan.controller.kube.client import STRATEGIC_PATCH
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import PODS, Object
from sfcplan.controller.state.clock import Clock

log = logging.getLogger(__name__)

CALLERS = 16  # more gain nothing from one API server
PAUSE_AFTER_REFUSAL_SECONDS = 5
_ENDS_THE_CONNECTION = (0, HTTPStatus.UNAUTHORIZED, HTTPStatus.LOCKED)


@dataclass
class Context:
    """What the calls to all clusters share."""

    owner: Owner
    clock: Clock
    metrics: Metrics
    setbacks: Setbacks
    frozen: Callable[[], bool]
    dry_run_passed: set[str] = field(default_factory=set)
    not_deleting: set[str] = field(default_factory=set)
    """The clusters in which the last try to delete a Pod failed."""


class Calls:
    def __init__(self, cache: PodCache, context: Context) -> None:
        self._cache, self._context, self._metrics = cache, context, context.metrics
        self._queue: asyncio.Queue[tuple[str, Callable[[], Awaitable[None]]]] = asyncio.Queue()
        self._expected: dict[str, Callable[[Pod | None], Pod | None]] = {}
        """By name, what the call on its way makes of the Pod."""
        self._resting: set[str] = set()

    def pods(self) -> dict[str, Pod]:
        pods = dict(self._cache.pods)
        for name in self._expected.keys() | self._resting:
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

    def create(self, create: Create, recipe: PodTemplate, steered: Container[str]) -> None:
        """A name that a chain still points at is not used again: its new Pod is not Ready."""
        cache, owner = self._cache, self._context.owner
        if create.dry_run and recipe.version in self._expected:
            return
        name = pod_name(owner, recipe, create, cache.pods, cache.foreign, self._expected, steered)
        call = partial(self._create, create, recipe, pod_manifest(owner, recipe, create, name))
        if create.dry_run:
            self._send(recipe.version, call, lambda _: None)
            return
        awaited = Pod(
            name=name,
            instance=create.instance,
            function=create.function,
            site=create.site,
            cluster=cache.cluster,
            version=recipe.version,
            phase=Phase.UNREADY,
            created=self._context.clock.now(),
            asked=create.cores,
            given=create.cores,
        )
        self._send(name, call, lambda pod: pod or awaited)

    def resize(self, resize: Resize) -> None:
        def resized(pod: Pod | None) -> Pod | None:
            # Either size may be the true one, so count on the smaller and pay for the larger.
            return pod and replace(
                pod, asked=max(pod.held, resize.cores), given=min(pod.usable, resize.cores)
            )

        self._send(resize.pod.name, partial(self._resize, resize), resized)

    def delete(self, delete: Delete) -> None:
        def leaving(pod: Pod | None) -> Pod | None:
            return replace(pod, phase=Phase.LEAVING) if pod and pod.alive else pod

        self._send(delete.pod.name, partial(self._delete, delete.pod), leaving)

    def _send(
        self,
        name: str,
        call: Callable[[], Awaitable[None]],
        expected: Callable[[Pod | None], Pod | None],
    ) -> None:
        self._expected[name] = expected
        self._queue.put_nowait((name, call))

    async def _keep_calling(self) -> None:
        while True:
            name, call = await self._queue.get()
            if not self._context.frozen():
                await call()
            del self._expected[name]
            self._cache.changed()

    async def _create(self, create: Create, recipe: PodTemplate, manifest: Object) -> None:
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
                self._context.dry_run_passed.discard(recipe.version)
                self._context.setbacks.add(create.instance, f"its Pod was refused: {error}")
            return
        if create.dry_run:
            self._context.dry_run_passed.add(recipe.version)
        else:
            self._metrics.calls.labels("create").inc()
            cache.hear(body)

    async def _resize(self, resize: Resize) -> None:
        cache, pod = self._cache, resize.pod
        try:
            body = await cache.client.patch(
                PODS,
                cache.namespace,
                pod.name,
                resize_patch(pod.container, resize.cores),
                subresource="resize",
                content_type=STRATEGIC_PATCH,
            )
        except ApiError as error:
            await self._find_out(pod.name, error)
            self._failed("resize", pod.name, error)
            self._rest(pod.name)
            if not error.passing and error.status != HTTPStatus.CONFLICT:
                cache.mark_rigid(pod)
            return
        self._metrics.calls.labels("resize").inc()
        self._metrics.resizes.labels("up" if resize.cores > pod.asked else "down").inc()
        cache.hear(body)
        if (known := cache.pods.get(pod.name)) and known.asked != resize.cores:
            self._rest(pod.name)  # a webhook has its own idea, and asking at once would spin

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
            self._rest(pod.name)
            return
        self._context.not_deleting.discard(cache.cluster)
        self._metrics.calls.labels("delete").inc()
        cache.hear(body)
        if pod.phase is Phase.ENDED:
            self._metrics.failures.labels("ended").inc()
            cause = pod.trouble or "its containers have exited"
            self._context.setbacks.add(pod.instance, f"Pod {pod.name} has ended: {cause}")

    async def _find_out(self, name: str, error: ApiError) -> None:
        """Even a refusal may be the answer to the repeat of a call that worked."""
        if error.status in _ENDS_THE_CONNECTION:
            raise error
        await self._cache.look_up(name)

    def _failed(self, verb: str, name: str, error: ApiError) -> None:
        self._metrics.failures.labels(verb).inc()
        log.warning("%s: cannot %s Pod %s: %s", self._context.owner.namespace, verb, name, error)

    def _rest(self, name: str) -> None:
        def resume() -> None:
            self._resting.discard(name)
            self._cache.changed()

        self._resting.add(name)
        asyncio.get_running_loop().call_later(PAUSE_AFTER_REFUSAL_SECONDS, resume)
