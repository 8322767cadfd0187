"""What a Pod's Node, its function's network and the passing of time mean for that Pod."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from sfcplan.controller.enact.transition.state import DesiredState, ObservedState, Pod, PodPhase
from sfcplan.controller.enact.transition.timing import Timing

# A Pod that names its Node, or tolerates every taint, is put on a lost Node again and again.
MOST_LOST_ON_A_NODE = 3


def assess(desired: DesiredState, timing: Timing, observed: ObservedState) -> ObservedState:
    """The same state, in which each Pod says whether it is displaced or lost, and its addresses."""
    kept = {*_bound_in_vain(timing, observed), *_halting_a_rollout(desired, timing, observed)}
    pods = {
        name: pod if name in kept else _with_health(pod, timing, observed)
        for name, pod in observed.pods.items()
    }
    if desired.networks:
        flows = [each.flow for drains in observed.draining.values() for each in drains]
        flows += (flow for row in observed.table.values() for flow in row)
        published = {stop.pod: stop.addresses for flow in flows for stop in flow.stops}
        for name, pod in pods.items():
            if pod.ready and (network := desired.networks.get(pod.function)):
                pods[name] = _on_network(pod, network, published.get(name))
    return replace(observed, pods=pods)


def _bound_in_vain(timing: Timing, observed: ObservedState) -> Iterator[str]:
    """Pods on a lost Node whose replacements, to go by the last few, would land there too."""
    on_lost = (p for p in observed.pods.values() if (node := observed.node_of(p)) and node.lost)
    seen: Counter[tuple[str, str, str]] = Counter()
    for pod in sorted(on_lost, key=lambda pod: (pod.created, pod.name)):
        seen[place := (pod.instance, pod.cluster, pod.node)] += 1
        if seen[place] > MOST_LOST_ON_A_NODE and not timing.lingers(pod):
            yield pod.name


def _halting_a_rollout(
    desired: DesiredState, timing: Timing, observed: ObservedState
) -> Iterator[str]:
    """New Pods that wait to be restarted. Fresh ones would hide that their template crashes."""
    pods = observed.pods.values()
    waiting = [pod for pod in pods if pod.alive and not pod.ready and timing.is_crashing(pod)]
    rolling = {p.function for p in pods if p.alive and desired.is_outdated(p)} if waiting else set()
    for pod in waiting:
        node = observed.node_of(pod)
        in_place = not (node and (node.lost or node.cordoned))
        if in_place and pod.function in rolling and not desired.is_outdated(pod):
            yield pod.name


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
