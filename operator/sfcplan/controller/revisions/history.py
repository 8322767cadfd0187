"""One policy's revisions: the active one, the latest, and the old ones that are kept."""

import asyncio
import logging
from dataclasses import dataclass, replace

from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import POLICIES, REVISIONS, Object
from sfcplan.controller.revisions.names import same_plan
from sfcplan.controller.revisions.revision import Revision, UnreadableRevisionError
from sfcplan.controller.revisions.store import INPUT_DIGEST, Parts, RevisionStore, group_parts
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.ownership import live_owner_references, owner_references

log = logging.getLogger(__name__)

# Its revision's input digest begins so. That tells it from the plans which are kept as history.
_STAND_IN = "failover-"


@dataclass(frozen=True)
class StandIn:
    """A revision that is followed in place of the active one, to go around lost sites."""

    revision: Revision
    sites: frozenset[str]
    digest: str
    """Of all that it was made from."""


class History:
    """Records, restores and prunes a policy's revisions."""

    def __init__(self, domain: Domain, policy: Object) -> None:
        self.policy = policy
        self.active: Revision | None = None
        self.latest: Revision | None = None
        self.planned = ""
        """The digest of the input that `latest` was made for."""
        self.stand_in: StandIn | None = None
        self.stored: dict[str, Parts] = {}
        self._withdrawn: str | None = None
        self._domain = domain
        self._store = RevisionStore(domain.client, domain.namespace)

    @property
    def pending(self) -> Revision | None:
        return self.latest if self.latest is not self.active else None

    @property
    def followed(self) -> Revision | None:
        """What the statuses call the active revision."""
        return self.stand_in.revision if self.stand_in else self.active

    async def resume(self) -> None:
        """Take up from the policy's status, where an earlier process left off."""
        status = self._status
        self.active = await self._load_or_warn(status.get("activeRevision"))
        if failover := status.get("failover"):
            if self.active:
                sites = frozenset(failover["sites"])
                self.stand_in = StandIn(self.active, sites, failover["inputDigest"])
            self.active = await self._load_or_warn(failover["baseRevision"])
        pending = status.get("pendingRevision")
        self.latest = await self._load_or_warn(pending) if pending else self.active
        self.planned = status.get("inputDigest", "") if self.latest else ""

    async def inherit(self, spec: Object, predecessor: "History | None") -> None:
        """A policy that has never had a plan follows the one that an earlier policy left.

        Under manual approval, that must be the one that it approves.
        """
        if self.latest or self._status.keys() & {"activeRevision", "pendingRevision"}:
            return
        await self._relist()
        plans = filter(_is_history, self.stored.values())
        left = [each.name for each in sorted(plans, key=lambda each: -each.sequence)]
        # The garbage collector may have been quicker than we, so memory comes first.
        followed = predecessor.active if predecessor else None
        names = [followed.name, *left] if followed else left
        if spec.get("approval") == "Manual":
            names = [name for name in names if same_plan(name, spec.get("approvedRevision", ""))]
        if not names:
            return
        if predecessor and followed and names[0] == followed.name:
            self.active, self.latest = followed, predecessor.latest
            self.planned = predecessor.planned
        elif revision := await self._load_or_warn(names[0]):
            self.active = self.latest = revision
            self.planned = self.stored[names[0]].annotation(INPUT_DIGEST)

    def resolve(self, name: str) -> str | None:
        """The name under which this revision's plan is kept, if it is."""
        kept = [each.name for each in (self.active, self.latest) if each]
        kept += (each.name for each in self.stored.values() if each.whole)
        return name if name in kept else next((n for n in kept if same_plan(n, name)), None)

    async def load(self, name: str) -> Revision:
        for known in (self.active, self.latest):
            if known and known.name == name:
                return known
        return await asyncio.to_thread(Revision.unpack, name, await self._store.read(name))

    async def rebuild(self, name: str) -> None:
        """Make the latest plan the active one, in the place of a revision that is lost."""
        assert self.latest
        note = (
            f"Revision {name} is approved and not stored. The input is the one that it was made"
            f" for, so the plan of {self.latest.name} takes its name."
        )
        await self._make_latest(replace(self.latest, name=name), self.planned)
        self.active = self.latest
        self._domain.events.post(POLICIES, self.policy, "RevisionRebuilt", note, warning=True)

    async def restore(self) -> None:
        """Write back from memory whatever was deleted of the active and the latest revision."""
        await self._relist()
        await self.adopt()
        for revision in filter(None, (self.active, self.pending, self.followed)):
            if not self._is_stored(revision):
                digest = "" if revision is self.active else _STAND_IN
                await self._write(revision, self.planned if revision is self.latest else digest)
                note = f"Revision {revision.name} was missing in whole or part, and is back."
                self._domain.events.post(POLICIES, self.policy, "RevisionRestored", note, True)

    async def adopt(self) -> None:
        """Give the revisions to the policies that there are now, whoever wrote them."""
        domain = self._domain
        owners = owner_references(domain.view.objects[POLICIES].values())
        if not (strays := [each for each in self.stored.values() if not each.is_held_by(owners)]):
            return
        try:
            owners = await live_owner_references(domain.client, domain.namespace)
            for stored in strays:
                await self._store.hand_to(stored, owners)
        except ApiError as error:
            if error.transient:
                raise
            log.warning("%s: the revisions keep their owners: %s", domain.namespace, error)
        await self._relist()

    def withdraw_latest(self) -> None:
        """Have its input planned again."""
        self._withdrawn = self.latest.name if self.latest else None
        self.latest, self.planned = self.active, ""

    async def find(self, digest: str) -> None:
        """If this input has been planned, make its revision the latest."""
        if digest == self.planned:
            return
        # The newest may have been stored just before a crash, and so be in no status.
        newest = max(self.stored.values(), key=lambda stored: stored.sequence, default=None)
        for stored in (self.stored.get(self.active.name) if self.active else None, newest):
            if not stored or stored.name == self._withdrawn:
                continue
            matches = stored.annotation(INPUT_DIGEST) == digest
            if matches and (revision := await self._load_or_warn(stored.name)):
                await self._make_latest(revision, digest)
                return

    async def record(self, revision: Revision, digest: str) -> None:
        """Make a new plan the latest. One that differs only in `solver` is not a new one."""
        for known in filter(None, (self.active, self.latest)):
            if _are_alike(revision, known):
                revision = known
                break
        await self._make_latest(revision, digest)

    async def record_stand_in(self, new: StandIn) -> None:
        if (old := self.stand_in) and _are_alike(new.revision, old.revision):
            new = replace(new, revision=old.revision)
        if not self._is_stored(new.revision):
            await self._write(new.revision, _STAND_IN + new.digest)
        self.stand_in = new

    async def prune(self, limit: int, approved: str | None) -> None:
        # The stored status may lag, and a successor would look for what it names.
        approved = approved and (self.resolve(approved) or approved)
        keep = {approved, self._status.get("activeRevision"), self._status.get("pendingRevision")}
        keep.add(self._status.get("failover", {}).get("baseRevision"))
        keep |= {each.name for each in (self.active, self.latest, self.followed) if each}
        old = [stored for name, stored in self.stored.items() if name not in keep]
        plans = sorted(filter(_is_history, old), key=lambda each: -each.sequence)
        for stored in (*plans[limit:], *(each for each in old if not _is_history(each))):
            await self._store.delete(stored)
            del self.stored[stored.name]

    @property
    def _status(self) -> Object:
        return self._domain.statuses.stored(POLICIES, self.policy["metadata"]["name"])

    def _is_stored(self, revision: Revision) -> bool:
        stored = self.stored.get(revision.name)
        return stored is not None and stored.whole

    async def _make_latest(self, revision: Revision, digest: str) -> None:
        if not self._is_stored(revision):
            await self._write(revision, digest)
        self.latest, self.planned = revision, digest

    async def _write(self, revision: Revision, digest: str) -> None:
        sequence = max((stored.sequence for stored in self.stored.values()), default=0) + 1
        await self._store.write(revision, self.policy, digest, sequence)
        await self._relist()

    async def _relist(self) -> None:
        client, namespace = self._domain.client, self._domain.namespace
        objects = (await client.list(REVISIONS, namespace, metadata_only=True)).items
        known = {
            part["uid"] for stored in self.stored.values() for part in stored.metadata.values()
        }
        for each in objects:
            if each["metadata"]["uid"] not in known:
                found = await client.get(REVISIONS, namespace, each["metadata"]["name"])
                each["status"] = found["status"] if found else {}
        self.stored = group_parts(objects)
        # The others came without a status, so none of what we know of theirs is replaced.
        self._domain.statuses.observe(REVISIONS, objects, writes_before=-1)

    async def _load_or_warn(self, name: str | None) -> Revision | None:
        try:
            return await self.load(name) if name else None
        except UnreadableRevisionError as error:
            note = f"Revision {name} cannot be read: {error}. A plan is made afresh."
            self._domain.events.post(POLICIES, self.policy, "RevisionLost", note, warning=True)
            return None


def _are_alike(new: Revision, known: Revision) -> bool:
    return replace(new.plan, solver=known.plan.solver) == known.plan


def _is_history(stored: Parts) -> bool:
    """Outages must not push out the revisions that someone may want to go back to."""
    return stored.whole and not stored.annotation(INPUT_DIGEST).startswith(_STAND_IN)
