"""Lists a namespace's objects, and publishes what they say as its view."""

import asyncio
import logging
from collections.abc import Collection, Sized
from dataclasses import replace

from sfcplan.api.policy import PlacementPolicy
from sfcplan.controller.kube.resources import CHAINS, FORECASTS, INPUTS, POLICIES, Object, Resource
from sfcplan.controller.planning.debouncer import fingerprint
from sfcplan.controller.planning.snapshot import Snapshot, oldest_policy, take_snapshot
from sfcplan.controller.revisions.history import History
from sfcplan.controller.revisions.revision import Revision
from sfcplan.controller.state.domain import Domain, Objects, View
from sfcplan.manifests.document import Document
from sfcplan.manifests.faults import Fault
from sfcplan.manifests.parsing import parse

log = logging.getLogger(__name__)

_LISTED_IN_THE_TIME_OF_ONE = 20


class Reader:
    """Holds a namespace's latest snapshot, and its policy's history."""

    def __init__(self, domain: Domain) -> None:
        self.has_read = asyncio.Event()
        self.history: History | None = None
        """That of the present policy, if there is one."""
        self.snapshot = Snapshot()
        self._domain = domain
        self._input: list[object] | None = None

    async def read_all(self, changed_chains: Collection[str] | None = None) -> None:
        """Chains are many and their statuses large, so a few that changed are read one by one."""
        known = self._domain.view.objects[CHAINS]
        objects = {}
        for kind in INPUTS:
            if kind == CHAINS and changed_chains is not None and _are_few(changed_chains, known):
                objects[kind] = await self._refresh(kind, changed_chains)
            else:
                objects[kind] = await self._list(kind)
        policy = oldest_policy(objects)
        active = await self._active_revision(policy)
        # After a restore of etcd, a generation can come again with another spec.
        present: list[object] = [
            (fingerprint(kind, each), each.get("spec"))
            for kind in INPUTS
            for each in objects[kind].values()
        ]
        unchanged = present == self._input
        if not unchanged:
            self.snapshot = await asyncio.to_thread(self._take_snapshot, objects, active)
            self._input = present
        faulty = (fault.name for fault in self.snapshot.faults if fault.kind == CHAINS.kind)
        history = self.history
        followed, stand_in = (history.followed, history.stand_in) if history else (None, None)
        self._domain.publish(
            View(
                objects=objects,
                policy_object=policy,
                policy=_parse(policy),
                revision=followed.name if followed else None,
                plan=followed.plan if followed else None,
                lost_sites=stand_in.sites if stand_in else frozenset(),
                settled=unchanged and self._domain.view.settled,
                faulty_chains=frozenset(faulty),
            )
        )
        self.has_read.set()

    async def read_policy(self) -> None:
        """So that neither `suspend` nor a rename has to wait for the end of a long sync."""
        policies = await self._list(POLICIES)
        view = self._domain.view
        objects = {**view.objects, POLICIES: policies}
        if (policy := oldest_policy(objects)) and _uid(policy) == _uid(view.policy_object):
            view = replace(view, objects=objects, policy_object=policy, policy=_parse(policy))
            self._domain.publish(replace(view, settled=False))

    async def _list(self, resource: Resource) -> dict[str, Object]:
        domain = self._domain
        writes = domain.statuses.writes
        items = (await domain.client.list(resource, domain.namespace)).items
        domain.statuses.observe(resource, items, writes)
        return {item["metadata"]["name"]: _trimmed(resource, item) for item in items}

    async def _refresh(self, resource: Resource, names: Collection[str]) -> dict[str, Object]:
        """What a list would give, where only these have changed."""
        domain = self._domain
        objects = dict(domain.view.objects[resource])
        for name in names:
            writes = domain.statuses.writes
            # A list of one, as the operator's role has no `get` on its input.
            found = await domain.client.list(resource, domain.namespace, name=name)
            item = found.items[0] if found.items else None
            domain.statuses.observe_one(resource, name, item, writes)
            if item:
                objects[name] = _trimmed(resource, item)
            else:
                objects.pop(name, None)
        return dict(sorted(objects.items()))

    async def _active_revision(self, policy: Object | None) -> Revision | None:
        history = before = self.history
        if policy is None:
            history = None
        elif history is None or _uid(policy) != _uid(history.policy):
            history = History(self._domain, policy)
            await history.resume()
        if policy and history:
            # A restore may bring the revisions later than the policy, so this is asked each time.
            await history.inherit(policy.get("spec", {}), before)
        self.history = history
        return history.active if history else None

    def _take_snapshot(self, objects: Objects, active: Revision | None) -> Snapshot:
        """Input that trips a bug of ours must not keep the stored plan from being followed."""
        try:
            return take_snapshot(objects, active)
        except Exception as error:
            log.exception("%s: the input could not be read", self._domain.namespace)
            cause = f"the operator failed on this input with {error!r}. Its log has the trace"
            return Snapshot(blockers=(Fault(cause=cause, reason="InternalError"),))


def _are_few(changed: Sized, known: Sized) -> bool:
    return max(1, len(changed)) * _LISTED_IN_THE_TIME_OF_ONE < len(known)


def _trimmed(resource: Resource, item: Object) -> Object:
    if resource != POLICIES:
        item["metadata"].pop("annotations", None)  # kubectl keeps a copy of the spec there
    if resource != FORECASTS:
        item.pop("status", None)
    return item


def _parse(policy: Object | None) -> PlacementPolicy | None:
    parsed = parse(Document(policy)) if policy else None
    return parsed if isinstance(parsed, PlacementPolicy) else None


def _uid(body: Object | None) -> str | None:
    return body["metadata"]["uid"] if body else None
