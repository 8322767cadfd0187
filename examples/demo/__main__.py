"""The second half of `make demo`: the operator follows demo.yaml on a cluster of its own."""

import sys
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

from sfcplan.controller.kube.resources import PODS
from tests.cluster.backends import running_kubelet, temporary_cluster
from tests.cluster.cache import SetupError
from tests.cluster.namespace import Namespace
from tests.cluster.operator import Operator
from tests.waiting import eventually

INTERVALS = 4
POD_COLUMNS = (
    r"POD:.metadata.name,SITE:.metadata.labels.sfcplan\.dev/site,"
    "CORES:.spec.containers[0].resources.requests.cpu,STATUS:.status.phase"
)
SHOWN_METRICS = ("sfcplan_cycle_cost", "sfcplan_hourly_cost", "sfcplan_site_cores")


def kubectl(namespace, *words):
    print(f"\n$ kubectl {' '.join(words)}", flush=True)
    print(namespace.kubectl(*words).stdout, end="", flush=True)


def running_cores(namespace):
    cores = Counter()
    for pod in namespace.list(PODS):
        resources = pod["status"]["containerStatuses"][0]["resources"]
        cores[pod["metadata"]["labels"]["sfcplan.dev/site"]] += int(resources["requests"]["cpu"])
    return cores


def show_next_interval(namespace, operator, shown):
    """Show the Pods as soon as they are as planned, in an interval other than the one shown."""

    def settled():
        samples = operator.metrics()
        interval = {s.name: s.value for s in samples}["sfcplan_current_interval"]
        planned = {s.labels["site"]: s.value for s in samples if s.name == "sfcplan_site_cores"}
        assert interval != shown
        assert running_cores(namespace) == Counter(planned)
        return interval, sum(s.value for s in samples if s.name == "sfcplan_hourly_cost")

    interval, cost = eventually(settled)
    print(f"\nInterval {interval:.0f}: {cost:.3f} USD an hour")
    print(namespace.kubectl("get", "pods", "-o", f"custom-columns={POD_COLUMNS}").stdout, end="")
    return interval


def main():
    print("\nStarting a cluster and the operator.", flush=True)
    with ExitStack() as stack:
        cluster = stack.enter_context(temporary_cluster())
        stack.enter_context(running_kubelet(cluster))
        print("A stand-in plays the kubelet, so the Pods are real but no container runs.")
        folder, admin = cluster.folder / "operator", cluster.api.user
        operator = Operator(cluster, folder, "--no-leader-election", user=admin)
        stack.callback(operator.kill)

        namespace = Namespace(cluster, "demo")
        kubectl(namespace, "apply", "-f", str(Path(__file__).parent.relative_to(Path.cwd())))
        kubectl(
            namespace, "wait", "--for=condition=Ready", "--timeout=5m", "placementpolicy/default"
        )
        shown = None
        for _ in range(INTERVALS):
            shown = show_next_interval(namespace, operator, shown)
        for kinds in ("placementpolicy", "ci", "sfc"):
            kubectl(namespace, "get", kinds)

        print(f"\nFrom http://{operator.address}/metrics:")
        lines = operator.fetch("/metrics").data.decode().splitlines()
        print(*(line for line in lines if line.startswith(SHOWN_METRICS)), sep="\n")
    print("\nThe cluster is gone. `make cluster` starts one that stays.")


if __name__ == "__main__":
    try:
        main()
    except SetupError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
