"""Keeps the steering table true while there is no plan to follow, or not even a policy.

It touches no Pod. A stop loses its Pod when that is gone or not Ready, and gets it back when it is.
"""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial

from sfcplan.controller.enact.steering_table import SteeringTable
from sfcplan.controller.enact.transition.actions import Decision
from sfcplan.controller.enact.transition.state import DesiredState, ObservedState, Pod, StepMemory
from sfcplan.controller.enact.transition.step import step
from sfcplan.controller.state.steering import Row, SteeredStop, pods_in


class Caretaker:
    """Rewrites the rows that name Pods, and leaves all others alone."""

    def __init__(self, table: SteeringTable) -> None:
        self._table = table
        self.rows: dict[str, Row] = {}
        """The row of each chain that has named Pods. One that is wiped keeps its stops here."""

    async def take_turn(
        self, nothing: DesiredState, now: datetime, observed: ObservedState
    ) -> Decision:
        self.rows = {
            chain: row if pods_in(row) else _with_each_stop(self.rows[chain], _emptied)
            for chain, row in observed.table.items()
            if pods_in(row) or chain in self.rows
        }
        ready = {(p.instance, p.function, p.site): p for p in observed.pods.values() if p.ready}
        filled = partial(_filled, ready)
        rows = {chain: _with_each_stop(row, filled) for chain, row in self.rows.items()}
        # To a plan of nothing every chain is unplaced, and such a chain keeps the Pods that serve.
        decision = await asyncio.to_thread(
            step, nothing, now, replace(observed, table=rows), StepMemory()
        )
        rows |= decision.rows
        changed = {chain: row for chain, row in rows.items() if row != observed.table[chain]}
        self._table.write(changed, decision.draining)
        return decision


def _with_each_stop(row: Row, change: Callable[[SteeredStop], SteeredStop]) -> Row:
    return tuple(flow._replace(stops=tuple(map(change, flow.stops))) for flow in row)


def _emptied(stop: SteeredStop) -> SteeredStop:
    return SteeredStop(stop.instance, stop.function, stop.site)


def _filled(ready: dict[tuple[str, str, str], Pod], stop: SteeredStop) -> SteeredStop:
    pod = None if stop.pod else ready.get((stop.instance, stop.function, stop.site))
    return stop._replace(pod=pod.name, cluster=pod.cluster) if pod else stop
