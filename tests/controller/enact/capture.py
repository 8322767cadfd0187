"""Have a released operator enact a plan on a test cluster, and keep what it stores.

Run as `python -m tests.controller.enact.capture RELEASE --output FILE`, where RELEASE is a checkout
with its own .venv. With `--live` instead, today's operator takes over on that same cluster.
"""

import argparse
import json
from contextlib import ExitStack
from pathlib import Path

from sfcplan.controller.kube.resources import POLICIES, TOPOLOGIES
from tests.cluster import rights
from tests.cluster.backends import temporary_cluster
from tests.cluster.kubelet import Kubelet
from tests.cluster.namespace import Namespace
from tests.cluster.operator import Operator
from tests.cluster.process import Process
from tests.controller.enact.observing import is_enacted
from tests.controller.enact.stage import TEMPLATE
from tests.controller.enact.upgrade import assert_takes_over, stored_objects
from tests.controller.manifests import chain, forecast, function, manifest, policy, site
from tests.waiting import eventually

FLAGS = ("--namespace", "before-the-upgrade", "--no-leader-election")


def manifests():
    """Most of the released fields. Both intervals have the same peaks, so no hour is special."""
    links = [
        {"between": ["west", "middle"], "lengthKm": 100, "capacity": "10Gbps", "latency": "1ms"},
        {"between": ["middle", "east"], "lengthKm": 150, "pricePerGbpsHour": 0.02},
        {"between": ["west", "east"], "lengthKm": 900, "capacity": "1Gbps"},
    ]
    nodes = [{"name": "west", "latitude": 45.1, "longitude": 7.7}]
    nodes += [{"name": "middle"}, {"name": "east"}]
    committed = {"billing": "Committed", "committedCores": 6, "onDemandPerCoreHour": 0.06}
    west = site("west", 0.03, 12, target=_target("west"))
    west["spec"]["pricing"] |= committed
    east = site("east", 0.05, target=_target("east"))
    east["spec"]["pricing"]["egressPerGB"] = 0.0001
    east["metadata"]["labels"] = {"jurisdiction": "eu"}
    in_the_eu = {"matchLabels": {"jurisdiction": "eu"}}
    return [
        policy(
            mode="Enact",
            approval="Manual",
            currency="EUR",
            cycle={"period": "24h", "intervals": 2, "timeZone": "Europe/Rome"},
            solver={"effort": "Quick", "seed": 7},
            transition={"drainTime": "0s", "settleTime": "0s"},
        ),
        manifest(TOPOLOGIES, "net", {"pricePerGbpsKmHour": 0.0001, "nodes": nodes, "links": links}),
        west,
        east,
        site("middle", 0.01, cordoned=True),
        function("firewall", deploymentCost=1, template=TEMPLATE),
        function("ids", capacity="600Mbps", cores=3, deploymentCost=2, template=TEMPLATE),
        forecast(peaks=[400, 250, 100, 400]),
        chain("split", scale=2, functions=["firewall", "ids"]),
        chain("voice", scale=0.5, maxLatency="3ms", priority=10),
        chain("records", scale=0.25, functions=["ids"], siteSelector=in_the_eu),
    ]


def _target(site):
    toleration = {"key": "upgrade", "value": site, "effect": "NoSchedule"}
    return {"nodeSelector": {"upgrade": site}, "tolerations": [toleration]}


def enact_with(release, namespace):
    cluster = namespace.cluster
    cluster.kubectl("apply", "--server-side", "-f", release / "crds")
    cluster.kubectl("wait", "--for=condition=Established", "-f", release / "crds")
    namespace.apply(manifests())
    command = [release / ".venv/bin/sfcplan", "operator", "--metrics-address=127.0.0.1:0", *FLAGS]
    released = Process(command, cluster.folder / "released.log", cluster.env)
    try:
        # The release may have to compile its solver first.
        name = eventually(lambda: namespace.status(POLICIES, "default")["pendingRevision"], 600)
        namespace.patch(POLICIES, "default", {"spec": {"approvedRevision": name}})
        eventually(lambda: is_enacted(namespace))
        eventually(lambda: namespace.condition(POLICIES, "default")["reason"] == "Planned")
    finally:
        released.stop()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path)
    parser.add_argument("--output", type=Path, help="the fixture to write")
    parser.add_argument("--live", action="store_true", help="let today's operator take over")
    options = parser.parse_args()
    if not (options.output or options.live):
        parser.error("give --output or --live")
    with ExitStack() as stack:
        cluster = stack.enter_context(temporary_cluster(crds=False))
        stack.enter_context(Kubelet(cluster.kubeconfig))
        namespace = Namespace(cluster, FLAGS[1])
        enact_with(options.release, namespace)
        if options.output:
            options.output.write_text(json.dumps(stored_objects(namespace), indent=1) + "\n")

        def start_operator():
            operator = Operator(cluster, cluster.folder / "today", *FLAGS)
            stack.callback(operator.kill)
            return operator

        if options.live:
            cluster.install_crds()
            rights.grant(cluster)
            assert_takes_over(namespace, start_operator)
            print("The revision, every Pod and the steering have stayed, and nothing was solved.")


if __name__ == "__main__":
    main()
