"""The steering table as it stands in the chains' statuses, and the writes that are on their way."""

import asyncio
from collections.abc import Callable, Iterable, Mapping

from sfcplan.controller.enact.transition.state import HOME, Route, Row, Stop, pods_in
from sfcplan.controller.kube.resources import CHAINS, Object
from sfcplan.controller.state.statuses import Statuses
from sfcplan.controller.state.steering import steer

POLL_SECONDS = 0.05


class Table:
    def __init__(self, statuses: Statuses) -> None:
        self._statuses = statuses
        self._known: dict[str, tuple[list[Object] | None, Row]] = {}
        self._unconfirmed: dict[str, set[str]] = {}
        """For each chain with a write on its way, the Pods of every row that it may hold."""
        self._answer_awaited = asyncio.Event()

    def read(self, chains: Iterable[str]) -> tuple[dict[str, Row], frozenset[str]]:
        """The rows as last sent, and the Pods that unanswered writes name or used to name."""
        self._unconfirmed = {
            chain: pods
            for chain, pods in self._unconfirmed.items()
            if self._statuses.pending(CHAINS, chain)
        }
        if self._unconfirmed:
            self._answer_awaited.set()
        self._known = {chain: self._look_up(chain) for chain in chains}
        rows = {chain: row for chain, (_, row) in self._known.items()}
        return rows, frozenset().union(*self._unconfirmed.values())

    def write(self, rows: Mapping[str, Row]) -> None:
        for chain, row in rows.items():
            flows = _to_status(row)
            steer(self._statuses, chain, flows)
            if self._statuses.pending(CHAINS, chain):
                before = self._known[chain][1]
                self._unconfirmed.setdefault(chain, set()).update(pods_in(before + row))
                self._known[chain] = flows, row
                self._answer_awaited.set()

    @property
    def settled(self) -> bool:
        return not self._unconfirmed

    async def announce_answers(self, answered: Callable[[], None]) -> None:
        """Calls `answered` at most once between reads, as a suspended loop makes none."""
        while True:
            await self._answer_awaited.wait()
            await asyncio.sleep(POLL_SECONDS)
            if self.settled:
                self._answer_awaited.clear()
            elif not all(self._statuses.pending(CHAINS, chain) for chain in self._unconfirmed):
                self._answer_awaited.clear()
                answered()

    def _look_up(self, chain: str) -> tuple[list[Object] | None, Row]:
        flows = self._statuses.stored(CHAINS, chain).get("flows")
        known = self._known.get(chain)
        if known and (chain in self._unconfirmed or known[0] is flows):
            return known
        return flows, _from_status(flows or [])


def _to_status(row: Row) -> list[Object]:
    return [
        {
            "share": 1 / len(row),
            "instances": [_stop(stop) for stop in route.stops],
            "paths": [list(path) for path in route.paths],
        }
        for route in row
    ]


def _stop(stop: Stop) -> Object:
    fields = {"name": stop.instance, "function": stop.function, "site": stop.site}
    where = {"pod": stop.pod, "address": stop.address, "cluster": stop.cluster}
    return fields | {key: value for key, value in where.items() if value}


def _from_status(flows: list[Object]) -> Row:
    def stop(stop: Object) -> Stop:
        where = stop.get("pod", ""), stop.get("address", ""), stop.get("cluster", HOME)
        return Stop(stop["name"], stop["function"], stop["site"], *where)

    return tuple(
        Route(tuple(map(stop, flow["instances"])), tuple(map(tuple, flow["paths"])))
        for flow in flows
        if len(flow["paths"]) == len(flow["instances"]) + 1
    )
