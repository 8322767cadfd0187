"""Resizes that the kubelet refuses, defers or would miss, on Nodes with real room."""

from contextlib import nullcontext

import pytest

from sfcplan.controller.kube.resources import PODS
from tests.controller.enact.audit import Findings
from tests.controller.enact.plans import LEAD
from tests.controller.enact.pods.staging import GUARANTEED, begin, stuck_for, template
from tests.waiting import eventually


def seen(stage):
    observed, _ = stage.take_turn()[-1]
    return observed.pods.values()


def test_a_pinned_pod_is_replaced_without_a_gap_where_both_fit(stage, kubelet):
    kubelet.static_cpu_manager, kubelet.node_cores = True, 3
    begin(stage, {"fw-0": "a1 a2"}, {"a": 3}, template=template(**GUARANTEED))
    stage.reach_plan()

    stage.prepare({"fw-0": "a1 a2"})
    eventually(lambda: stage.pods()[stage.stops("fw-0")[0]["pod"]].allocated == 2)
    stage.come_to_rest()
    asked = (pod["spec"]["containers"][0]["resources"] for pod in stage.namespace.list(PODS))
    assert sorted(each["requests"]["cpu"] for each in asked) == ["1", "2"]
    for _ in ("growth", "shrink"):
        stage.cross()
        stage.reach_plan()

    assert len(stage.audit.uids("fw-0")) == 3
    assert stage.findings() == Findings(doubled={"fw-0"})


@pytest.mark.parametrize("nodes", ["readable", "hidden"])
def test_no_pod_is_stopped_for_one_that_no_node_can_take(nodes, kubelet, target, proxy, new_stage):
    kubelet.node_cores = 4
    with proxy.fault(403, path="/nodes") if nodes == "hidden" else nullcontext():
        stage = new_stage(via=proxy).enact({"fw-0": "a1 a8"}, {"a": 8})
        before = stage.pods()
        stage.cross()
        stuck_for(stage, "NoRoom", "no Node would" if nodes == "readable" else "no other Node")
        stage.outlast_a_drain()
        assert stage.pods() == before

    if nodes == "readable":
        kubelet.add_node("large", target("a")["nodeSelector"], 8)
        stage.reach_plan()
        assert stage.metric("stop_first_total") == 1


def test_a_deferred_size_is_withdrawn_to_let_the_replacement_in(stage, kubelet, target):
    kubelet.node_cores = 2
    stage.enact({"fw-0": "a1 a2", "fw-1": "a1 a1"}, {"a": 4})
    kubelet.add_node("empty", target("a")["nodeSelector"], 2)

    stage.go_to(stage.boundary - LEAD)
    eventually(lambda: any(pod.deferred for pod in seen(stage)))
    stage.go_to(stage.boundary - LEAD / 2)
    eventually(lambda: stage.pods()[stage.stops("fw-0")[0]["pod"]].allocated == 2)
    stage.cross()
    stage.reach_plan()

    assert stage.findings() == Findings(doubled={"fw-0"})


def test_a_pod_is_not_resized_before_its_container_runs(stage, kubelet):
    kubelet.misses_early_resizes = True
    kubelet.start_answer = lambda pod: "ContainerCreating"
    begin(stage, {"fw-0": "a1 a2"})
    stage.wait_for({"fw-0": "a1?"})
    stage.go_to(stage.boundary - LEAD)
    stage.come_to_rest()

    kubelet.start_answer = lambda pod: "Ready"
    stage.wait_for({"fw-0": "a2"})

    assert len(stage.audit.uids("fw-0")) == 1


def test_each_cause_of_a_pod_that_does_not_start_gets_one_event(stage, kubelet):
    kubelet.start_answer = lambda pod: "ContainerCreating"
    begin(stage, {"fw-0": "a1"})
    eventually(lambda: any("Creating" in pod.trouble for pod in seen(stage)))
    stage.clock.time += LEAD
    causes = ["ContainerCreating", "ErrImagePull", "ImagePullBackOff"]

    for cause in [*causes, *causes[1:], "CreateContainerError"]:
        kubelet.start_answer = lambda pod, cause=cause: cause
        stuck_for(stage, "PodNotReady", cause)

    def told():
        return sorted(each["note"].split()[-1] for each in stage.namespace.events("PodNotReady"))

    eventually(lambda: "CreateContainerError" in told())
    assert told() == sorted([*causes, "CreateContainerError"])
