"""Gives the Pods of earlier policies the present one's labels and, at home, the present owners.

They are counted, steered and removed without this. It is for the garbage collector, and for
whoever selects Pods by label.
"""

import asyncio
import logging
from http import HTTPStatus

from sfcplan.common.text import counted
from sfcplan.controller.enact.pods.cache import PodCache
from sfcplan.controller.enact.pods.calls import CALLERS
from sfcplan.controller.enact.pods.template import Owner
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.kube.resources import PODS, POLICIES, Object
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.ownership import live_owner_references, reowned
from sfcplan.controller.state.steering import HOME

log = logging.getLogger(__name__)

PAUSE_AFTER_FAILURE_SECONDS = 2
PAUSE_WITHOUT_THE_RIGHT_SECONDS = 600


class Adopter:
    """Patches the metadata of one cluster's Pods until it is as wanted."""

    def __init__(self, cache: PodCache, domain: Domain, owner: Owner) -> None:
        self._cache, self._domain, self._owner = cache, domain, owner
        self._to_do = asyncio.Event()
        self._working = self._forbidden = False

    @property
    def busy(self) -> bool:
        return (self._working or self._to_do.is_set()) and not self._forbidden

    def want(self, owners: list[Object]) -> None:
        if any(self._changes(name, owners) for name in self._cache.pods):
            self._to_do.set()

    async def run(self) -> None:
        while True:
            await self._to_do.wait()
            self._to_do.clear()
            self._working, self._forbidden = True, False
            try:
                await self._adopt_all()
            except ApiError as error:
                log.warning("%s: Pods keep their old marks: %s", self._owner.namespace, error)
                self._forbidden = error.status == HTTPStatus.FORBIDDEN
                self._to_do.set()
                await asyncio.sleep(
                    PAUSE_WITHOUT_THE_RIGHT_SECONDS
                    if self._forbidden
                    else PAUSE_AFTER_FAILURE_SECONDS
                )
            self._working = False

    async def _adopt_all(self) -> None:
        owners = await self._live_owners()
        names = [name for name in self._cache.pods if self._changes(name, owners)]
        for start in range(0, len(names), CALLERS):
            owners = await self._live_owners() if start else owners
            await asyncio.gather(*(self._adopt(n, owners) for n in names[start : start + CALLERS]))
        if names:
            policies = " and ".join(f'"{each["name"]}"' for each in owners)
            where = f' in the cluster of Secret "{self._cache.cluster}"' * (not self._at_home)
            about = {"metadata": {"name": self._owner.name, "uid": self._owner.uid}}
            note = f"Adopted {counted(len(names), 'Pod')}{where} for {policies}."
            self._domain.events.post(POLICIES, about, "PodsAdopted", note)

    async def _adopt(self, name: str, owners: list[Object]) -> None:
        cache = self._cache
        if not (changes := self._changes(name, owners)):
            return
        # The UID spares another Pod of the same name.
        patch = {"metadata": {"uid": cache.pods[name].uid, **changes}}
        try:
            cache.record_answer(await cache.client.patch(PODS, cache.namespace, name, patch))
        except ApiError as error:
            if not error.missing:
                raise

    async def _live_owners(self) -> list[Object]:
        return await live_owner_references(self._domain.client, self._owner.namespace)

    @property
    def _at_home(self) -> bool:
        return self._cache.cluster == HOME

    def _changes(self, name: str, owners: list[Object]) -> Object:
        cache, owner, changes = self._cache, self._owner, dict[str, object]()
        if not owners or name not in cache.pods or cache.pods[name].leaving:
            return changes
        marks = cache.marks[name]
        if marks.policy_uid != owner.uid:
            changes["labels"] = owner.labels(cache.cluster)
        if self._at_home and (references := reowned(marks.owners, owners)):
            changes["ownerReferences"] = references
        return changes
