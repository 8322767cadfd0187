"""One cluster that runs our Pods: connecting to it, and saying why when that fails."""

import asyncio
import base64
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from datetime import datetime
from http import HTTPStatus

from sfcplan.common.backoff import Backoff
from sfcplan.controller.enact.clusters.budget import DisruptionBudget
from sfcplan.controller.enact.clusters.kubeconfig import KubeconfigError, read_kubeconfig
from sfcplan.controller.enact.clusters.nodes import watch_nodes
from sfcplan.controller.enact.clusters.optional_watch import OptionalWatch
from sfcplan.controller.enact.pods.adoption import Adopter
from sfcplan.controller.enact.pods.cache import PodCache
from sfcplan.controller.enact.pods.calls import CallContext, PodCalls
from sfcplan.controller.enact.pods.template import DEFAULT_SECRET_KEY
from sfcplan.controller.enact.transition.state import CONNECTING, Node
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import Credentials
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import SECRETS
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.steering import HOME

log = logging.getLogger(__name__)

# The first pause also lets calls that were cut off land before the Pods are listed again.
BACKOFF = Backoff(first=1, longest=5)
# Anything may answer at a user's URL, and all namespaces share our memory.
MAX_REMOTE_ANSWER_BYTES = 64 * 2**20
_LONGEST_TROUBLE = 300


class ClusterConnection:
    """Keeps a cache and a queue of calls for one cluster, and reconnects when they fail."""

    def __init__(
        self, name: str, domain: Domain, context: CallContext, changed: Callable[[], None]
    ) -> None:
        self.name, self._domain, self._context, self._changed = name, domain, context, changed
        self.calls: PodCalls | None = None
        """None while its Pods are unknown, which is never taken to mean that it has none."""
        self.nodes: OptionalWatch[Node] | None = None
        self.budget: DisruptionBudget | None = None
        self.adopter: Adopter | None = None
        self.strangers: set[str] = set()
        self.trouble = CONNECTING
        self.silent = False
        """No answer comes. A refusal is an answer, and so is a certificate that we do not trust."""
        self.failing_since: datetime | None = None
        self._kubeconfig: bytes | None = None
        self._failures = 0
        self._reconnecting = False

    async def run(self) -> None:
        while True:
            # Whatever answers at a user's URL can send anything, so every error is caught.
            # Unlike try and except, gather does not lose a cancellation that comes with one.
            (error,) = await asyncio.gather(self._serve(), return_exceptions=True)
            if error:
                self._note(error)
            self.calls = self.adopter = None
            if self.name == HOME:
                self._context.lineage.home_tried.set()
            self._changed()
            await asyncio.sleep(BACKOFF.delay(self._failures))

    async def _serve(self) -> None:
        """Returns when the kubeconfig changes."""
        kubeconfig = await self._read_secret()
        async with self._connect(kubeconfig) as (client, namespace), asyncio.TaskGroup() as tasks:
            context = self._context
            cache = PodCache(
                client, namespace, self.name, context.lineage, context.clock, self._changed
            )
            await self._load(cache)
            self.nodes = watch_nodes(client, context.clock, self._changed)
            self.budget = DisruptionBudget(
                client, namespace, self.name, context.owner, self._changed
            )
            jobs = (self.nodes.run(), self.budget.watch.run(), self.budget.run())
            running = [tasks.create_task(job) for job in jobs]
            await self.nodes.tried.wait()
            await self.budget.watch.tried.wait()
            if self._reconnecting:
                # It may be the watch alone that fails, so a list does not show that all is well.
                await cache.follow(seconds=1)
            self._reconnecting = True
            self.calls, self.trouble, self._failures = PodCalls(cache, context), CONNECTING, 0
            self.silent, self.failing_since = False, None
            self._changed()
            self.adopter = Adopter(cache, self._domain, context.owner)
            running += map(tasks.create_task, (self.calls.run(), self.adopter.run()))
            while await self._read_secret() == kubeconfig:
                await cache.follow(self._domain.watch_seconds)
            for task in running:
                task.cancel()

    async def _load(self, cache: PodCache) -> None:
        home_tried = self._context.lineage.home_tried
        if self.name != HOME:
            await home_tried.wait()
        await cache.load()
        home_tried.set()
        self.strangers = cache.strangers

    @asynccontextmanager
    async def _connect(self, kubeconfig: bytes | None) -> AsyncIterator[tuple[Client, str]]:
        domain = self._domain
        if kubeconfig is None:
            yield domain.client, domain.namespace
            return
        # Parsing a megabyte of YAML takes seconds.
        credentials = await asyncio.to_thread(read_kubeconfig, kubeconfig, domain.namespace)

        async def login() -> Credentials:
            return credentials

        async with Client(login, domain.client.may_write, MAX_REMOTE_ANSWER_BYTES) as client:
            yield client, credentials.namespace

    async def _read_secret(self) -> bytes | None:
        """A Secret is often deleted with its site or namespace, so the last one read will do."""
        if self.name == HOME:
            return None
        name, _, key = self.name.partition("/")
        key = key or DEFAULT_SECRET_KEY
        try:
            secret = await self._domain.client.get(SECRETS, self._domain.namespace, name)
        except ApiError:
            if self._kubeconfig is None:
                raise
            secret = None
        if secret and key in secret.get("data", {}):
            self._kubeconfig = base64.b64decode(secret["data"][key])
        if self._kubeconfig is None:
            raise KubeconfigError(f'it has no key "{key}"' if secret else "it does not exist")
        return self._kubeconfig

    @property
    def _missing_right(self) -> str:
        if self.name == HOME:
            return ". The Helm value enact.enabled grants that."
        unread = self._kubeconfig is None
        return ". The Helm value enact.remoteClusters.enabled grants that." if unread else ""

    def _note(self, error: BaseException) -> None:
        while isinstance(error, BaseExceptionGroup):
            error = error.exceptions[0]
        if self.calls and isinstance(error, ApiError) and error.transient:
            return  # A connection that breaks is trouble only if it cannot be made again.
        foreseen = isinstance(error, ApiError | KubeconfigError)
        cause = str(error) if foreseen else f"an answer made no sense ({type(error).__name__})"
        subject = f'Secret "{self.name}"' if self.name else "the home cluster"
        if self.name and not isinstance(error, KubeconfigError):
            subject = f"the cluster of {subject}"
        trouble = f"{subject}: {cause}"[:_LONGEST_TROUBLE]
        if isinstance(error, ApiError) and error.status == HTTPStatus.FORBIDDEN:
            trouble += self._missing_right
        if self.trouble != trouble:
            trace = None if foreseen else error
            log.warning("%s: %s", self._domain.namespace, trouble, exc_info=trace)
        self.trouble = trouble
        self._failures += 1
        self.silent = isinstance(error, ApiError) and error.unanswered
        self.failing_since = self.failing_since or self._context.clock.now()
