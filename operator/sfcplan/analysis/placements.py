"""Where a plan runs each chain, whatever the names of its instances and the order of its flows."""

from sfcplan.model.plan import Flow, Instance, Layout


class Placements:
    """The sites and routes of a plan's working flows, or of its standbys, looked up by chain."""

    def __init__(self, plan: Layout, *, standby: bool = False) -> None:
        self._paths = plan.paths
        self._instances = {instance.name: instance for instance in plan.instances}
        self.unplaced = {entry.chain for entry in plan.unplaced}
        self.flows: dict[str, list[Flow]] = {}
        for flow in plan.flows:
            if flow.standby == standby:
                self.flows.setdefault(flow.chain, []).append(flow)

    def sites(self, chain: str) -> list[str]:
        return sorted({site for instance in self._visited(chain) for site in instance.sites})

    def stops(self, chain: str, interval: int) -> set[tuple[str, str]]:
        """Each function with each site that runs it."""
        return {(instance.function, instance.sites[interval]) for instance in self._visited(chain)}

    def routes(self, chain: str, interval: int) -> set[tuple[str, ...]]:
        flows = self.flows.get(chain, ())
        paths = (self._paths[path] for flow in flows for path in flow.routes[interval])
        return {path for path in paths if len(path) > 1}

    def _visited(self, chain: str) -> list[Instance]:
        flows = self.flows.get(chain, ())
        return [self._instances[name] for flow in flows for name in flow.instances]
