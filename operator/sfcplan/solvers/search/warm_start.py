"""Puts back as much of an earlier plan as the present problem allows."""

import numpy as np

from sfcplan.model.plan import Flow, Layout
from sfcplan.solvers.core.earlier import EarlierPlan
from sfcplan.solvers.core.tables import NONE
from sfcplan.solvers.search import loops
from sfcplan.solvers.search.workspace import Workspace


def adopt(space: Workspace, earlier: EarlierPlan) -> None:
    """A flow keeps its instances if they all still suit it and have room. The rest are left out.

    A stop at an instance that cannot move is pinned to it, whether its flow is left out or not.
    """
    data, embedding, tables = space.data, space.embedding, space.data.tables
    slots = slice(data.points, data.points + len(earlier.site))
    embedding.site[slots], space.instances["function"][slots] = earlier.site, earlier.function
    space.instances["moves"] = (embedding.site != np.roll(embedding.site, 1, axis=1)).sum(axis=1)
    pinned = np.flatnonzero(earlier.pin != NONE)
    space.visits["pin"][pinned] = data.points + earlier.pin[pinned]
    space.instances["pinned"][space.visits["pin"][pinned]] = True

    flow_of, whole = tables.stops["flow"][space.served], np.ones(len(tables.flows), np.bool_)
    whole[flow_of[earlier.instance[space.served] == NONE]] = False
    stops, flows = space.served[whole[flow_of]], np.flatnonzero(whole)
    embedding.instance[stops] = data.points + earlier.instance[stops]
    for number in flows.tolist() if data.network.arcs else ():
        _recall_paths(space, number, earlier.flows[number], earlier.layout)

    # Where a pinned instance overflows, the fewest flows are disturbed if the largest leave.
    size = np.where(space.pinned, space.volume.load[:, 0], np.inf)
    in_order = flows[np.lexsort((size[flows], -tables.flows["priority"][flows]))]
    loops.reinstate(space.sole_worker(in_order), np.zeros(len(tables.flows), np.bool_))
    is_spare = (space.instances["users"] == 0) & ~space.instances["pinned"]
    space.instances["function"][is_spare] = NONE


def _recall_paths(space: Workspace, number: int, flow: Flow, earlier: Layout) -> None:
    """Chooses the earlier path of each hop, where it is still a candidate."""
    network, embedding = space.data.network, space.embedding
    ingress, egress = space.data.tables.flows[["ingress", "egress"]][number].item()
    points = embedding.site[embedding.instance[ingress : egress + 1]]
    cheapest = network.first_path[points[:-1], points[1:]].T.tolist()
    for interval, (route, firsts) in enumerate(zip(flow.routes, cheapest, strict=False)):
        for hop, index, first in zip(range(ingress, egress), route, firsts, strict=False):
            nodes = earlier.paths[index] if 0 <= index < len(earlier.paths) else ()
            path = first
            while network.path_nodes[path] != nodes and not network.paths["is_last"][path]:
                path += 1
            if network.path_nodes[path] == nodes:
                embedding.choice[hop, interval] = path - first
