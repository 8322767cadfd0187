"""TCP connections cross a real firewall and NAT, steered by examples/steering from the statuses."""

import subprocess
import time
from contextlib import closing
from itertools import groupby, pairwise

import pytest
import yaml

from sfcplan.controller.kube.resources import CHAINS, PODS
from tests.cluster.node import FUNCTION_IMAGE
from tests.cluster.vm.network import BRIDGE
from tests.controller.manifests import chain, forecast, policy, site, topology
from tests.nodes.pods import NET_ADMIN
from tests.steering.lab import refused
from tests.steering.network import EXAMPLE, Consumer, Edge
from tests.steering.traffic import TELNET, Traffic
from tests.waiting import eventually

pytestmark = pytest.mark.guests

GATEWAY = "10.200.0.2"
TRANSITION = {"drainTime": "10s", "settleTime": "0s"}
LONGEST = 9
"""Seconds that a connection lasts at most. The rest of the drain is for the consumer to react."""


@pytest.fixture
def edge(nodes, namespace, tmp_path):
    """A client and a server, whose gateway is on the Nodes' network and runs the example."""
    with closing(Edge()) as edge:
        link = f"link add gateway up master {BRIDGE} type veth peer underlay netns"
        subprocess.run(["ip", *link.split(), edge.gateway.path], check=True)
        edge.gateway.run(f"ip address add {GATEWAY}/24 dev underlay; ip link set underlay up")
        for node in nodes.values():
            edge.gateway.run(f"ip route add {node.pod_range} via {node.address}")
        consumer = Consumer(namespace, edge.gateway, tmp_path / "consumer.log")
        yield edge
        consumer.kill()
        print(consumer.log, namespace.kubectl("events").stdout)
        edge.gateway.run("ip link delete underlay")


@pytest.fixture
def serve(edge, namespace, start_operator):
    """Declares the chain `web` on these sites, and returns once it carries a connection."""

    def start(sites, functions, peaks=(200, 200), lead="2m", **policy_spec):
        namespace.kubectl("create", "configmap", "functions", "--from-file", EXAMPLE / "functions")
        enact = policy(mode="Enact", transition=TRANSITION | {"leadTime": lead}, **policy_spec)
        web = chain("web", functions=["firewall", "nat"])
        namespace.apply([enact, topology(), *sites, *functions, forecast(peaks=peaks), web])
        start_operator()
        eventually(lambda: connects(edge), 180)

    return start


def example_functions(**pod_spec):
    text = (EXAMPLE / "functions" / "functions.yaml").read_text()
    text = text.replace("registry.example.com/nftables:1.1", FUNCTION_IMAGE)
    functions = list(yaml.safe_load_all(text.replace("192.0.2.1", GATEWAY)))
    for function in functions:
        spec = function["spec"]["template"]["spec"]
        spec.update(pod_spec)
        spec["containers"][0]["securityContext"] = NET_ADMIN  # to read the firewall's counter
    return functions


def preferring(node):
    """The example's functions, whose Pods start on this Node while it takes Pods."""
    name = {"key": "kubernetes.io/hostname", "operator": "In", "values": [node.name]}
    wish = {"weight": 100, "preference": {"matchExpressions": [name]}}
    affinity = {"nodeAffinity": {"preferredDuringSchedulingIgnoredDuringExecution": [wish]}}
    return example_functions(affinity=affinity)


def connects(edge):
    try:
        return edge.connect(timeout=1)
    except OSError:
        return None


def serving(namespace):
    """The firewall's Pod and the NAT's, to which new connections go."""
    (flow,) = namespace.status(CHAINS, "web")["flows"]
    return [namespace.get(PODS, stop["pod"]) for stop in flow["instances"]]


def hosts(namespace):
    return {pod["spec"]["nodeName"] for pod in serving(namespace)}


def has_drained(namespace):
    return "draining" not in namespace.status(CHAINS, "web") and len(namespace.list(PODS)) == 2


