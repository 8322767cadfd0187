"""The steering table in a chain's status: its flows, with their instances and paths."""

from collections import Counter

from sfcplan.controller.kube.resources import CHAINS, Object
from sfcplan.controller.state.statuses import Statuses
from sfcplan.model.plan import Plan


def planned_flows(plan: Plan, interval: int) -> dict[str, list[Object]]:
    """Each placed chain's flows, without Pods. Chains share the inner values: copy to change."""
    stops = {
        each.name: {"name": each.name, "function": each.function, "site": each.sites[interval]}
        for each in plan.instances
    }
    paths = [list(path) for path in plan.paths]
    counts = Counter(flow.chain for flow in plan.flows)
    table: dict[str, list[Object]] = {chain: [] for chain in counts}
    for flow in plan.flows:
        table[flow.chain].append(
            {
                "share": 1 / counts[flow.chain],
                "instances": [stops[name] for name in flow.instances],
                "paths": [paths[index] for index in flow.routes[interval]],
            }
        )
    return table


def steer(statuses: Statuses, chain: str, flows: list[Object] | None) -> None:
    """Point a chain at these flows, or at nothing."""
    sites = dict.fromkeys(stop["site"] for flow in flows or () for stop in flow["instances"])
    statuses.set(CHAINS, chain, {"flows": flows or None, "sites": ",".join(sites) or None})
