"""The steering table as it stands in the chains' statuses, and the writes that are on their way."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sfcplan.controller.kube.resources import CHAINS, Object
from sfcplan.controller.state.statuses import Statuses
from sfcplan.controller.state.steering import (
    Drains,
    Row,
    draining_pods,
    pods_in,
    read_drains,
    read_row,
    steer,
    write_drains,
    write_row,
)


class _Known(NamedTuple):
    status: Object
    """The stored status that the other two were read from, or have replaced."""
    row: Row
    drains: Drains


class SteeringTable:
    """Reads and writes the chains' rows and drains, and knows which writes are unanswered."""

    def __init__(self, statuses: Statuses) -> None:
        self._statuses = statuses
        self._known: dict[str, _Known] = {}
        self._unconfirmed: dict[str, set[str]] = {}
        """For each chain with a write on its way, the Pods of every row that it may hold."""
        self._still_listed: dict[str, set[str]] = {}
        """And those of every drain that it may list."""

    def read(self, chains: Iterable[str]) -> None:
        for chain in list(self._unconfirmed):
            if not self._statuses.pending(CHAINS, chain):
                del self._unconfirmed[chain]
                self._still_listed.pop(chain, None)
        self._known = {chain: self._look_up(chain) for chain in chains}

    @property
    def rows(self) -> dict[str, Row]:
        """As last sent."""
        return {chain: known.row for chain, known in self._known.items()}

    @property
    def drains(self) -> dict[str, Drains]:
        return {chain: known.drains for chain, known in self._known.items() if known.drains}

    @property
    def unconfirmed(self) -> frozenset[str]:
        return frozenset().union(*self._unconfirmed.values())

    @property
    def still_listed(self) -> frozenset[str]:
        return frozenset().union(*self._still_listed.values())

    @property
    def settled(self) -> bool:
        return not self._unconfirmed

    def write(self, rows: Mapping[str, Row], drains: Mapping[str, Drains]) -> None:
        """Nothing is awaited here, so a chain's row and its drains share one write."""
        for chain, row in rows.items():
            steer(self._statuses, chain, write_row(row))
            if self._statuses.pending(CHAINS, chain):
                known = self._known[chain]
                self._unconfirmed.setdefault(chain, set()).update(pods_in(known.row + row))
                self._known[chain] = known._replace(row=row)
        for chain, listed in drains.items():
            self._statuses.set(CHAINS, chain, {"draining": write_drains(listed) or None})
            if self._statuses.pending(CHAINS, chain):
                known = self._known[chain]
                self._unconfirmed.setdefault(chain, set())
                self._still_listed.setdefault(chain, set()).update(draining_pods(known.drains))
                self._known[chain] = known._replace(drains=listed)

    def add_versions(self) -> None:
        """The first release wrote no ids or versions, and its rows may never change otherwise."""
        rows = {
            chain: known.row
            for chain, known in self._known.items()
            if any("version" not in flow for flow in known.status.get("flows", ()))
        }
        self.write(rows, {})

    def _look_up(self, chain: str) -> _Known:
        status, known = self._statuses.stored(CHAINS, chain), self._known.get(chain)
        if known and (chain in self._unconfirmed or known.status is status):
            return known
        row, drains = read_row(status.get("flows", [])), read_drains(status.get("draining", []))
        return _Known(status, row, drains)
