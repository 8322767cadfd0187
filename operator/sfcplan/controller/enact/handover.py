"""Whether a policy that is being deleted leaves its Pods running, for an heir or as orphans."""

import asyncio
from enum import Enum, auto

from sfcplan.controller.enact.clusters.finalizer import Finalizer, is_orphaning
from sfcplan.controller.enact.clusters.pool import ClusterPool
from sfcplan.controller.enact.pods.lineage import Lineage
from sfcplan.controller.kube.resources import POLICIES, Object
from sfcplan.controller.state.domain import Domain
from sfcplan.controller.state.ownership import lasting


class Bequest(Enum):
    """What becomes of the Pods."""

    NONE = auto()
    """They are to be removed."""
    UNDER_WAY = auto()
    MADE = auto()
    """The policy may go without them."""


class Handover:
    """Holds a deleted policy until the next one has everything that it needs to find the Pods."""

    def __init__(self, domain: Domain, pool: ClusterPool, lineage: Lineage) -> None:
        self._domain, self._pool, self._lineage = domain, pool, lineage
        self._orphaning: bool | None = None
        self._marked: set[str] = set()

    async def advance(self, policy: Object) -> Bequest:
        client, namespace, view = self._domain.client, self._domain.namespace, self._domain.view
        if heirs := lasting(view.objects[POLICIES].values()):
            self._pool.connect(frozenset())
            ready = await self._mark(heirs[0]) and not self._pool.adopting
            return Bequest.MADE if ready else Bequest.UNDER_WAY
        if self._orphaning is None:
            self._orphaning = await is_orphaning(client, namespace, policy, view.revision)
        return Bequest.MADE if self._orphaning else Bequest.NONE

    async def _mark(self, heir: Object) -> bool:
        """The heir takes the finalizer first, in case it is deleted too."""
        uid, clusters = heir["metadata"]["uid"], self._pool.in_use
        if clusters and uid not in self._marked:
            client, namespace = self._domain.client, self._domain.namespace
            finalizer = Finalizer(client, namespace, heir, self._lineage, asyncio.Event())
            finalizer.want(clusters, heir)
            await finalizer.try_once()
            if not finalizer.present:
                return False
            self._marked.add(uid)
        return True
