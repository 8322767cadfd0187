"""What the Pods really have, for the metrics and for the burst loop."""

from collections import Counter

from sfcplan.controller.enact.transition.actions import Decision
from sfcplan.controller.enact.transition.state import DesiredState, ObservedState
from sfcplan.controller.state.bursts import Running
from sfcplan.controller.state.steering import by_id


def running(desired: DesiredState, observed: ObservedState, decision: Decision) -> Running:
    seen = (name for name, s in desired.sites.items() if s.cluster not in observed.unreachable)
    held, sizes = Counter(dict.fromkeys(seen, 0)), {}
    # Of an instance's Ready Pods the oldest counts, as chains leave it last.
    for pod in sorted(decision.pods.values(), key=lambda pod: pod.created, reverse=True):
        if pod.held:
            held[pod.site] += pod.held + desired.overhead_of(pod).millicores
        if pod.ready and pod.name not in decision.memory.released:
            sizes[pod.instance] = pod.usable
    with_twins = ((chain, row) for chain, row in observed.table.items() if row and row[-1].standby)
    taken_over = frozenset(
        (chain, number)
        for chain, row in with_twins
        for number, flow in by_id(row).items()
        if flow.swapped and not flow.standby
    )
    return Running(sizes, dict(held), taken_over)
