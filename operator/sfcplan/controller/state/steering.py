"""The steering table in a chain's status: its flows, with their instances and paths."""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from functools import cache
from typing import NamedTuple

from sfcplan.controller.kube.resources import CHAINS, Object
from sfcplan.controller.state.clock import timestamp
from sfcplan.controller.state.statuses import Statuses
from sfcplan.model.plan import Plan

HOME = ""
"""The cluster that holds the policy. Any other goes by the name of its kubeconfig's Secret."""

FIRST_TWIN_ID = 10_000
"""Above any number of working flows, so that a twin keeps its id when that number changes."""

Path = tuple[str, ...]


class SteeredStop(NamedTuple):
    """A function on a flow's way. `pod` is empty while nothing serves it."""

    instance: str
    function: str
    site: str
    pod: str = ""
    addresses: tuple[str, ...] = ()
    cluster: str = HOME


class SteeredFlow(NamedTuple):
    """One flow of a chain. It has a path for each hop, which is one more than it has stops."""

    stops: tuple[SteeredStop, ...]
    paths: tuple[Path, ...]
    standby: bool = False
    swapped: bool = False
    """True of both a working flow and its twin, while the twin has taken over."""

    @property
    def carries(self) -> bool:
        return self.standby == self.swapped

    @property
    def whole(self) -> bool:
        return all(stop.pod for stop in self.stops)

    def version(self, number: int) -> str:
        """It follows from the flow's id and Pods alone, so it outlasts a restart."""
        places = [(s.instance, s.site, s.cluster, s.pod, s.addresses[:1]) for s in self.stops]
        return hashlib.sha256(repr((number, places)).encode()).hexdigest()[:8]


Row = tuple[SteeredFlow, ...]
"""A chain's line in the steering table: its working flows, and then their twins."""


class Drain(NamedTuple):
    """A version of a flow that takes no new connections, and whose Pods still run."""

    id: int
    version: str
    flow: SteeredFlow
    until: datetime

    @classmethod
    def of(cls, number: int, flow: SteeredFlow, until: datetime) -> "Drain":
        return cls(number, flow.version(number), SteeredFlow(flow.stops, flow.paths), until)


Drains = tuple[Drain, ...]


def pods_in(row: Row) -> set[str]:
    return {stop.pod for flow in row for stop in flow.stops if stop.pod}


def draining_pods(drains: Drains) -> set[str]:
    return pods_in(tuple(each.flow for each in drains))


def by_id(row: Row) -> dict[int, SteeredFlow]:
    working = dict(enumerate(flow for flow in row if not flow.standby))
    return working | dict(enumerate((flow for flow in row if flow.standby), FIRST_TWIN_ID))


def _write_stop(stop: SteeredStop) -> Object:
    fields = {"name": stop.instance, "function": stop.function, "site": stop.site}
    where = {
        "pod": stop.pod,
        "address": next(iter(stop.addresses), None),
        "addresses": list(stop.addresses),
        "cluster": stop.cluster,
    }
    return fields | {key: value for key, value in where.items() if value}


def _read_stop(stop: Object) -> SteeredStop:
    addresses = stop.get("addresses") or filter(None, [stop.get("address")])
    where = stop.get("pod", ""), tuple(addresses), stop.get("cluster", HOME)
    return SteeredStop(stop["name"], stop["function"], stop["site"], *where)


def _read_flow(flow: Object) -> SteeredFlow:
    standby = flow.get("standby", False)
    stops, paths = map(_read_stop, flow["instances"]), map(tuple, flow["paths"])
    return SteeredFlow(tuple(stops), tuple(paths), standby, standby == bool(flow.get("share", 1)))


def write_row(
    row: Row,
    write_stop: Callable[[SteeredStop], Object] = _write_stop,
    write_path: Callable[[Path], list[str]] = list,
) -> list[Object]:
    """The row as `status.flows`."""
    carrying = sum(flow.carries for flow in row)
    return [
        {
            "id": number,
            "version": flow.version(number),
            "share": 1 / carrying if flow.carries else 0,
            **({"standby": True} if flow.standby else {}),
            "instances": [write_stop(stop) for stop in flow.stops],
            "paths": [write_path(path) for path in flow.paths],
        }
        for number, flow in by_id(row).items()
    ]


def read_row(flows: list[Object]) -> Row:
    """The row that `status.flows` holds, less any flow whose paths do not match its stops."""
    return tuple(_read_flow(f) for f in flows if len(f["paths"]) == len(f["instances"]) + 1)


def write_drains(drains: Drains) -> list[Object]:
    """The drains as `status.draining`."""
    return [
        {
            "id": each.id,
            "version": each.version,
            "until": timestamp(each.until),
            "instances": [_write_stop(stop) for stop in each.flow.stops],
            "paths": [list(path) for path in each.flow.paths],
        }
        for each in drains
    ]


def read_drains(draining: list[Object]) -> Drains:
    return tuple(
        Drain(each["id"], each["version"], _read_flow(each), datetime.fromisoformat(each["until"]))
        for each in draining
    )


def planned_flows(plan: Plan, interval: int) -> dict[str, list[Object]]:
    """Each placed chain's flows, without Pods. Chains share the inner values: copy to change."""
    stops = {i.name: SteeredStop(i.name, i.function, i.sites[interval]) for i in plan.instances}
    rows = defaultdict(list)
    for flow in sorted(plan.flows, key=lambda flow: flow.standby):
        paths = tuple(plan.paths[index] for index in flow.routes[interval])
        way = tuple(stops[name] for name in flow.instances)
        rows[flow.chain].append(SteeredFlow(way, paths, flow.standby))
    write_stop, write_path = cache(_write_stop), cache(list[str])
    return {chain: write_row(tuple(row), write_stop, write_path) for chain, row in rows.items()}


def steer(statuses: Statuses, chain: str, flows: list[Object] | None) -> None:
    """Point a chain at these flows, or at nothing."""
    sites = dict.fromkeys(stop["site"] for flow in flows or () for stop in flow["instances"])
    statuses.set(CHAINS, chain, {"flows": flows or None, "sites": ",".join(sites) or None})


def retire(statuses: Statuses, chain: str, until: datetime) -> None:
    """List a chain's flows as draining, just before they are replaced by ones without Pods."""
    stored = statuses.stored(CHAINS, chain)
    flows = by_id(read_row(stored.get("flows", [])))
    if drains := tuple(Drain.of(n, flow, until) for n, flow in flows.items() if flow.whole):
        statuses.set(CHAINS, chain, {"draining": stored.get("draining", []) + write_drains(drains)})
