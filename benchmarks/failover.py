"""Lose the busiest site in mode Enact, on a real API server with the stand-in kubelet.

    python -m benchmarks.failover [FAMILY | PATH]...

PATH is a YAML file of manifests, which may be gzipped. Each site has one Node. Where no chain has
a standby, every tenth gets one. Times are those at which changes arrive on a watch.
"""

import argparse
import time
from collections import Counter
from datetime import UTC, datetime

from benchmarks.operator import DEADLINE_SECONDS, compile_solver, running_operator, show
from benchmarks.replan import manifests_of
from benchmarks.scenarios import resource
from sfcplan.analysis.outage.layouts import flows_through
from sfcplan.api.policy import CycleSpec
from sfcplan.controller.kube.resources import CHAINS, FUNCTIONS, PODS, POLICIES, SITES
from tests.cluster import rights
from tests.cluster.backends import temporary_cluster
from tests.cluster.kubelet import Kubelet
from tests.cluster.namespace import Namespace
from tests.controller.enact.observing import active_plan, is_enacted
from tests.controller.enact.recording import Recorder
from tests.controller.enact.stage import TEMPLATE
from tests.waiting import eventually

SOURCES = ["examples/carrier/carrier.yaml", "nsfnet-14"]
AFTER_SECONDS = 20
ZONES = ["Asia/Kolkata", *(f"Etc/GMT+{hours}" for hours in range(12))]


def enactable(manifests):
    """With templates, targets and failover, and in the time zone whose boundary is farthest off."""

    def specs(kind):
        return [each["spec"] for each in manifests if each["kind"] == kind.kind]

    for each in manifests:
        if each["kind"] == SITES.kind:
            each["spec"]["target"] = {"nodeSelector": {"site": each["metadata"]["name"]}}
    for spec in specs(FUNCTIONS):
        spec["template"] = TEMPLATE
    if not any(spec.get("standby") for spec in specs(CHAINS)):
        for spec in specs(CHAINS)[::-10]:
            spec["standby"] = True
    (policy,) = specs(POLICIES) or [{}]
    cycles = [policy.get("cycle", {}) | {"timeZone": zone} for zone in ZONES]
    now = datetime.now(UTC)
    cycle = max(cycles, key=lambda c: CycleSpec.model_validate(c).to_cycle().next_boundary(now))
    policy |= {"mode": "Enact", "failover": {"after": f"{AFTER_SECONDS}s"}, "cycle": cycle}
    others = [each for each in manifests if each["kind"] != POLICIES.kind]
    return [*others, resource(POLICIES.kind, "default", policy)]


def busiest_site(plan):
    """The one that the most working flows pass through now."""
    interval = plan.cycle.interval_at(datetime.now(UTC))
    where = {each.name: each.sites[interval] for each in plan.instances}
    working = (flow for flow in plan.flows if not flow.standby)
    passing = Counter(site for flow in working for site in set(map(where.get, flow.instances)))
    return passing.most_common(1)[0][0]


def carrying_pods(chain):
    """Those of each flow that has a share of its traffic. None stands for a stop without one."""
    flows = chain.get("status", {}).get("flows", ())
    return [[stop.get("pod") for stop in flow["instances"]] for flow in flows if flow["share"]]


def recoveries(rows, dead):
    """By chain, when it was first served with no dead Pod."""
    served, unusable = {}, {None, *dead}
    for event in list(rows.events):
        if event.facts and all(map(unusable.isdisjoint, event.facts)):
            served.setdefault(event.name, event.arrived)
    return served


def last_flow_failed(flows, failed_at):
    """A flow fails with the first of its Pods."""
    moments = ([failed_at[pod] for pod in flow if pod in failed_at] for flow in flows)
    return max(map(min, filter(None, moments)))


def lose_a_site(namespace, kubelet, nodes):
    plan = active_plan(namespace)
    site = busiest_site(plan)
    before = {each["metadata"]["name"]: carrying_pods(each) for each in namespace.list(CHAINS)}
    at_site = (p for p in namespace.list(PODS) if p["spec"]["nodeName"] == nodes[site])
    dead = {pod["metadata"]["name"] for pod in at_site}
    cut = {chain for chain, flows in before.items() if any(map(dead.intersection, flows))}
    pods, rows = Recorder(namespace, PODS), Recorder(namespace, CHAINS, carrying_pods)
    show("Lost", f"{site}, with {len(dead)} Pods that carry {len(cut)} of {len(before)} chains")

    due = time.time() + AFTER_SECONDS
    kubelet.lose(nodes[site])
    eventually(lambda: namespace.status(POLICIES, "default")["failover"], DEADLINE_SECONDS)
    show("The new plan is active, after `after`", f"{time.time() - due:.1f} s")
    eventually(lambda: is_enacted(namespace), DEADLINE_SECONDS)
    latest = max(int(each["metadata"]["resourceVersion"]) for each in namespace.list(CHAINS))
    eventually(lambda: rows.events[-1].version >= latest)
    pods.stopped = rows.stopped = True

    placed, served = active_plan(namespace).usage.chains.keys(), recoveries(rows, dead)
    failed_at = {e.name: e.arrived for e in reversed(pods.events) if not e.facts.ready}
    failed_at = {pod: failed_at[pod] for pod in dead}
    twinned = cut & {flow.chain for flow in plan.flows if flow.standby}
    delays = [served[c] - last_flow_failed(before[c], failed_at) for c in twinned]
    slowest = f"at most {max(delays):.2f} s" if delays else "none"
    show("Standbys serve, after the Pod's status", f"{slowest}, for {len(delays)} chains")
    last = max((served[chain] - due for chain in cut & placed), default=0)
    show(
        "Every placed chain is served, after `after`",
        f"{last:.1f} s, for {len(cut & placed)} chains",
    )
    show("Chains left out", len(plan.usage.chains.keys() - placed))
    spared = plan.usage.chains.keys() - {key.chain for key in flows_through(plan, [site])}
    changed = {event.name for event in rows.events if event.facts != before[event.name]}
    show("Disturbed, of those that did not use it", f"{len(spared & changed)} of {len(spared)}")


def measure(source):
    manifests = enactable(manifests_of(source))
    sites = [each["metadata"]["name"] for each in manifests if each["kind"] == SITES.kind]
    needs = (
        each["spec"].get("resources", {}) for each in manifests if each["kind"] == FUNCTIONS.kind
    )
    devices = {name: "1Pi" for each in needs for name in each if name != "memory"}
    with temporary_cluster() as cluster:
        rights.grant(cluster)
        namespace = Namespace(cluster)
        namespace.apply(manifests)
        with Kubelet(cluster.kubeconfig, namespace.name) as kubelet:
            nodes = {s: kubelet.add_node(s, {"site": s}, devices=devices) for s in sites}
            with running_operator(cluster, "--no-leader-election"):
                eventually(lambda: is_enacted(namespace), DEADLINE_SECONDS)
                lose_a_site(namespace, kubelet, nodes)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("sources", nargs="*", default=SOURCES, metavar="FAMILY | PATH")
    sources = parser.parse_args().sources
    compile_solver()
    for source in sources:
        print(source, flush=True)
        measure(source)


if __name__ == "__main__":
    main()
