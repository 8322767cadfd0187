"""The kopf handlers. They configure kopf, log it in, and pass on each change that it sees.

Only `on.event` is used for resources: the other kinds of handler put finalizers or annotations on
users' objects. The work itself is done by a loop for each namespace, as a plan covers all of it.
`runtime/watching.py` runs kopf, and fills the `memo` through which the handlers reach those loops.
"""

import itertools
from typing import Any

import kopf

from sfcplan.api.base import API_VERSION
from sfcplan.controller.kube import resources
from sfcplan.controller.kube.client import PAGE_SIZE
from sfcplan.controller.planning.debouncer import WatchEvent, fingerprint

RETRY_SECONDS = 2


@kopf.on.startup()
async def configure(settings: kopf.OperatorSettings, memo: kopf.Memo, **_: Any) -> None:
    settings.posting.enabled = False
    settings.scanning.disabled = True
    settings.process.ultimate_exiting_timeout = None  # or kopf's end arms a SIGKILL
    settings.networking.connect_timeout = 5
    settings.networking.request_timeout = 30
    settings.networking.error_backoffs = itertools.repeat(RETRY_SECONDS)
    settings.watching.chunk_size = PAGE_SIZE
    # The server ends each watch on time. One that lasts longer has gone silent.
    settings.watching.server_timeout = memo.watch_seconds
    settings.watching.client_timeout = memo.watch_seconds + 5
    settings.queueing.idle_timeout = 0.2  # of a task per object, which a boundary multiplies


@kopf.on.login()
async def login(memo: kopf.Memo, **_: Any) -> Any:
    return await memo.log_in()


@kopf.on.event(API_VERSION, resources.POLICIES.plural)
@kopf.on.event(API_VERSION, resources.TOPOLOGIES.plural)
@kopf.on.event(API_VERSION, resources.SITES.plural)
@kopf.on.event(API_VERSION, resources.FUNCTIONS.plural)
@kopf.on.event(API_VERSION, resources.FORECASTS.plural)
@kopf.on.event(API_VERSION, resources.CHAINS.plural)
async def input_event(
    event: kopf.RawEvent, resource: kopf.Resource, memo: kopf.Memo, **_: Any
) -> None:
    kind, body = resources.OURS[resource.kind or ""], event["object"]
    change = WatchEvent(
        resource=kind,
        namespace=body["metadata"]["namespace"],
        name=body["metadata"]["name"],
        fingerprint=None if event["type"] == "DELETED" else fingerprint(kind, body),
        listed=event["type"] is None,
        finalizers=tuple(body["metadata"].get("finalizers", ())),
    )
    memo.on_input(change)


@kopf.on.event(API_VERSION, resources.REVISIONS.plural)
async def revision_event(event: kopf.RawEvent, memo: kopf.Memo, **_: Any) -> None:
    if event["type"] == "DELETED":
        memo.on_revision_deleted(event["object"]["metadata"]["namespace"])
