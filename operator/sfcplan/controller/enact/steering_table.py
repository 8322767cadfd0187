"""The steering table as it stands in the chains' statuses, and the writes that are on their way."""

from collections.abc import Iterable, Mapping

from sfcplan.controller.kube.resources import CHAINS, Object
from sfcplan.controller.state.statuses import Statuses
from sfcplan.controller.state.steering import Row, pods_in, read_row, steer, write_row


class SteeringTable:
    """Reads and writes the chains' rows, and knows which writes are unanswered."""

    def __init__(self, statuses: Statuses) -> None:
        self._statuses = statuses
        self._known: dict[str, tuple[list[Object] | None, Row]] = {}
        self._unconfirmed: dict[str, set[str]] = {}
        """For each chain with a write on its way, the Pods of every row that it may hold."""

    def read(self, chains: Iterable[str]) -> tuple[dict[str, Row], frozenset[str]]:
        """The rows as last sent, and the Pods that unanswered writes name or used to name."""
        self._unconfirmed = {
            chain: pods
            for chain, pods in self._unconfirmed.items()
            if self._statuses.pending(CHAINS, chain)
        }
        self._known = {chain: self._look_up(chain) for chain in chains}
        rows = {chain: row for chain, (_, row) in self._known.items()}
        return rows, frozenset().union(*self._unconfirmed.values())

    def write(self, rows: Mapping[str, Row]) -> None:
        for chain, row in rows.items():
            flows = write_row(row)
            steer(self._statuses, chain, flows)
            if self._statuses.pending(CHAINS, chain):
                before = self._known[chain][1]
                self._unconfirmed.setdefault(chain, set()).update(pods_in(before + row))
                self._known[chain] = flows, row

    @property
    def settled(self) -> bool:
        return not self._unconfirmed

    def _look_up(self, chain: str) -> tuple[list[Object] | None, Row]:
        flows = self._statuses.stored(CHAINS, chain).get("flows")
        known = self._known.get(chain)
        if known and (chain in self._unconfirmed or known[0] is flows):
            return known
        return flows, read_row(flows or [])
