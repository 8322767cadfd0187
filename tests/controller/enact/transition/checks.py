"""What must always hold in a simulation, and a record of the harm that may be allowed."""

import itertools

from sfcplan.controller.enact.transition.state import PodPhase
from sfcplan.controller.state.steering import by_id, draining_pods, pods_in
from tests.controller.enact.plans import CORE


class Checks:
    """Looks on as the simulation changes. It asserts, or notes in `gaps`, `cut` and `too_small`."""

    def __init__(self, simulation):
        self._simulation, self._pods = simulation, simulation.pods
        self.gaps, self.cut, self.too_small = set(), set(), set()
        self._pointed_at = {}

    def harm(self):
        return self.gaps | self.cut | self.too_small

    def forget_harm(self):
        for record in (self.gaps, self.cut, self.too_small):
            record.clear()

    def new_row(self, before, row):
        for pod in (self._pods[name] for name in pods_in(row) - pods_in(before)):
            assert pod.ready
            assert pod.usable >= self._needed(pod)
        for route in row:
            ends = [(path[0], path[-1]) for path in route.paths]
            assert ends == list(itertools.pairwise(["in", *(s.site for s in route.stops), "out"]))

    def drains(self, before, row, drains):
        """A version whose Pods are all sound never just vanishes, as that cuts connections."""
        known = {f.version(n) for n, f in by_id(row).items()} | {d.version for d in drains}
        stopped = {pod.name for pod in self._simulation.stopped_first}
        sound = {name for name, pod in self._pods.items() if pod.ready} - stopped
        for number, flow in by_id(before).items():
            if flow.whole and pods_in((flow,)) <= sound and flow.version(number) not in known:
                self.cut.add(flow.version(number))

    def service(self):
        for chain, row in self._simulation.stored.items():
            for stop in (stop for route in row for stop in route.stops):
                self._pointed_at[stop.pod] = self._simulation.now
                if not stop.pod:
                    self.gaps.add(chain)
                elif (pod := self._pods.get(stop.pod)) and pod.usable < self._needed(pod):
                    self.too_small.add(pod.instance)

    def room(self, before, after):
        """No call overfills a site, or adds to one that is overfull."""
        for (site, resource), held in after.items():
            has = self._simulation.desired.sites[site]
            limit = {"cpu": has.millicores, **has.limits}.get(resource, held)
            assert held <= max(limit, before[site, resource]), (site, resource)

    def deletion(self, pod):
        simulation = self._simulation
        assert not any(pod.name in pods_in(row) for row in simulation.stored.values())
        assert not any(pod.name in draining_pods(d) for d in simulation.stored_drains.values())
        last_used = self._pointed_at.get(pod.name)
        if pod.ready and last_used and pod.name not in simulation.memory.evicting:
            assert simulation.now - last_used >= simulation.desired.drain_of(pod.function)

    def at_plan(self):
        simulation, desired = self._simulation, self._simulation.desired
        layout, interval = desired.layout, desired.cycle.interval_at(simulation.now)
        planned = {i.name: f"{i.sites[interval]}{i.cores[interval]}" for i in layout.instances}
        assert simulation.placement() == planned
        for pod in self._pods.values():
            assert (pod.phase, pod.requested) == (PodPhase.READY, pod.allocated)
            assert pod.version == desired.versions[pod.function, pod.site]
        routes = {chain: iter(row) for chain, row in simulation.stored.items()}
        for flow in layout.flows:
            route = next(routes[flow.chain])
            assert tuple(self._pods[stop.pod].instance for stop in route.stops) == flow.instances
            assert route.paths == tuple(layout.paths[k] for k in flow.routes[interval])
        assert not any(simulation.stored_drains.values())

    def _needed(self, pod):
        desired = self._simulation.desired
        interval, instances = (
            desired.cycle.interval_at(self._simulation.now),
            desired.layout.instances,
        )
        return next((CORE * i.cores[interval] for i in instances if i.name == pod.instance), 0)
