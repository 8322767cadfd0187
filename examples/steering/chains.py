"""Watches the chains, and reads from each status the versions that can carry packets."""

import logging
import time
from collections.abc import Iterator
from ipaddress import IPv4Address, IPv4Network
from typing import Any, NamedTuple

from kubernetes import client, watch
from urllib3.exceptions import HTTPError

WATCH_SECONDS = 10
"""A watch can go silent without ending. We list again this often, well within `drainTime`."""

log = logging.getLogger(__name__)

Object = dict[str, Any]


class Version(NamedTuple):
    """One flow on one set of Pods. A connection stays on the version that it began on."""

    name: str
    stops: tuple[IPv4Address, ...]
    share: float  # of new connections: 0 for one that drains, and for an idle twin


class Chain(NamedTuple):
    """The clients whose packets a chain takes, and the ways through it."""

    name: str
    clients: IPv4Network
    versions: list[Version]


def versions_of(chain: str, status: Object) -> list[Version]:
    """Those in `flows` and `draining` that have a Pod at every stop. No function is skipped."""
    versions: dict[str, Version] = {}
    for flow in status.get("flows", []) + status.get("draining", []):
        stops = [address for each in flow["instances"] if (address := _address(each))]
        if stops and len(stops) == len(flow["instances"]):
            name = f"{chain}/{flow['id']}/{flow['version']}"
            # One that is in both lists has the share that `flows` gives it.
            versions.setdefault(name, Version(name, tuple(stops), flow.get("share", 0)))
    return list(versions.values())


def _address(instance: Object) -> IPv4Address | None:
    """The Pod's IPv4 address. Any other text ends here, and never reaches the kernel."""
    for text in instance.get("addresses", []):
        try:
            return IPv4Address(text)
        except ValueError:
            continue
    return None


def snapshots(namespace: str) -> Iterator[dict[str, Object]]:
    """Every chain's status by its name: now, and again after each change.

    The watch only says when to list again. So a burst of changes costs one update, and we never
    act on part of the chains, which would cut off the connections of the others.
    """
    list_chains = client.CustomObjectsApi().list_namespaced_custom_object
    where = "sfcplan.dev", "v1alpha1", namespace, "servicefunctionchains"
    patience = WATCH_SECONDS + 5
    while True:
        try:
            found: Any = list_chains(*where, _request_timeout=patience)
            yield {each["metadata"]["name"]: each.get("status", {}) for each in found["items"]}
            changes = watch.Watch().stream(
                list_chains,
                *where,
                resource_version=found["metadata"]["resourceVersion"],
                timeout_seconds=WATCH_SECONDS,
                _request_timeout=patience,
            )
            next(changes, None)
            changes.close()
        except (client.ApiException, HTTPError) as error:
            log.warning("Cannot read the chains, so the rules stay as they are: %s", error)
            time.sleep(1)
