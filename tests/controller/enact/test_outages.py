"""Dead Nodes, crashing Pods and twins on the real API server, and what the chains say of them."""

import json
from dataclasses import replace

import pytest

from sfcplan.controller.enact.pods.addresses import NETWORK_STATUS
from sfcplan.controller.enact.transition.timing import LINGERING
from sfcplan.controller.kube.resources import CHAINS, FUNCTIONS, PODS, POLICIES
from tests.controller.enact.plans import DRAIN, MIN_READY
from tests.controller.enact.pods.test_faults import template
from tests.waiting import eventually


def serving(stage, chain):
    conditions = stage.namespace.status(CHAINS, chain)["conditions"]
    (found,) = (each for each in conditions if each["type"] == "Serving")
    return found["status"], found["reason"]


def shares(stage, chain):
    return [flow["share"] for flow in stage.namespace.status(CHAINS, chain)["flows"]]


def test_a_dead_node_shows_at_once_and_heals_on_a_full_site(stage, kubelet, target):
    doomed = kubelet.add_node("doomed", target("a")["nodeSelector"])
    stage.enact({"fw-0": "a4", "fw-1": "b1"}, {"a": 6})
    old = stage.stops("fw-0")[0]["pod"]
    assert serving(stage, "fw-0") == ("True", "PodsReady")

    kubelet.lose(doomed)
    eventually(lambda: serving(stage, "fw-0") == ("False", "PodMissing"))
    assert stage.metric("unserved_chains") == 1
    stage.wait_for({"fw-0": "a4? a4?", "fw-1": "b1"})
    assert not stage.pods()[old].terminating

    kubelet.add_node("spare", target("a")["nodeSelector"])
    eventually(lambda: serving(stage, "fw-0") == ("True", "PodsReady"))
    eventually(lambda: stage.pods()[old].terminating and stage.condition()["reason"] == "AtPlan")
    assert stage.metric("unserved_chains") == 0
    assert stage.metric("site_running_cores", site="a", provider="cloud") == 4
    assert old in stage.namespace.events("PodLost")[0]["note"]

    kubelet.restore(doomed)
    stage.reach_plan()


def test_without_a_view_of_nodes_a_pod_that_stays_terminating_is_replaced(
    proxy, new_stage, kubelet, target
):
    stage = new_stage(via=proxy)
    doomed = kubelet.add_node("doomed", target("a")["nodeSelector"])
    with proxy.fault(403, path="/nodes"):
        stage.enact({"fw-0": "a4"}, {"a": 6})
        (old,) = stage.pods()
        kubelet.add_node("spare", target("a")["nodeSelector"])
        kubelet.lose(doomed)
        stage.namespace.delete(PODS, old)  # as the taint manager does after five minutes
        stage.come_to_rest()
        assert stage.pods().keys() == {old}

        stage.clock.time += LINGERING + DRAIN
        eventually(lambda: stage.stops("fw-0")[0]["pod"] != old)
        assert stage.pods()[old].terminating


def test_an_outage_shows_while_the_policy_is_suspended(stage, kubelet):
    stage.enact({"fw-0": "a1"})
    stage.stop()
    stage.namespace.patch(POLICIES, "default", {"spec": {"suspend": True}})
    stage.start()

    kubelet.probe(stage.stops("fw-0")[0]["pod"], passes=False)
    eventually(lambda: serving(stage, "fw-0") == ("False", "PodMissing"))


def test_a_twin_serves_while_its_flow_is_out_and_hands_back_by_a_drain(stage, kubelet):
    stage.declare({"fw-0": "a1", "fw-1": "b1"}, chains={"web": [["fw-0"], ["fw-1"]]})
    working, twin = stage.plan.flows
    stage.plan = replace(stage.plan, flows=(working, replace(twin, standby=True)))
    stage.start()
    stage.settle()
    stage.reach_plan()
    pod = stage.stops("web")[0]["pod"]

    kubelet.probe(pod, passes=False)
    eventually(lambda: shares(stage, "web") == [0, 1])
    assert serving(stage, "web") == ("True", "Standby")
    kubelet.probe(pod, passes=True)
    stage.come_to_rest()
    assert shares(stage, "web") == [0, 1]

    stage.clock.time += MIN_READY
    eventually(lambda: shares(stage, "web") == [1, 0])
    status = stage.namespace.status(CHAINS, "web")
    assert [each["version"] for each in status["draining"]] == [status["flows"][1]["version"]]
    assert serving(stage, "web") == ("True", "PodsReady")


def test_a_template_that_crashes_after_it_was_ready_halts_its_rollout(stage, kubelet):
    stage.enact({f"fw-{number}": "a1" for number in range(4)})
    good = stage.pods().keys()
    stage.change(FUNCTIONS, "fw", template=template(image="crashes"))
    stage.settle()
    eventually(lambda: sum(pod.ready for pod in stage.pods().values()) == 6)
    stage.come_to_rest()
    assert stage.condition()["reason"] == "Progressing"

    stage.clock.time += MIN_READY / 2
    for name in stage.pods().keys() - good:
        kubelet.crash(name)
    eventually(lambda: [each["reason"] for each in stage.stuck()] == ["RolloutHalted"] * 2)
    stage.clock.time += 5 * MIN_READY
    stage.outlast_a_drain()

    assert len(stage.audit.pods()) == 6
    assert {stage.stops(f"fw-{number}")[0]["pod"] for number in range(4)} == good


@pytest.mark.parametrize("network", [None, "data"])
def test_a_pods_addresses_are_published_in_both_families(stage, kubelet, network):
    kubelet.dual_stack = True
    stage.enact({"fw-0": "a1"})
    (name,) = stage.pods()
    own = [each["ip"] for each in stage.namespace.get(PODS, name)["status"]["podIPs"]]
    attached = [
        {"name": "default", "default": True, "ips": own},
        {"name": f"{stage.namespace.name}/data", "ips": ["192.0.2.7", "2001:db8:6::7"]},
    ]
    annotations = {NETWORK_STATUS: json.dumps(attached)}
    stage.namespace.patch(PODS, name, {"metadata": {"annotations": annotations}})
    if network:
        stage.change(FUNCTIONS, "fw", network=network)
        stage.settle()
    stage.come_to_rest()

    expected = attached[bool(network)]["ips"]
    eventually(lambda: stage.stops("fw-0")[0]["addresses"] == expected)
    assert len(expected) == 2
    assert stage.stops("fw-0")[0]["address"] == expected[0]
    assert stage.pods().keys() == {name}
