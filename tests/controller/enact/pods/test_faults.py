"""Pods that vanish, fail, never start or cannot be resized, and calls that go wrong."""

import pytest

from sfcplan.controller.kube.resources import FUNCTIONS, PODS, SITES
from sfcplan.controller.state.steering import HOME
from tests.controller.enact.audit import Findings
from tests.controller.enact.plans import LEAD
from tests.controller.enact.pods.staging import template
from tests.waiting import eventually


def wait_for_pod_number(stage, count):
    eventually(lambda: len(stage.audit.uids("fw-0")) == count)
    stage.reach_plan()


@pytest.mark.nodes
def test_a_deleted_pod_comes_back(stage):
    stage.enact({"fw-0": "a1"}, {"a": 1})
    (name,) = stage.pods()
    stage.namespace.delete(PODS, name)
    wait_for_pod_number(stage, 2)

    assert not stage.findings().overfull


def test_a_failed_pod_is_replaced_and_counted(stage, kubelet):
    stage.enact({"fw-0": "a1"})
    (name,) = stage.pods()

    stage.namespace.patch(
        PODS, name, {"status": {"phase": "Failed", "reason": "Evicted"}}, "status"
    )
    wait_for_pod_number(stage, 2)

    eventually(lambda: stage.metric("pod_failures_total", reason="ended") == 1)


def test_the_old_pod_serves_while_the_policy_says_why_the_new_one_is_stuck(stage, kubelet):
    stage.enact({"fw-0": "a1 b1"})
    kubelet.start_answer = lambda pod: "ImagePullBackOff"
    stage.prepare({"fw-0": "a1 b1?"})

    stage.cross()
    eventually(lambda: "ImagePullBackOff" in stage.stuck()[0]["message"] or stage.tick())
    (stuck,) = stage.stuck()
    assert (stuck["instance"], stuck["site"], stuck["reason"]) == ("fw-0", "b", "PodNotReady")
    assert stage.condition()["reason"] == "Stuck"
    assert stage.stops("fw-0")[0]["site"] == "a"
    assert stage.metric("stuck_instances", reason="PodNotReady") == 1
    eventually(lambda: stage.namespace.events("PodNotReady"))

    kubelet.start_answer = lambda pod: "Ready"
    stage.reach_plan()
    assert not stage.findings()


@pytest.mark.parametrize("answer", ["Infeasible", "Deferred"])
def test_a_pod_that_the_kubelet_will_not_grow_is_replaced(stage, kubelet, answer):
    stage.enact({"fw-0": "a1 a2"})
    kubelet.resize_answer = lambda pod: answer

    stage.prepare({"fw-0": "a1" if answer == "Deferred" else "a1 a2"})
    eventually(lambda: stage.metric("resizes_total", direction="up"))
    stage.go_to(stage.boundary - LEAD / 3)
    eventually(lambda: stage.pods()[stage.stops("fw-0")[0]["pod"]].allocated == 2)
    stage.cross()
    stage.reach_plan()

    assert len(stage.audit.uids("fw-0")) == 2
    assert stage.findings() == Findings(doubled={"fw-0"})


def test_a_pod_that_would_outgrow_its_node_is_replaced(stage, kubelet):
    """Since Kubernetes 1.36 the API server refuses the resize. Before, the kubelet did."""
    minor = stage.namespace.cluster.api.call("GET", "/version")["gitVersion"].split(".")[1]
    refused = int(minor) >= 36
    kubelet.node_cores, kubelet.resize_answer = 1, lambda pod: "Infeasible"
    stage.enact({"fw-0": "a1 a2"})

    stage.prepare({"fw-0": "a1 a2?"})

    assert stage.metric("pod_failures_total", reason="resize") == refused
    assert stage.metric("resizes_total", direction="up") == (not refused)
    stage.cross()
    eventually(lambda: "Insufficient cpu" in stage.stuck()[0]["message"] or stage.tick())
    assert stage.metric("undersized_instances") == 1
    eventually(lambda: stage.namespace.events("Undersized"))


