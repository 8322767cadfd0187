"""The steering table in a chain's status: its flows, with their instances and paths."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from sfcplan.controller.kube.resources import CHAINS, Object
from sfcplan.controller.state.statuses import Statuses
from sfcplan.model.plan import Plan

HOME = ""
"""The cluster that holds the policy. Any other goes by the name of its kubeconfig's Secret."""

Path = tuple[str, ...]


class SteeredStop(NamedTuple):
    """A function on a flow's way. `pod` is empty while nothing serves it."""

    instance: str
    function: str
    site: str
    pod: str = ""
    address: str = ""
    cluster: str = HOME


class SteeredFlow(NamedTuple):
    """One flow of a chain. It has a path for each hop, which is one more than it has stops."""

    stops: tuple[SteeredStop, ...]
    paths: tuple[Path, ...]
    standby: bool = False


Row = tuple[SteeredFlow, ...]
"""A chain's line in the steering table. Its working flows carry equal shares, and twins none."""


def pods_in(row: Row) -> set[str]:
    return {stop.pod for flow in row for stop in flow.stops if stop.pod}


def _write_stop(stop: SteeredStop) -> Object:
    fields = {"name": stop.instance, "function": stop.function, "site": stop.site}
    where = {"pod": stop.pod, "address": stop.address, "cluster": stop.cluster}
    return fields | {key: value for key, value in where.items() if value}


def _read_stop(stop: Object) -> SteeredStop:
    where = stop.get("pod", ""), stop.get("address", ""), stop.get("cluster", HOME)
    return SteeredStop(stop["name"], stop["function"], stop["site"], *where)


def write_row(
    row: Row,
    write_stop: Callable[[SteeredStop], Object] = _write_stop,
    write_path: Callable[[Path], list[str]] = list,
) -> list[Object]:
    """The row as `status.flows`."""
    working = sum(not flow.standby for flow in row)
    return [
        {
            **({"share": 0, "standby": True} if flow.standby else {"share": 1 / working}),
            "instances": [write_stop(stop) for stop in flow.stops],
            "paths": [write_path(path) for path in flow.paths],
        }
        for flow in row
    ]


def read_row(flows: list[Object]) -> Row:
    """The row that `status.flows` holds, less any flow whose paths do not match its stops."""
    return tuple(
        SteeredFlow(
            tuple(map(_read_stop, flow["instances"])),
            tuple(map(tuple, flow["paths"])),
            flow.get("standby", False),
        )
        for flow in flows
        if len(flow["paths"]) == len(flow["instances"]) + 1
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
