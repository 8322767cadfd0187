"""A planning domain: one namespace, and what the tasks that serve it share."""

import asyncio
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from prometheus_client import CollectorRegistry

from sfcplan.api.policy import PlacementPolicy
from sfcplan.controller.kube.client import WATCH_SECONDS, Client
from sfcplan.controller.kube.resources import INPUTS, Object, Resource
from sfcplan.controller.state.bursts import Bursts, PlanInput, Running
from sfcplan.controller.state.clock import Clock
from sfcplan.controller.state.events import Events
from sfcplan.controller.state.ownership import is_deleting
from sfcplan.controller.state.statuses import Statuses
from sfcplan.model.plan import Plan

Objects = Mapping[Resource, Mapping[str, Object]]
"""By kind and name."""


@dataclass(frozen=True, kw_only=True, eq=False)
class View:
    """What the planning loop last concluded. It is replaced, never changed."""

    objects: Objects = field(default_factory=lambda: {resource: {} for resource in INPUTS})
    """As last listed. Only forecasts keep their status; for the rest, ask `Statuses.stored`."""
    policy_object: Object | None = None
    policy: PlacementPolicy | None = None
    """None where there is no policy, or it is invalid."""
    revision: str | None = None
    plan: Plan | None = None
    """The active plan. None until there is one, and while it is lost."""
    lost_sites: frozenset[str] = frozenset()
    """Those that a failover has made the active plan go around."""
    settled: bool = False
    """False from a change of the input until it has been planned or refused."""
    faulty_chains: frozenset[str] = frozenset()

    @property
    def policy_name(self) -> str:
        return str(self.policy_object["metadata"]["name"]) if self.policy_object else ""

    @property
    def abandoned(self) -> bool:
        """Whether there is no policy, or the one that rules is being deleted."""
        return self.policy_object is None or is_deleting(self.policy_object)

    @property
    def frozen(self) -> bool:
        """Whether the policy is suspended, invalid or being deleted."""
        if self.policy is None or self.policy_object is None:
            return self.policy_object is not None
        return self.policy.spec.suspend or is_deleting(self.policy_object)


class Domain:
    """A namespace's client, writers and latest view."""

    def __init__(
        self, namespace: str, client: Client, clock: Clock, watch_seconds: int = WATCH_SECONDS
    ) -> None:
        self.namespace, self.client, self.clock = namespace, client, clock
        self.watch_seconds = min(watch_seconds, WATCH_SECONDS)
        """How long a watch on Pods lasts. Kubeconfigs are read again between two of them."""
        self.events = Events(client, namespace, clock)
        self.statuses = Statuses(client, namespace, clock, self.events)
        self.view = View()
        self.plan_input: PlanInput | None = None
        """Only in mode Enact."""
        self.running: Running | None = None
        self.bursts: Bursts | None = None
        """None until the burst loop has looked at a plan and its Pods."""
        self.exceeded: frozenset[str] = frozenset()
        """The forecasts of instances that stay saturated."""
        self.registries: list[CollectorRegistry] = []
        self._subscribers: set[asyncio.Event] = set()

    def publish(self, view: View) -> None:
        self.view = view
        self.notify()

    def notify(self) -> None:
        for wake in self._subscribers:
            wake.set()

    @contextmanager
    def subscription(self) -> Iterator[asyncio.Event]:
        """An event that is set with each new view, or other news. The subscriber clears it."""
        wake = asyncio.Event()
        self._subscribers.add(wake)
        try:
            yield wake
        finally:
            self._subscribers.remove(wake)

    @contextmanager
    def metrics(self) -> Iterator[CollectorRegistry]:
        """A registry whose series are served with the labels `namespace` and `policy` added."""
        registry = CollectorRegistry()
        self.registries.append(registry)
        try:
            yield registry
        finally:
            self.registries.remove(registry)
