"""The operator on a real API server: time to Ready, failover, memory and idle CPU.

    python -m benchmarks.operator [nsfnet-14 | continent | boundaries]

The cluster and the solver run on the same machine. Memory is the operator's, without its solver.
"""

import argparse
import statistics
import threading
import time
from contextlib import contextmanager
from dataclasses import replace

import psutil

from benchmarks.scenarios import FAMILIES, to_yaml
from sfcplan.controller.kube.resources import CHAINS, POLICIES, REVISIONS
from sfcplan.solvers import solve
from tests.cluster import rights
from tests.cluster.backends import temporary_cluster
from tests.cluster.namespace import Namespace
from tests.cluster.operator import Operator
from tests.waiting import eventually

MIB = 2**20
DEADLINE_SECONDS = 1200
IDLE_SECONDS = 30  # every watch is opened again once in this time
DEFAULT_RESYNC_SECONDS = 600
BOUNDARIES = 200
WARM_UP_BOUNDARIES = 20


def show(what, value):
    print(f"{what:<46}{value}", flush=True)


def seconds_until(check):
    started = time.monotonic()
    eventually(check, DEADLINE_SECONDS)
    return time.monotonic() - started


@contextmanager
def running_operator(cluster, *flags, name="operator"):
    operator = Operator(cluster, cluster.folder / name, *flags)
    try:
        eventually(operator.ready)
        yield operator
    finally:
        operator.kill()


@contextmanager
def sampling(measure):
    samples, done = [], threading.Event()

    def sample():
        while not done.wait(0.1):
            samples.append(measure())

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield samples
    finally:
        done.set()
        sampler.join()


def memory_mib(operator):
    return psutil.Process(operator.pid).memory_info().rss / MIB


def probe_seconds(operator):
    """Probes share the loop with every namespace's boundaries, so this is their worst delay too."""
    started = time.monotonic()
    operator.fetch("/healthz")
    return time.monotonic() - started


def is_ready(namespace):
    return namespace.condition(POLICIES, "default")["status"] == "True"


def at_rest(operator):
    time.sleep(1)  # a scrape costs the operator more than a poll costs the API server
    return operator.metric("sfcplan_status_backlog") == 0


def sync(namespace, operator, manifests):
    started = time.monotonic()
    namespace.kubectl("apply", "-f", "-", stdin=to_yaml(manifests))
    show(f"kubectl apply of {len(manifests):,} objects", f"{time.monotonic() - started:.0f} s")
    chains = sum(each["kind"] == CHAINS.kind for each in manifests)

    def all_planned():
        status = namespace.status(POLICIES, "default")
        return is_ready(namespace) and status["placedChains"] + status["unplacedChains"] == chains

    ready = seconds_until(all_planned)
    show("Ready, after the last apply", f"{ready:.1f} s")
    show("every status written", f"{ready + seconds_until(lambda: at_rest(operator)):.0f} s")
    show("of which solving", f"{operator.metric('sfcplan_solve_duration_seconds_sum'):.1f} s")
    parts = [
        each["spec"]["parts"] for each in namespace.list(REVISIONS) if each["spec"]["part"] == 1
    ]
    show("revisions, and the most parts of one", f"{len(parts)}, {max(parts)}")


def idle_cpu_seconds(operator):
    process = psutil.Process(operator.pid)
    time.sleep(5)  # for the echo of the last statuses
    before = sum(process.cpu_times()[:2])
    time.sleep(IDLE_SECONDS)
    return sum(process.cpu_times()[:2]) - before


def scenario(cluster, name):
    namespace = Namespace(cluster)
    # Idle time is measured twice, without a resync and with exactly one.
    with running_operator(cluster, "--resync=24h") as operator:
        with (
            sampling(lambda: memory_mib(operator)) as memory,
            sampling(lambda: probe_seconds(operator)) as probes,
        ):
            sync(namespace, operator, FAMILIES[name].manifests())
        show("peak memory", f"{max(memory):.0f} MiB")
        show("slowest probe", f"{max(probes):.1f} s")
        idle = idle_cpu_seconds(operator)

        with running_operator(cluster, f"--resync={IDLE_SECONDS}s", name="standby") as standby:
            operator.kill()
            leading = seconds_until(lambda: standby.metric("sfcplan_leader"))
            following = leading + seconds_until(lambda: standby.metric("sfcplan_plan_valid"))
            show("after kill -9: the standby leads", f"{leading:.1f} s")
            show("and follows the plan", f"{following:.1f} s")
            resync = max(0, idle_cpu_seconds(standby) - idle)
    share = idle / IDLE_SECONDS + resync / DEFAULT_RESYNC_SECONDS
    show("CPU when idle, with the default resync", f"{share:.1%} of a core")


def boundaries(cluster):
    namespace, manifests = Namespace(cluster), FAMILIES["small"].manifests()
    manifests[0]["spec"]["cycle"] = {"period": "6s", "intervals": 8}
    for function in (each for each in manifests if each["kind"] == "NetworkFunction"):
        function["spec"]["deploymentCost"] = 0  # or nothing would move in so short a cycle
    namespace.apply(manifests)
    with running_operator(cluster) as operator:
        eventually(lambda: is_ready(namespace), DEADLINE_SECONDS)
        show("moves in a cycle of 8 intervals", f"{operator.metric('sfcplan_cycle_moves'):.0f}")
        time.sleep(WARM_UP_BOUNDARIES * 6 / 8)
        with sampling(lambda: memory_mib(operator)) as memory:
            time.sleep(BOUNDARIES * 6 / 8)
    tenth = len(memory) // 10
    first, last = statistics.mean(memory[:tenth]), statistics.mean(memory[-tenth:])
    show(f"memory over {BOUNDARIES} boundaries", f"{first:.1f} MiB, then {last:.1f} MiB")


def compile_solver():
    """Plan and repair once, so that compiling is not measured."""
    small = FAMILIES["small"]
    solve(replace(small, chains=small.chains + 1).problem(), start_from=solve(small.problem()))


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    cases = ("nsfnet-14", "continent", "boundaries")
    parser.add_argument("case", nargs="?", choices=cases, default=cases[0])
    case = parser.parse_args().case
    compile_solver()
    with temporary_cluster() as cluster:
        rights.grant(cluster)
        if case == "boundaries":
            boundaries(cluster)
        else:
            scenario(cluster, case)


if __name__ == "__main__":
    main()
