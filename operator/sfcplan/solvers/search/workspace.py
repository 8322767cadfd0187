"""Owns a working plan, and runs workers on it."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.embedding import empty_embedding, placed_flows
from sfcplan.solvers.core.rules import hop_cost, licence_fee
from sfcplan.solvers.core.tables import CPU, NONE
from sfcplan.solvers.search.kernels.worker import (
    COUNTERS,
    FLOW_STATE,
    INSTANCE,
    RECENT_SIZE,
    VISIT,
    Worker,
)
from sfcplan.solvers.search.tariffs import Tariffs, share_of

MOST_WORKERS = 8
_MOST_OPENED = 256  # by one trial


class Workspace:
    """The plan of one run of the search. It starts with no flow placed."""

    def __init__(self, data: ProblemData, dual_price: Array, seed: int, run: int) -> None:
        tables, intervals = data.tables, data.intervals
        self.data, self.dual_price = data, dual_price
        self.rng = np.random.default_rng((seed, run))
        self.tariffs = Tariffs(data, dual_price, run)
        self.served = np.flatnonzero(tables.stops["function"] != NONE)
        spares = len(self.served) + MOST_WORKERS * _MOST_OPENED
        self.embedding = empty_embedding(data, intervals, spares)
        slots = len(self.embedding.site)
        self.instances = np.zeros(slots, INSTANCE)
        self.instances["function"] = NONE
        self.flow_state = np.zeros(len(tables.flows), FLOW_STATE)
        self.flow_state["penalty"] = np.inf
        self.visits = np.zeros(len(tables.stops), VISIT)
        self.visits["pin"] = NONE
        visitors = np.bincount(
            tables.stops["function"][self.served], minlength=len(tables.functions)
        )
        self._recent_start = np.cumsum([0, *(1 + np.minimum(2 * visitors + 2, RECENT_SIZE))])
        self.free = tables.all_free(intervals)
        self.volume = tables.rates.reduced(np.add)
        self._load, self.held = np.zeros((2, slots, intervals), np.int64)
        self.near = self._rank_sites()
        self.choices = np.minimum.reduceat(tables.stops["choices"], tables.flows["ingress"])
        """[flow]: how many sites its most restricted stop may use."""
        self._shared = (
            self.instances,
            self._load,
            self.held,
            self.visits,
            self.flow_state,
            np.zeros_like(self.embedding.choice),
            self.near,
            self._recent_start,
        )

    @property
    def placed(self) -> Array:
        """[flow]"""
        return placed_flows(self.data, self.embedding)

    @property
    def pinned(self) -> Array:
        """[flow]: whether a stop of it must keep its instance."""
        flows = self.data.tables.stops["flow"][self.visits["pin"] != NONE]
        return np.bincount(flows, minlength=len(self.flow_state)) > 0

    @property
    def used(self) -> Array:
        """[site, interval]: millicores."""
        used: Array = self.data.tables.supply[:, [CPU]] - self.free[:, :, CPU]
        return used

    @property
    def running(self) -> Array:
        """The instances that have users, in random order."""
        return self.rng.permutation(np.flatnonzero(self.instances["users"]))

    def cost(self) -> float:
        """Of the cycle, without the fees by volume, which no choice changes."""
        running = np.flatnonzero(self.instances["users"])
        functions = self.data.tables.functions[self.instances["function"][running]]
        moves = functions["move_cost"] @ self.instances["moves"][running]
        fees = licence_fee(functions[:, None], self.held[running]).sum()
        hops = self.flow_state["cost"][self.placed].sum()
        return float(self.tariffs.rent(self.used) + hops + moves + fees)

    def snapshot(self) -> list[Array]:
        return [array.copy() for array in self._state()]

    def restore(self, snapshot: list[Array]) -> None:
        for array, saved in zip(self._state(), snapshot, strict=True):
            array[...] = saved

    def sole_worker(self, flows: Array, tariff: Array | None = None) -> Worker:
        """One with every instance and all free room, which may change these flows."""
        self.flow_state["worker"] = NONE
        self.flow_state["worker"][flows] = 0
        tariff = self.tariffs.at_dual_prices() if tariff is None else tariff
        return self._worker(0, flows, tariff, self.free, self.embedding.carried, self._spare())

    @contextmanager
    def split(self, owner: Array, count: int, tariff: Array) -> Iterator[list[Worker]]:
        """`owner` is the worker of each instance. A flow that spans two rests for this round."""
        tables, instance = self.data.tables, self.embedding.instance[self.served]
        stop_owner = np.where(instance == NONE, NONE, owner[instance])
        firsts = np.searchsorted(self.served, tables.flows["ingress"])
        lowest, highest = (f.reduceat(stop_owner, firsts) for f in (np.minimum, np.maximum))
        self.flow_state["worker"] = np.where(lowest == highest, lowest, NONE)
        self._rest_parted_twins()

        running = np.flatnonzero(self.instances["users"])
        presence = np.full((count, self.data.sites), 1.0)
        np.add.at(presence, (owner[running, None], self.embedding.site[running]), 1)
        shares = presence / presence.sum(axis=0)
        free = (self.free * shares[:, :, None, None]).astype(np.int64)
        # A last device cannot be divided, so what is left over goes to one worker.
        left_over, sites = (
            (self.free - free.sum(axis=0))[:, :, CPU + 1 :],
            np.arange(self.data.sites),
        )
        free[shares.argmax(axis=0), sites, :, CPU + 1 :] += np.maximum(0, left_over)
        link_slack = tables.capacity[:, None] - self.embedding.carried
        carried = tables.capacity[:, None] - link_slack // count
        could_open = np.bincount(owner[running], self.instances["users"][running] - 1, count)
        spares = np.split(self._spare(), np.cumsum(could_open.astype(np.int64) + _MOST_OPENED))
        workers = [
            self._worker(
                number,
                np.flatnonzero(self.flow_state["worker"] == number),
                share_of(tariff, self.used, free[number, :, :, CPU], shares[number]),
                free[number].copy(),
                carried.copy(),
                spares[number],
            )
            for number in range(count)
        ]
        yield workers
        for number, worker in enumerate(workers):
            self.free += worker.free - free[number]
            self.embedding.carried[:] += worker.embedding.carried - carried

    def _state(self) -> list[Array]:
        own = self.instances, self._load, self.held, self.visits, self.flow_state, self.free
        return [*self.embedding, *own]

    def _rest_parted_twins(self) -> None:
        """A flow must see where its twin is, so two workers cannot both change theirs."""
        worker, standbys = (
            self.flow_state["worker"],
            np.flatnonzero(self.data.tables.flows["standby"]),
        )
        pairs = np.array([standbys, self.data.tables.flows["twin"][standbys]])
        parted = pairs[:, (worker[pairs] != NONE).all(axis=0) & np.not_equal(*worker[pairs])]
        worker[parted[self.rng.integers(2, size=parted.shape[1]), np.arange(parted.shape[1])]] = (
            NONE
        )

    def _spare(self) -> Array:
        return np.flatnonzero(self.instances["function"] == NONE)[self.data.points :]

    def _worker(
        self, number: int, flows: Array, tariff: Array, free: Array, carried: Array, spare: Array
    ) -> Worker:
        counters = np.zeros(1, COUNTERS)
        counters["random"] = self.rng.integers(2**63)
        counters["worker"], counters["spare"] = number, len(spare)
        stack = np.empty(len(self.instances), np.int64)
        stack[: len(spare)] = spare[::-1]
        return Worker(
            self.data.tables,
            self.volume,
            self.embedding._replace(carried=carried),
            *self._shared,
            free=free,
            tariff=tariff,
            counters=counters,
            flows=np.ascontiguousarray(flows, np.int64),
            lifted=np.empty(len(flows), np.int64),
            opened=np.zeros(_MOST_OPENED, np.int64),
            spare=stack,
            recent=np.zeros((self.data.sites, self._recent_start[-1]), np.int32),
            gain=np.zeros((self.data.intervals, 3)),
        )

    def _rank_sites(self) -> Array:
        """[stop, rank]: its sites, by what its flow would cost with all of its functions there."""
        tables, sites = self.data.tables, np.arange(self.data.sites)
        served, flows = tables.stops[self.served], np.arange(len(tables.flows))[:, None]
        # An idle flow would cost nothing anywhere, so one kbit/s is added to each.
        volume = self.volume._replace(load=self.volume.load + 1)
        per_kbps = np.bincount(served["flow"], tables.millicores_per_kbps()[served["function"]])
        cost = per_kbps[:, None] * volume.load * self.dual_price.mean(axis=1)
        cost += hop_cost(tables, volume, flows, 0, tables.flows["source"][:, None], sites)
        cost += hop_cost(tables, volume, flows, 0, sites, tables.flows["target"][:, None])
        by_stop = np.where(tables.eligible, cost[tables.stops["flow"]], np.inf)
        return np.argsort(by_stop, axis=1, kind="stable").astype(np.int32)
