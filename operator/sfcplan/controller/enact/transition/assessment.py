"""What a Pod's Node, its function's network and the passing of time mean for that Pod."""

from dataclasses import replace

from sfcplan.controller.enact.transition.state import DesiredState, ObservedState, Pod, PodPhase
from sfcplan.controller.enact.transition.timing import Timing


def assess(desired: DesiredState, timing: Timing, observed: ObservedState) -> ObservedState:
    """The same state, in which each Pod says whether it is displaced or lost, and its addresses."""
    pods = {name: _with_health(pod, timing, observed) for name, pod in observed.pods.items()}
    if desired.networks:
        stops = (stop for row in observed.table.values() for flow in row for stop in flow.stops)
        published = {stop.pod: stop.addresses for stop in stops}
        for name, pod in pods.items():
            if pod.ready and (network := desired.networks.get(pod.function)):
                pods[name] = _on_network(pod, network, published.get(name))
    return replace(observed, pods=pods)


def _with_health(pod: Pod, timing: Timing, observed: ObservedState) -> Pod:
    node = observed.node_of(pod)
    if pod.holds_room and (timing.lingers(pod) or (node and node.lost and not pod.ready)):
        return replace(pod, lost=True)
    # One that came after the cordon tolerates it, and so would its successor.
    cordoned = node and node.cordoned_since and pod.created <= node.cordoned_since
    cordoned = cordoned and (pod.ready or pod.uptime.unready_since)
    if cordoned or (node and node.lost) or timing.has_failed(pod):
        return replace(pod, displaced=True)
    return pod


def _on_network(pod: Pod, network: str, published: tuple[str, ...] | None) -> Pod:
    # Multus puts the namespace before the name, which a function may leave out.
    for name, addresses in pod.networks.items():
        if network in (name, name.rpartition("/")[2]):
            return replace(pod, addresses=addresses)
    trouble = f'it is not attached to the network "{network}"'
    if published is None:
        return replace(pod, phase=PodPhase.UNREADY, trouble=trouble)
    return replace(pod, addresses=published, trouble=trouble)  # a misspelt name cuts no traffic
