"""Puts back as much of an earlier plan as the present problem allows."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from sfcplan.common.arrays import numbered
from sfcplan.model.plan import Flow, Layout
from sfcplan.solvers.core.data import ProblemData
from sfcplan.solvers.core.tables import NONE
from sfcplan.solvers.search import loops
from sfcplan.solvers.search.workspace import Workspace


def adopt(space: Workspace, earlier: Layout) -> None:
    """A flow keeps its instances if they all still suit it and have room. The rest are left out."""
    data, embedding = space.data, space.embedding
    function_number, site_number = numbered(data.problem.functions), numbered(data.problem.sites)
    usable = {
        instance.name: instance
        for instance in earlier.instances
        if len(instance.sites) == data.intervals and site_number.keys() >= set(instance.sites)
    }
    slots: dict[str, int] = {}
    adopted = []
    for number, flow in _counterparts(data, earlier):
        functions = tuple(
            usable[name].function if name in usable else None for name in flow.instances
        )
        if functions != data.problem.chains[flow.chain].functions:
            continue
        for stop, name in enumerate(flow.instances, data.tables.flows["ingress"][number] + 1):
            if name not in slots:
                slots[name] = slot = data.points + len(slots)
                embedding.site[slot] = [site_number[site] for site in usable[name].sites]
                space.instances["function"][slot] = function_number[usable[name].function]
            embedding.instance[stop] = slots[name]
        adopted.append(number)
        if data.network.arcs:
            _recall_paths(space, number, flow, earlier)

    space.instances["moves"] = (embedding.site != np.roll(embedding.site, 1, axis=1)).sum(axis=1)
    flows = np.array(adopted, np.int64)
    by_priority = flows[np.argsort(-data.tables.flows["priority"][flows], kind="stable")]
    loops.reinstate(space.sole_worker(by_priority), np.zeros(len(data.tables.flows), np.bool_))
    space.instances["function"][space.instances["users"] == 0] = NONE


def _counterparts(data: ProblemData, earlier: Layout) -> Iterator[tuple[int, Flow]]:
    """The earlier flows that still exist, with their present numbers."""
    first_flow = data.first_flows()
    seen: Counter[str] = Counter()
    for flow in earlier.flows:
        if flow.chain in first_flow and seen[flow.chain] < data.problem.demands[flow.chain].flows:
            yield first_flow[flow.chain] + seen[flow.chain], flow
            seen[flow.chain] += 1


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
