"""Mix kills of the operator, drains, dead Nodes and lost sites, and check what must always hold.

Run as `python -m benchmarks.soak`. It exits with 1 if it finds any harm.

Faults overlap: each lasts for the next few, and no more than that is waited for. Every other kill
also sets the clock on by half an interval, so Pods grow and move meanwhile.
"""

import argparse
import random
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from benchmarks.kills import CORES, INTERVAL, manifests
from benchmarks.respawning import RespawningOperator
from sfcplan.controller.kube.resources import CHAINS, PODS, POLICIES
from tests.cluster import rights
from tests.cluster.backends import temporary_cluster
from tests.cluster.kubelet import Kubelet
from tests.cluster.namespace import Namespace
from tests.cluster.process import Process
from tests.cluster.programs import program
from tests.controller.enact.audit import Audit
from tests.controller.enact.observing import active_plan, is_at_plan, is_enacted
from tests.controller.enact.outage_audit import OutageFindings, audit_outages
from tests.controller.enact.plans import MONDAY
from tests.controller.enact.recording import named_pods
from tests.waiting import eventually

KINDS = ("kill", "drain", "dead Node", "lost site")
NODES_PER_SITE = 3
LONGEST_PAUSE_SECONDS = 3
MOST_FAULTS_OUTLASTED = 3
QUICK = {
    "transition": {"drainTime": "500ms", "minReadyTime": "1s"},
    "failover": {"after": "1s", "restoreAfter": "2s"},
}


@dataclass
class Result:
    """The harm that a run found, and how much happened in it."""

    findings: OutageFindings
    faults: Counter
    pods: int


class Faults:
    """Begins each kind of fault, and returns what ends it."""

    def __init__(self, namespace, kubelet, operator, audit, nodes, folder):
        self._namespace, self._kubelet, self._operator = namespace, kubelet, operator
        self._audit, self._nodes, self._folder = audit, nodes, folder
        self._lost, self._cordoned = Counter(), Counter()
        self.moment = MONDAY

    def begin(self, kind, rng):
        site = rng.choice(sorted(self._nodes))
        node = rng.choice(self._nodes[site])
        if kind == "kill":
            return self.kill(moving_on=rng.random() < 0.5)
        if kind == "drain":
            return self._drain(node)
        return self._lose(self._nodes[site] if kind == "lost site" else [node])

    def kill(self, moving_on):
        if moving_on:
            self.moment += INTERVAL / 2
            self._operator.wait_until_up()
            self._operator.set_clock(self.moment)
        self._operator.kill()
        return lambda: None

    def _drain(self, node):
        cluster = self._namespace.cluster
        cluster.kubectl("cordon", node)
        self._cordoned[node] += 1
        command = [program("kubectl"), "drain", node, "--timeout=60s"]
        drain = Process(command, self._folder / "drain.log", cluster.env)

        def end():
            drain.kill()
            self._cordoned[node] -= 1
            if not self._cordoned[node]:
                cluster.kubectl("uncordon", node)

        return end

    def _lose(self, nodes):
        self._lost.update(nodes)
        self._audit.mark("Lost", set(+self._lost))
        for node in (node for node in nodes if self._lost[node] == 1):
            self._kubelet.lose(node)

        def end():
            self._lost.subtract(nodes)
            for node in (node for node in nodes if not self._lost[node]):
                self._kubelet.restore(node)
            self._audit.mark("Lost", set(+self._lost))

        return end


def run(namespace, kubelet, folder, *, faults, seed):
    rng = random.Random(seed)
    kinds = [KINDS[number % len(KINDS)] for number in range(faults)]
    rng.shuffle(kinds)
    labels = {site: {"test": namespace.name, "site": site} for site in CORES}
    toleration = {"key": "test", "value": namespace.name, "effect": "NoSchedule"}
    nodes = {
        site: [kubelet.add_node(f"{site}-{n}", labels[site]) for n in range(NODES_PER_SITE)]
        for site in CORES
    }
    with ExitStack() as stack:
        audit = stack.enter_context(closing(Audit(namespace)))
        namespace.apply(
            manifests(lambda s: {"nodeSelector": labels[s], "tolerations": [toleration]})
        )
        namespace.patch(POLICIES, "default", {"spec": QUICK})
        operator = stack.enter_context(closing(RespawningOperator(namespace, folder, MONDAY)))
        eventually(lambda: is_enacted(namespace))

        staged, endings = Faults(namespace, kubelet, operator, audit, nodes, folder), []
        stack.callback(lambda: [end() for _, end in endings])
        for number, kind in enumerate(kinds):
            endings.append(
                (number + rng.randint(0, MOST_FAULTS_OUTLASTED), staged.begin(kind, rng))
            )
            time.sleep(rng.uniform(0, LONGEST_PAUSE_SECONDS))
            eventually(lambda: _names_no_pod_that_is_gone(namespace))
            for ending in [each for each in endings if each[0] <= number or number == faults - 1]:
                endings.remove(ending)
                ending[1]()

        if (staged.moment - MONDAY) % INTERVAL:  # a lead time has more Pods than the plan
            staged.kill(moving_on=True)
        eventually(lambda: _has_recovered(namespace, staged.moment))
        return Result(audit_outages(audit, CORES), Counter(kinds), len(audit.pods()))


def _names_no_pod_that_is_gone(namespace):
    named = {pod for chain in namespace.list(CHAINS) for pod in named_pods(chain)}
    return named <= namespace.names(PODS)


def _has_recovered(namespace, moment):
    """At the plan, and that plan uses the cheap site again."""
    assert is_enacted(namespace)
    plan = active_plan(namespace)
    assert any("west" in each.sites for each in plan.instances)
    return is_at_plan(namespace, plan, plan.cycle.interval_at(moment))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    options = vars(parser.parse_args())
    with temporary_cluster() as cluster, tempfile.TemporaryDirectory() as folder:
        rights.grant(cluster)
        namespace = Namespace(cluster)
        with Kubelet(cluster.kubeconfig, namespace.name, delay=0.1) as kubelet:
            result = run(namespace, kubelet, Path(folder), **options)
    print(", ".join(f"{kind}: {result.faults[kind]}" for kind in KINDS), f"\nPods: {result.pods}")
    for harm, names in vars(result.findings).items():
        print(f"{harm.replace('_', ' ')}: {', '.join(sorted(names)) or 'none'}")
    print("it ended at the plan")
    sys.exit(result.findings != OutageFindings())


if __name__ == "__main__":
    main()
