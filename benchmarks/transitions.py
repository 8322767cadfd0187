"""Time the boundaries of nsfnet-14 in mode Enact, on a real API server with the stand-in kubelet.

Run as `python -m benchmarks.transitions`. Calls are timed by their arrival on a watch, from the
start of the lead time or from the boundary. So a call that has to wait for another is charged
for the wait too.
"""

import argparse
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.scenarios import FAMILIES
from sfcplan.model.cycle import Cycle
from tests.cluster import rights
from tests.cluster.backends import temporary_cluster
from tests.cluster.namespace import Namespace
from tests.cluster.operator import Operator
from tests.cluster.process import Process
from tests.controller.enact.audit import Audit
from tests.controller.enact.observing import active_plan, expect_the_plan, is_enacted
from tests.controller.enact.stage import TEMPLATE
from tests.waiting import eventually

INTERVAL_SECONDS = 90
LEAD_SECONDS = 40
AFTER_SECONDS = 40
"""What is left of an interval after this and the lead time is the stretch between transitions."""
SET_UP_SECONDS = 80
STEEPEST_RISE = 18 / 24
WAKE_DELAY = "sfcplan_transition_wake_delay_seconds_bucket"


def manifests(family, algorithm):
    """The scenario with its day squeezed into minutes, and moves as dear as before next to rent.

    The day is turned so that its steepest rise comes first after the set-up.
    """
    scenario = FAMILIES[family]
    period = INTERVAL_SECONDS * scenario.intervals
    cycle = Cycle(period, scenario.intervals)
    first = cycle.next_boundary(
        datetime.now(UTC) + timedelta(seconds=SET_UP_SECONDS + LEAD_SECONDS)
    )
    turn = (STEEPEST_RISE - cycle.interval_at(first) / cycle.intervals) % 1
    objects = scenario.manifests()
    for each in objects:
        if each["kind"] == "TrafficForecast":
            peaks = each["spec"]["peaks"]
            cut = round(turn * len(peaks))
            each["spec"]["peaks"] = peaks[cut:] + peaks[:cut]
        if each["kind"] == "NetworkFunction":
            each["spec"]["template"] = TEMPLATE
            each["spec"]["deploymentCost"] *= period / 86400
        if each["kind"] == "PlacementPolicy":
            each["spec"]["cycle"]["period"] = f"{period}s"
            each["spec"]["mode"] = "Enact"
            each["spec"]["solver"] = {"algorithm": algorithm, "effort": "Quick"}
            each["spec"]["transition"] = {"leadTime": f"{LEAD_SECONDS}s", "drainTime": "0s"}
    return objects, first


def calls(timeline):
    """The time and kind of each of the operator's writes that shows on the watches."""
    last = {}
    for event in timeline:
        before, now = last.get((event.kind, event.name)), event.facts
        last[event.kind, event.name] = now
        if event.kind != "Pod":
            if event.kind != "Need" and before is not None and now != before:
                yield event.arrived, "steer"
        elif event.change == "ADDED":
            yield event.arrived, "create"
        elif now.requested != before.requested:
            yield event.arrived, "grow" if now.requested > before.requested else "shrink"
        elif before.ready > now.ready:
            yield event.arrived, "delete"


def writes_so_far(cluster):
    """By the API server's own count, of all that the operator might write."""
    text = cluster.api.call("GET", "/metrics")["message"]
    lines = (line for line in text.splitlines() if line.startswith("apiserver_request_total"))
    return sum(
        sample.value
        for family in text_string_to_metric_families("\n".join(lines))
        for sample in family.samples
        if sample.labels["verb"] not in ("GET", "LIST", "WATCH")
        and (
            sample.labels["group"] == "sfcplan.dev"
            or sample.labels["resource"] in ("pods", "events")
        )
    )


def wake_delays(operator):
    samples = (sample for sample in operator.metrics() if sample.name == WAKE_DELAY)
    return {float(sample.labels["le"]): sample.value for sample in samples}


def sleep_until(moment):
    time.sleep(max(0, moment - time.time()))


def print_phase(title, made, start, end):
    delays = defaultdict(list)
    for when, kind in made:
        if start <= when < end:
            delays[kind].append(when - start)
    counts = ", ".join(f"{len(each)} {kind}" for kind, each in sorted(delays.items()))
    slowest = max(map(max, delays.values()), default=0)
    print(f"  {title}: last call after {slowest:.1f} s ({counts or 'no calls'})")


def measure(namespace, operator, audit, first, boundaries):
    plan = active_plan(namespace)
    while first.timestamp() < time.time() + LEAD_SECONDS + 1:
        first = plan.cycle.next_boundary(first)
    moments = [first.timestamp() + number * INTERVAL_SECONDS for number in range(boundaries)]
    since = moments[0] - LEAD_SECONDS - 1
    sleep_until(since)
    woken, idle_writes = wake_delays(operator), 0
    for boundary in moments:
        sleep_until(boundary + AFTER_SECONDS)
        idle_writes -= writes_so_far(namespace.cluster)
        sleep_until(boundary + INTERVAL_SECONDS - LEAD_SECONDS - 1)
        idle_writes += writes_so_far(namespace.cluster)
    wakes = {bound: count - woken[bound] for bound, count in wake_delays(operator).items()}
    expect_the_plan(audit, plan, since)

    made = list(calls(audit.timeline()))
    for boundary in moments:
        print(f"into interval {plan.cycle.interval_at(datetime.fromtimestamp(boundary, UTC))}:")
        print_phase("lead time", made, boundary - LEAD_SECONDS, boundary)
        print_phase("boundary", made, boundary, boundary + INTERVAL_SECONDS - LEAD_SECONDS)
    total = max(wakes.values())
    bound = min(bound for bound, count in wakes.items() if count == total)
    print(f"wakes: {total:.0f}, each within {bound:g} s of its time")
    print(f"writes between transitions: {idle_writes:.0f}")
    print(f"operator memory: {psutil.Process(operator.pid).memory_info().rss / 2**20:.0f} MiB")
    found = audit.findings({name: site.capacity for name, site in plan.usage.sites.items()})
    print(f"stopped first: {operator.metric('sfcplan_stop_first_total'):.0f}")
    for harm, names in vars(found).items():
        print(f"{harm.replace('_', ' ')}: {len(names)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--boundaries", type=int, default=1, help="8 is the whole cycle")
    parser.add_argument("--family", choices=FAMILIES, default="nsfnet-14")
    parser.add_argument("--algorithm", default="Search")
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        cluster = stack.enter_context(temporary_cluster())
        rights.grant(cluster)
        stand_in = [sys.executable, "-m", "tests.cluster.kubelet", "--delay=0"]
        stack.callback(
            Process([*stand_in, "--kubeconfig", cluster.kubeconfig], folder / "log").kill
        )
        namespace = Namespace(cluster)
        audit = stack.enter_context(closing(Audit(namespace)))
        objects, first = manifests(options.family, options.algorithm)
        namespace.apply(objects)
        started = time.monotonic()
        operator = Operator(cluster, folder, "--namespace", namespace.name, "--no-leader-election")
        stack.callback(operator.kill)
        eventually(lambda: is_enacted(namespace), timeout=600)
        pods = operator.metric("sfcplan_pods", state="ready")
        print(
            f"{pods:.0f} Pods Ready {time.monotonic() - started:.0f} s after the start", flush=True
        )
        measure(namespace, operator, audit, first, options.boundaries)


if __name__ == "__main__":
    main()