def assert_none_lost(calls, nats):
    """The server saw just these NATs, in turn, and each change found connections open."""
    assert [call for call in calls if call.error] == []
    turns = [list(turn) for _, turn in groupby(calls, key=lambda call: call.seen_as)]
    assert [turn[0].seen_as for turn in turns] == nats
    carried = [sum(call.ended > new[0].began for call in old) for old, new in pairwise(turns)]
    assert all(carried)
    print(f"None of {len(calls)} connections was lost. Open at each change of NAT: {carried}.")


def test_no_connection_is_lost_in_a_cycle_of_resizes_and_moves(serve, edge, namespace, nodes):
    """The west is cheap, but at the peak it has room only for the firewall, which grows there."""
    firewall, nat = example_functions()
    firewall["spec"]["movable"] = False
    west = site("west", 0.01, 3, target=nodes["a"].target)
    east = site("east", 1, 4, target=nodes["b"].target)
    cycle = {"period": "60s", "intervals": 2}
    serve([west, east], [firewall, nat], peaks=(200, 1000), lead="12s", cycle=cycle)
    sizes, nats = [], []

    def has_gone_round():
        firewall, nat = serving(namespace)
        size = firewall["status"]["containerStatuses"][0]["resources"]["limits"]["cpu"]
        for seen, now in (sizes, size), (nats, nat["status"]["podIP"]):
            if seen[-1:] != [now]:
                seen.append(now)
        return len(sizes) >= 3 and len(nats) >= 3 and has_drained(namespace)

    eventually(lambda: has_drained(namespace))
    name = serving(namespace)[0]["metadata"]["name"]
    with Traffic(edge, LONGEST) as traffic:
        eventually(has_gone_round, 180)
    assert_none_lost(traffic.calls, nats)

    def dropped():
        return refused(namespace.run_in(name, "nft list ruleset"))

    before = dropped()
    with pytest.raises(TimeoutError):
        edge.connect(TELNET, timeout=2)
    assert dropped() > before
    assert edge.telnet.peers == []


def test_kubectl_drain_loses_no_connection(serve, edge, namespace, nodes):
    node = nodes["a"]
    serve([site("west", 0.01)], preferring(node))
    assert hosts(namespace) == {node.name}
    old = serving(namespace)[1]

    try:
        with Traffic(edge, LONGEST) as traffic:
            eventually(lambda: traffic.calls)
            namespace.kubectl("drain", node.name, "--timeout=3m")
            assert hosts(namespace) == {nodes["b"].name}
    finally:
        namespace.kubectl("uncordon", node.name)
        eventually(node.takes_pods)

    new = serving(namespace)[1]
    assert_none_lost(traffic.calls, [old["status"]["podIP"], new["status"]["podIP"]])


def test_the_chain_serves_again_after_its_node_has_died(serve, edge, namespace, nodes):
    serve([site("west", 0.01)], preferring(nodes["a"]))
    assert hosts(namespace) == {nodes["a"].name}

    def recovery():
        return min(call.began for call in traffic.calls if call.began > died and not call.error)

    def since_recovery():
        # The first to succeed may have tried for a while, and others with it.
        moment = recovery() + Traffic.PATIENCE
        return [call for call in traffic.calls if call.began > moment]

    with Traffic(edge, LONGEST) as traffic:
        eventually(lambda: traffic.calls)
        with nodes["a"].dead():
            died = time.monotonic()
            eventually(lambda: any(c.began > died and not c.error for c in traffic.calls), 240)
            assert hosts(namespace) == {nodes["b"].name}
            assert namespace.condition(CHAINS, "web", "Serving")["status"] == "True"
        # The old Pods are back with their Node, and must go without harm.
        eventually(lambda: has_drained(namespace) and since_recovery())

    assert any(call.error for call in traffic.calls)
    assert_none_lost(since_recovery(), [serving(namespace)[1]["status"]["podIP"]])
    print(f"The chain served again {recovery() - died:.0f} s after the Node died.")
