"""Owns a working plan, and hands workers of it to the kernels."""

from collections.abc import Sequence

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import NONE, ProblemData
from sfcplan.solvers.core.embedding import empty_embedding, placed_flows
from sfcplan.solvers.search.kernels.worker import (
    COUNTERS,
    FLOW_STATE,
    INSTANCE,
    RECENT_SIZE,
    VISIT,
    Worker,
)
from sfcplan.solvers.search.tariffs import Tariffs

MOST_WORKERS = 8
_MOST_OPENED = 256  # by one trial


class Workspace:
    def __init__(self, data: ProblemData, dual_price: Array, seed: int, run: int) -> None:
        tables, intervals = data.tables, data.intervals
        self.data, self.dual_price = data, dual_price
        self.rng = np.random.default_rng((seed, run))
        self.tariffs = Tariffs(data, dual_price, run)
        self.served = np.flatnonzero(tables.stops["function"] != NONE)
        self.embedding = empty_embedding(
            data, intervals, len(self.served) + MOST_WORKERS * _MOST_OPENED
        )
        slots = len(self.embedding.site)
        self.instances = np.zeros(slots, INSTANCE)
        self.instances["function"] = NONE
        self.flow_state = np.zeros(len(tables.flows), FLOW_STATE)
        self.flow_state["penalty"], self.flow_state["eligible"] = (
            np.inf,
            tables.eligible.sum(axis=1),
        )
        self.used = np.zeros((len(data.site_cores), intervals), np.int64)
        self._shared = (
            self.instances,
            np.zeros((slots, intervals), np.int64),
            np.zeros((slots, intervals), np.int64),
            np.zeros(len(tables.stops), VISIT),
            self.flow_state,
            np.zeros_like(self.embedding.choice),
            _rank_sites(data, dual_price),
        )

    @property
    def placed(self) -> Array:
        """[flow]"""
        return placed_flows(self.data, self.embedding)

    @property
    def running(self) -> Array:
        """The instances that have users, in random order."""
        return self.rng.permutation(np.flatnonzero(self.instances["users"]))

    def sole_worker(self, flows: Array, tariff: Array) -> Worker:
        """One worker with every instance and all free capacity, which may change these flows."""
        self.flow_state["worker"] = NONE
        self.flow_state["worker"][flows] = 0
        return self._worker(0, flows, tariff, self.embedding.carried, self._spare())

    def split(self, owner: Array, workers: int, tariff: Array) -> list[Worker]:
        """`owner` is the worker of each instance. A flow that spans two rests for this round."""
        tables, instance = self.data.tables, self.embedding.instance[self.served]
        stop_worker = np.where(instance == NONE, NONE, owner[instance])
        firsts = np.searchsorted(self.served, tables.flows["ingress"])
        lowest, highest = (f.reduceat(stop_worker, firsts) for f in (np.minimum, np.maximum))
        self.flow_state["worker"] = np.where(lowest == highest, lowest, NONE)

        running = np.flatnonzero(self.instances["users"])
        presence = np.full((workers, len(self.used)), 1.0)
        np.add.at(presence, (owner[running, None], self.embedding.site[running]), 1)
        shares = presence / presence.sum(axis=0)
        link_slack = tables.capacity[:, None] - self.embedding.carried
        carried = tables.capacity[:, None] - link_slack // workers
        could_open = np.bincount(owner[running], self.instances["users"][running] - 1, workers)
        spares = np.split(self._spare(), np.cumsum(could_open.astype(np.int64) + _MOST_OPENED))
        self._carried_at_split = carried
        return [
            self._worker(
                number,
                np.flatnonzero(self.flow_state["worker"] == number),
                _share_of(tariff, shares[number]),
                carried.copy(),
                spares[number],
            )
            for number in range(workers)
        ]

    def merge(self, workers: Sequence[Worker]) -> None:
        self.used = self.used + sum(worker.tariff["used"] - self.used for worker in workers)
        for worker in workers:
            if worker.embedding.carried is not self.embedding.carried:
                self.embedding.carried[:] += worker.embedding.carried - self._carried_at_split

    def _spare(self) -> Array:
        spare = np.flatnonzero(self.instances["function"] == NONE)
        return spare[self.data.points :]

    def _worker(
        self, number: int, flows: Array, tariff: Array, carried: Array, spare: Array
    ) -> Worker:
        counters = np.zeros(1, COUNTERS)
        counters["random"] = self.rng.integers(2**63)
        counters["worker"], counters["spare"] = number, len(spare)
        stack = np.empty(len(self.instances), np.int64)
        stack[: len(spare)] = spare[::-1]
        tables = self.data.tables
        return Worker(
            tables,
            self.embedding._replace(carried=carried),
            *self._shared,
            tariff=tariff,
            counters=counters,
            flows=np.ascontiguousarray(flows, np.int64),
            lifted=np.empty(len(flows), np.int64),
            opened=np.zeros(_MOST_OPENED, np.int64),
            spare=stack,
            recent=np.zeros((len(tables.functions), len(self.used), 1 + RECENT_SIZE), np.int64),
            gain=np.zeros((self.data.intervals, 3)),
        )


def _share_of(tariff: Array, share: Array) -> Array:
    """A site scaled down around its present use, so that the workers together cannot overshoot."""
    part, used = tariff.copy(), tariff["used"]
    part["limit"] = used + np.floor((tariff["limit"] - used) * share[:, None])
    part["knee"] = used + (tariff["knee"] - used) * share[:, None]
    part["softness"] *= share[:, None]
    return part


def _rank_sites(data: ProblemData, dual_price: Array) -> Array:
    """[flow, rank]: sites by what the flow would cost with all of its functions there."""
    tables, sites = data.tables, len(data.site_cores)
    served = tables.stops[tables.stops["function"] != NONE]
    functions = tables.functions[served["function"]]
    per_kbps = np.bincount(served["flow"], functions["cores"] / functions["capacity"])
    cost = (
        tables.price[tables.flows["source"], :sites]
        + tables.price[:sites, tables.flows["target"]].T
    )
    cost += per_kbps[:, None] * dual_price.mean(axis=1)
    return np.argsort(np.where(tables.eligible, cost, np.inf), axis=1, kind="stable")
