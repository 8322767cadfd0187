"""The Events that tell what cordons, evictions and lost Nodes do to a policy's Pods."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from sfcplan.common.text import listed
from sfcplan.controller.enact.transition.actions import Decision
from sfcplan.controller.enact.transition.state import ObservedState, Pod
from sfcplan.controller.state.steering import pods_in


class Notice(NamedTuple):
    """An Event, in whose note `{pods}` stands for the Pods that it is about."""

    reason: str
    note: str
    warning: bool = True


class NodeEvents:
    """Posts each thing once for a Pod, in one Event for all that it befalls together."""

    def __init__(self, post: Callable[[str, str, bool], None]) -> None:
        self._post = post
        self._told: set[tuple[str, str]] = set()

    def tell(self, observed: ObservedState, decision: Decision, unheld: Mapping[str, str]) -> None:
        """`unheld` says, by cluster, why no budget holds evictions there."""
        self._told = {(name, reason) for name, reason in self._told if name in decision.pods}
        news = defaultdict(list)
        for pod, notice in _notices(observed, decision, unheld):
            if (pod.name, notice.reason) not in self._told:
                self._told.add((pod.name, notice.reason))
                news[notice].append(pod.name)
        for (reason, note, warning), names in news.items():
            self._post(reason, note.replace("{pods}", listed(sorted(names)), 1), warning)


def _notices(
    observed: ObservedState, decision: Decision, unheld: Mapping[str, str]
) -> Iterator[tuple[Pod, Notice]]:
    steered = set().union(*(pods_in(observed.table[chain]) for chain in decision.rows))
    for name, pod in decision.pods.items():
        node = observed.node_of(pod)
        if name in decision.unmovable:
            note = f"A drain may now evict {{pods}} from {pod.node}: {decision.unmovable[name]}."
            yield pod, Notice("DrainNotHeld", note)
        elif pod.evicted and name in steered:
            cause = (
                f" No budget holds evictions: {why}." if (why := unheld.get(pod.cluster)) else ""
            )
            yield pod, Notice("Evicted", f"Evicted from {pod.node} while serving: {{pods}}.{cause}")
        elif pod.lost:
            note = f"Node {pod.node} does not answer for {{pods}}, which may still run there."
            yield pod, Notice("PodLost", note)
        elif pod.displaced and pod.alive and node and node.cordoned:
            note = f"Node {pod.node} is cordoned. Starting successors to {{pods}}."
            yield pod, Notice("NodeCordoned", note, warning=False)
        elif pod.displaced and pod.alive and not pod.ready:
            yield pod, Notice("PodUnhealthy", "Not Ready for a minute, and being replaced: {pods}.")