def test_a_changed_template_rolls_out_a_few_at_a_time(stage, kubelet):
    stage.enact({f"fw-{number}": "a1" for number in range(5)})

    stage.change(FUNCTIONS, "fw", template=template(args=["--new"]))
    stage.settle()
    eventually(lambda: len(stage.pods()) == 7)
    stage.come_to_rest()
    assert len(stage.pods()) == 7

    def all_new():
        stage.tick()
        return all("args" in pod["spec"]["containers"][0] for pod in stage.namespace.list(PODS))

    eventually(all_new)
    stage.reach_plan()
    assert stage.findings() == Findings(doubled={f"fw-{number}" for number in range(5)})


def test_bad_or_missing_input_removes_no_pod(stage):
    stage.enact({"fw-0": "a1", "ids-0": "b1"}, {"a": 1})
    before = stage.pods()

    stage.namespace.delete(SITES, "b")
    stage.namespace.delete(FUNCTIONS, "ids")
    stage.change(FUNCTIONS, "fw", template=template(imag="misspelt"))
    stage.settle()

    eventually(lambda: 'unknown field "spec.containers[0].imag"' in stage.stuck()[0]["message"])
    stage.outlast_a_drain()
    assert stage.pods() == before
    assert not stage.findings()


def test_calls_that_fail_for_a_while_lose_and_double_nothing(kubelet, proxy, new_stage):
    stage = new_stage(via=proxy).enact({"fw-0": "a1 a2", "fw-1": "a1 b1"})

    with (
        proxy.fault(500, "POST", "/pods", times=5) as creates,
        proxy.fault(429, "PATCH", "/resize", times=2) as resizes,
    ):
        stage.go_to(stage.boundary - LEAD)
        assert "injected 500" in stage.stuck()[0]["message"]
        stage.tick()
        stage.wait_for({"fw-0": "a2", "fw-1": "a1 b1"})
        assert (creates.hits, resizes.hits) == (5, 2)
    stage.cross()
    stage.reach_plan()

    assert not stage.findings()
    assert [len(stage.audit.uids(instance)) for instance in ("fw-0", "fw-1")] == [1, 2]


def test_the_old_pod_stays_until_the_chains_status_has_left_it(proxy, new_stage):
    stage = new_stage(via=proxy).enact({"fw-0": "a1 b1"})
    stage.prepare({"fw-0": "a1 b1"})

    with proxy.fault(403, "PATCH", "servicefunctionchains") as refusals:
        stage.cross()
        eventually(lambda: refusals.hits)
        stage.outlast_a_drain()
        assert stage.placement() == {"fw-0": "a1 b1"}
    stage.reach_plan()

    assert not stage.findings()


def test_without_the_right_to_pods_the_policy_names_the_helm_value(proxy, new_stage):
    stage = new_stage(via=proxy)
    stage.declare({"fw-0": "a1"})

    with proxy.fault(403, path="/pods"):
        stage.start()
        stage.settle()
        eventually(lambda: "Helm value enact.enabled" in stage.condition()["message"])
    stage.reach_plan()


def test_a_pod_that_is_deleted_while_the_watch_cannot_be_resumed_comes_back(proxy, new_stage):
    stage = new_stage(via=proxy).enact({"fw-0": "a1"})
    (name,) = stage.pods()

    with proxy.fault(410, "GET", "/pods.*watch") as expired:
        proxy.cut_watches()
        eventually(lambda: expired.hits)
        stage.namespace.delete(PODS, name)
        wait_for_pod_number(stage, 2)

    assert not stage.namespace.events("ClusterUnreachable")


def test_a_watch_that_fails_while_lists_work_is_reported(proxy, new_stage):
    stage = new_stage(via=proxy).enact({"fw-0": "a1"})

    def lists():
        return sum("/pods?" in path and "watch" not in path for _, path in proxy.requests)

    with proxy.fault(500, "GET", "/pods.*watch"):
        proxy.cut_watches()
        eventually(lambda: "injected 500" in stage.condition()["message"])
        steps, before = len(stage.steps), lists()
        eventually(lambda: lists() >= before + 2)  # so one has been followed by its watch
        stage.take_turn()
        assert all("injected 500" in seen.unreachable[HOME] for seen, _ in stage.steps[steps:])
        assert stage.condition()["reason"] == "Stuck"

    stage.reach_plan()
