"""The arrays that the solvers read, in which the rules of a problem have become data.

A flow's stops are consecutive: its ingress, one for each function, and its egress. The hop that
leaves a stop has that stop's number. A column is an interval, or some other state of the traffic.
Rates are kbit/s, cores are millicores, and prices are for the length of one interval.
"""

from typing import Any, NamedTuple

import numpy as np

from sfcplan.common.arrays import Array
from sfcplan.solvers.core.jit import inlined

NONE = -1
NO_LATENCY_LIMIT = 2**62
CPU = 0
"""The first entry of a resource vector, in millicores. The named resources follow."""


def record(**fields: type) -> np.dtype[Any]:
    """A row of a table, whose fields read as attributes in Python and in compiled code alike."""
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


FLOW = record(
    max_latency=np.int64,  # on its links
    ingress=np.int64,  # its first stop
    egress=np.int64,  # its last stop
    source=np.int64,  # the point of its ingress
    target=np.int64,  # the point of its egress
    chain=np.int64,
    priority=np.int64,
    busiest=np.int64,  # the interval of its largest load
    twin=np.int64,  # the flow that must keep to other sites, or NONE
    standby=np.bool_,
    routed=np.bool_,  # whether a full link or its latency can rule out a path
)
STOP = record(
    flow=np.int64,
    function=np.int64,  # NONE at either end
    choices=np.int64,  # how many sites it may use
)
FUNCTION = record(
    capacity=np.int64,
    step=np.int64,  # sizes are its multiples
    steps=np.int64,  # at capacity
    steps_per_kbps=np.float64,
    least=np.int64,
    overhead=np.int64,
    move_cost=np.float64,
    instance_fee=np.float64,
    core_fee=np.float64,
    licensed=np.bool_,  # whether either fee is set
    movable=np.bool_,
)


class Rates(NamedTuple):
    """The traffic of each flow, as [flow, column]."""

    load: Array  # on an instance
    out: Array  # on links, towards the egress
    back: Array
    mean_out: Array  # what is metered, which for a standby is nothing
    mean_back: Array

    def columns(self, chosen: Any) -> "Rates":
        return Rates(*(np.ascontiguousarray(each[:, chosen]) for each in self))

    def distinct(self) -> tuple["Rates", Array]:
        """Without repeated columns, and where each column has gone."""
        _, first, place = np.unique(np.vstack(self), axis=1, return_index=True, return_inverse=True)
        return self.columns(first), place

    def reduced(self, by: np.ufunc) -> "Rates":
        """One column, such as the sum or the maximum of all."""
        return Rates(*(by.reduce(each, axis=1, keepdims=True) for each in self))


class Tables(NamedTuple):
    """What kernels read and never write. The last seven are described in `Network`."""

    flows: Array
    stops: Array
    functions: Array
    needs: Array  # [function, resource]: of one instance at capacity
    supply: Array  # [site, resource]
    eligible: Array  # [stop, site]
    rates: Rates
    return_egress: Array  # `egress`, transposed
    price: Array
    egress: Array
    latency: Array
    first_path: Array
    paths: Array
    path_arcs: Array
    capacity: Array

    def at(self, rates: Rates) -> "Tables":
        return self._replace(rates=rates)

    def all_free(self, columns: int) -> Array:
        """[site, column, resource]: the room at sites that hold nothing."""
        return np.repeat(self.supply[:, None], columns, axis=1)

    def millicores_per_kbps(self) -> Array:
        """[function]: of an instance at capacity."""
        per_kbps: Array = self.needs[:, CPU] / self.functions["capacity"]
        return per_kbps


@inlined
def hops_of(tables: Tables, flow: int) -> range:
    return range(tables.flows[flow].ingress, tables.flows[flow].egress)


@inlined
def stops_of(tables: Tables, flow: int) -> range:
    """Those at a function."""
    return range(tables.flows[flow].ingress + 1, tables.flows[flow].egress)
