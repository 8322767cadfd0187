"""Which of a working flow and its twin carries the traffic."""

from sfcplan.controller.enact.transition.state import CONNECTING, ObservedState
from sfcplan.controller.enact.transition.timing import Timing
from sfcplan.controller.state.steering import FIRST_TWIN_ID, Row, SteeredFlow, by_id


def share_out(row: Row, before: Row, observed: ObservedState, timing: Timing) -> Row:
    """A twin takes over as soon as its flow lacks a Pod, and hands back once that is steady."""
    if not row or not row[-1].standby:
        return row

    def is_up(flow: SteeredFlow) -> bool:
        silent = (observed.unreachable.get(stop.cluster, CONNECTING) for stop in flow.stops)
        return flow.whole and all(cause == CONNECTING for cause in silent)

    def is_steady(flow: SteeredFlow) -> bool:
        pods = (observed.pods.get(stop.pod) for stop in flow.stops)
        return all(pod is not None and timing.is_steady(pod) for pod in pods)

    flows, earlier = by_id(row), by_id(before)
    for number, flow in list(flows.items()):
        if flow.standby or (twin := flows.get(FIRST_TWIN_ID + number)) is None:
            continue
        if number in earlier and earlier[number].swapped:
            swapped = not is_steady(flow) if is_up(twin) else twin.whole and not is_up(flow)
        else:
            swapped = is_up(twin) and not is_up(flow)
        flows[number] = flow._replace(swapped=swapped)
        flows[FIRST_TWIN_ID + number] = twin._replace(swapped=swapped)
    return tuple(flows.values())
