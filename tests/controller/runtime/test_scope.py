"""A shard's hold on its namespaces while it cannot list them."""

import asyncio
from types import SimpleNamespace

from sfcplan.controller.kube.client import Listing
from sfcplan.controller.kube.errors import ApiError
from sfcplan.controller.runtime import scope
from sfcplan.controller.runtime.health import Health


def test_a_shard_that_cannot_list_lets_go_before_another_takes_over(monkeypatch):
    handover = scope.POLLS_BEFORE_TAKING_UP * scope.POLL_SECONDS
    observed = SimpleNamespace(now=0, refusing=False)
    monkeypatch.setattr(scope, "time", SimpleNamespace(monotonic=lambda: observed.now))
    monkeypatch.setattr(scope, "POLL_SECONDS", 0)

    async def list_namespaces(*_, **__):
        if observed.refusing:
            raise ApiError(403, "forbidden")
        return Listing([{"metadata": {"name": "ours"}}], "1")

    async def follow(moments):
        shard, served = scope.Scope(SimpleNamespace(list=list_namespaces), "a=b", Health()), []
        polling = asyncio.create_task(shard.run())
        for observed.now, observed.refusing in moments:
            await asyncio.sleep(0)
            served.append("ours" in shard)
        polling.cancel()
        return served

    moments = [(0, False), (3, True), (handover - 1, True), (60, False)]
    assert asyncio.run(follow(moments)) == [True, True, False, True]
