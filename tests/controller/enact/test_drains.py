"""`kubectl drain` on the real API server, with its eviction API and disruption controller."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from sfcplan.controller.enact.clusters.budget import NAME
from sfcplan.controller.kube.resources import BUDGETS, CHAINS, PODS, POLICIES
from tests.cluster.api import RefusedError
from tests.controller.enact.audit import Findings
from tests.waiting import eventually


@pytest.fixture
def two_nodes(kubelet, target):
    """Enact a plan on one Node of the site `a`, and then give that site a second."""

    def enact(stage, cores):
        first = kubelet.add_node("first", target("a")["nodeSelector"])
        stage.enact({"fw-0": "a1", "fw-1": "a1"}, {"a": cores})
        stage.tick()
        return first, kubelet.add_node("second", target("a")["nodeSelector"])

    return enact


def start_drain(stage, node):
    pool = ThreadPoolExecutor()
    drain = pool.submit(stage.namespace.kubectl, "drain", node, "--timeout=80s")
    pool.shutdown(wait=False)
    return drain


def finish(stage, drain):
    eventually(lambda: stage.tick() or drain.done())
    drain.result()
    stage.reach_plan()
    return {pod["spec"]["nodeName"] for pod in stage.namespace.list(PODS)}


def held(stage, name=NAME):
    """How many Pods the budget covers, once it allows no eviction."""
    budget = stage.namespace.get(BUDGETS, name)
    assert budget["status"]["observedGeneration"] == budget["metadata"]["generation"]
    assert budget["status"]["disruptionsAllowed"] == 0
    return budget["status"]["currentHealthy"]


def evict(stage, name):
    eviction = {"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": name}}
    path = PODS.path(stage.namespace.name, name, "eviction")
    stage.namespace.cluster.api.call("POST", path, eviction)


def test_a_drain_waits_until_the_chains_have_left_and_their_connections_have_drained(
    stage, two_nodes
):
    first, second = two_nodes(stage, cores=4)
    old = stage.stops("fw-0")[0]["pod"]
    eventually(lambda: held(stage) == 2)

    drain = start_drain(stage, first)
    eventually(lambda: stage.namespace.status(CHAINS, "fw-0")["draining"])
    stage.come_to_rest()
    assert stage.stops("fw-0")[0]["pod"] != old
    with pytest.raises(RefusedError, match="disruption budget"):
        evict(stage, old)

    assert finish(stage, drain) == {second}
    assert stage.findings() == Findings(doubled={"fw-0", "fw-1"})
    assert old in stage.namespace.events("NodeCordoned")[0]["note"]
    eventually(lambda: held(stage) == 2)

    stage.change(POLICIES, "default", mode="Plan")
    eventually(lambda: stage.tick() or "enactment" not in stage.status())
    assert not stage.namespace.names(BUDGETS)


def test_a_budget_of_the_users_own_is_honoured_and_the_drain_still_ends(stage, two_nodes):
    first, second = two_nodes(stage, cores=4)
    selector = "--selector=sfcplan.dev/instance=fw-0"
    stage.namespace.kubectl("create", "pdb", "theirs", selector, "--min-available=1")
    eventually(lambda: held(stage, "theirs") == held(stage) == 1)

    assert finish(stage, start_drain(stage, first)) == {second}
    assert "fw-1" not in stage.findings().not_ready
    assert not stage.findings().unserved


def test_on_a_full_site_the_drain_is_let_through_with_an_event(stage, two_nodes):
    first, second = two_nodes(stage, cores=2)
    eventually(lambda: held(stage) == 2)

    assert finish(stage, start_drain(stage, first)) == {second}
    assert "too little of the site's 2 cores" in stage.namespace.events("DrainNotHeld")[0]["note"]
    assert not stage.findings().overfull
    assert stage.metric("stop_first_total") == 0


def test_an_operator_that_has_lost_the_right_to_nodes_holds_no_drain(
    proxy, new_stage, two_nodes, kubelet
):
    stage = new_stage(via=proxy)
    first, second = two_nodes(stage, cores=4)
    eventually(lambda: held(stage) == 2)
    stage.stop()
    kubelet.stop_answer = lambda pod: "Done" if stage.namespace.events("Evicted") else "Terminating"

    with proxy.fault(403, path="/nodes"):
        stage.start()
        eventually(lambda: not stage.namespace.names(BUDGETS))
        assert finish(stage, start_drain(stage, first)) == {second}
    assert "No budget holds evictions" in stage.namespace.events("Evicted")[0]["note"]
