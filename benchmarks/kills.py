"""Kill the operator at random while Pods grow and move, and look for any harm to a chain.

Run as `python -m benchmarks.kills`. It exits with 1 if it finds any.
"""

import argparse
import importlib
import os
import random
import signal
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from tests.cluster import rights
from tests.cluster.api import write_kubeconfig
from tests.cluster.backends import temporary_cluster
from tests.cluster.kubelet import Kubelet
from tests.cluster.namespace import Namespace
from tests.cluster.process import Process
from tests.controller.enact.audit import Audit, Findings
from tests.controller.enact.observing import active_plan, expect_the_plan, is_at_plan, is_enacted
from tests.controller.enact.stage import TEMPLATE
from tests.controller.manifests import chain, forecast, function, policy, site, topology
from tests.waiting import eventually

CORES = {"west": 24, "east": 200}
LONGEST_LIFE_SECONDS = 3.0
"""Counted from when the operator is up, as a kill before that would test nothing."""
# These kills come as soon as a Pod or a chain changes, which is in the thick of a transition.
AIMED_SHARE = 0.5


@dataclass
class Result:
    findings: Findings
    boundaries: int
    pods: int
    events: int
    aimed_kills: int


def manifests(interval_seconds, target):
    """The cheap west holds every instance in the trough, and about half at the peak."""
    cycle = {"period": f"{3 * interval_seconds}s", "intervals": 3}
    transition = {"leadTime": f"{interval_seconds / 2}s", "drainTime": "300ms", "settleTime": "0s"}
    prices = {"west": 0.03, "east": 0.05}
    return [
        policy(mode="Enact", cycle=cycle, transition=transition),
        topology(),
        *(site(name, prices[name], CORES[name], target=target(name)) for name in CORES),
        *(function(name, template=TEMPLATE) for name in ("firewall", "ids")),
        forecast(peaks=[400, 700, 1000]),
        *(chain(f"chain-{number}", functions=["firewall", "ids"]) for number in range(6)),
    ]


def run(namespace, folder, *, kills, seed, interval_seconds, target=lambda site: {}):
    rng, cluster = random.Random(seed), namespace.cluster
    user = {"token": rights.token(cluster)}
    kubeconfig = write_kubeconfig(
        folder / "config", cluster.api.server, cluster.api.authority, user
    )
    pid_file = folder / "pid"
    with ExitStack() as stack:
        audit = stack.enter_context(closing(Audit(namespace)))
        namespace.apply(manifests(interval_seconds, target))
        command = [sys.executable, "-m", "benchmarks.kills", "--respawn", namespace.name, pid_file]
        env = cluster.env | {"KUBECONFIG": str(kubeconfig)}
        operators = Process(command, folder / "operator.log", env)
        stack.callback(operators.kill)
        eventually(lambda: is_enacted(namespace))
        plan = active_plan(namespace)
        assert any(plan.moves())

        since, aimed = time.time(), 0
        for killed in range(kills):
            eventually(lambda count=killed: operators.log.count("Leading") > count)
            aimed += _wait_for_the_moment(rng, audit)
            os.kill(int(pid_file.read_text()), signal.SIGKILL)
        eventually(lambda: time.time() > since + interval_seconds and is_at_plan(namespace, plan))
        boundaries = expect_the_plan(audit, plan, since)
        findings = audit.findings(CORES)
        return Result(findings, boundaries, len(audit.pods()), audit.events_so_far(), aimed)


def _wait_for_the_moment(rng, audit):
    """Returns whether the moment came straight after a change."""
    deadline = time.monotonic() + rng.uniform(0, LONGEST_LIFE_SECONDS)
    aiming, before = rng.random() < AIMED_SHARE, audit.events_so_far()
    while time.monotonic() < deadline:
        if aiming and audit.events_so_far() > before:
            return True
        time.sleep(0.002)
    return False


def respawn(namespace, pid_file):
    """Start the operator again whenever it dies. A fork spares it two seconds of imports."""
    importlib.import_module("sfcplan.controller.runtime.main")
    main = importlib.import_module("sfcplan.cli.app").main
    flags = ["--namespace", namespace, "--no-leader-election", "--metrics-address=127.0.0.1:0"]
    sys.argv = ["sfcplan", "operator", *flags]
    while pid := os.fork():
        Path(pid_file).write_text(str(pid))
        _, status = os.waitpid(pid, 0)
        if not os.WIFSIGNALED(status):
            sys.exit("The operator ended by itself.")
    main()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--interval-seconds", type=int, default=12)
    parser.add_argument("--respawn", nargs=2, help=argparse.SUPPRESS)
    options = vars(parser.parse_args())
    if arguments := options.pop("respawn"):
        return respawn(*arguments)
    with (
        temporary_cluster() as cluster,
        Kubelet(cluster.kubeconfig, delay=0.1),
        tempfile.TemporaryDirectory() as folder,
    ):
        rights.grant(cluster)
        result = run(Namespace(cluster), Path(folder), **options)
    print(f"kills: {options['kills']}, of which straight after a change: {result.aimed_kills}")
    print(f"boundaries: {result.boundaries}, Pods: {result.pods}, events: {result.events}")
    for harm, names in vars(result.findings).items():
        print(f"{harm.replace('_', ' ')}: {', '.join(sorted(names)) or 'none'}")
    print("every instance is served again")
    sys.exit(bool(result.findings))


if __name__ == "__main__":
    main()
