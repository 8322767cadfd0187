"""Webhooks, quotas, limit ranges and scarce devices, none of which the plan knows of."""

import pytest

from sfcplan.controller.kube.resources import FUNCTIONS, PODS, SITES, Resource
from tests.cluster.programs import on_kind
from tests.cluster.webhook import running_webhook
from tests.controller.enact.audit import Findings
from tests.controller.enact.pods.staging import (
    GUARANTEED,
    RESTARTS,
    begin,
    let_minutes_pass,
    stuck_for,
    template,
)
from tests.waiting import eventually

QUOTAS = Resource("v1", "ResourceQuota", "resourcequotas")
VF = "example.com/vf"


@pytest.fixture
def webhook(namespace, kubelet):
    if on_kind():
        pytest.skip("kind's API server cannot reach this loopback")
    with running_webhook(namespace) as running:
        yield running


def setting(cores, *kinds):
    path = "/spec/containers/0/resources/{}/cpu"
    return lambda pod: [{"op": "replace", "path": path.format(k), "value": cores} for k in kinds]


def put(namespace, kind, **spec):
    namespace.apply({"apiVersion": "v1", "kind": kind, "metadata": {"name": "cpu"}, "spec": spec})


def set_quota(namespace, cores):
    put(namespace, "ResourceQuota", hard={"requests.cpu": cores})
    eventually(lambda: namespace.status(QUOTAS, "cpu")["hard"] == {"requests.cpu": cores})


@pytest.mark.parametrize("container", [GUARANTEED, {}], ids=["class changes", "resize rewritten"])
def test_a_lowered_request_is_stuck_with_its_cause_until_admission_relents(
    container, webhook, stage
):
    webhook.on_create = setting("1", "requests")
    if not container:
        webhook.on_resize = webhook.on_create
    begin(stage, {"fw-0": "a4"}, template=template(**container))

    stuck_for(stage, "RequestRewritten", "from 4 cores to 1 core")
    let_minutes_pass(stage, 2)
    assert len(stage.audit.uids("fw-0")) == len(stage.namespace.events("RequestRewritten")) == 1

    webhook.on_create = webhook.on_resize = lambda pod: []
    stage.reach_plan()


def test_a_pod_that_admission_has_enlarged_for_good_serves_as_it_is(webhook, stage):
    webhook.on_create = webhook.on_resize = setting("2", "requests", "limits")
    begin(stage, {"fw-0": "a1"})

    eventually(lambda: stage.condition()["reason"] == "AtPlan")
    let_minutes_pass(stage, 1)

    assert len(stage.audit.uids("fw-0")) == 1
    assert stage.metric("site_running_cores", site="a", provider="cloud") == 2


def test_an_injected_sidecar_counts_against_the_site_and_keeps_no_lost_pod_out(webhook, stage):
    sidecar = {"name": "mesh", "image": "mesh", "resources": {"requests": {"cpu": "500m"}}}
    webhook.on_create = lambda pod: [{"op": "add", "path": "/spec/containers/-", "value": sidecar}]
    stage.enact({"fw-0": "a1 a2", "fw-1": "a1 a1"}, {"a": 3})
    assert stage.metric("site_running_cores", site="a", provider="cloud") == 3
    (event,) = eventually(lambda: stage.namespace.events("UndeclaredRequests"))
    assert event["note"].endswith("Declare overheadCores: 0.5.")

    stage.cross()
    stuck_for(stage, "NoRoom", "3 cores")
    stage.namespace.delete(PODS, stage.stops("fw-0")[0]["pod"])
    stage.reach_plan()


def test_a_pod_that_admission_strips_of_its_labels_is_taken_back(webhook, stage):
    webhook.on_create = lambda pod: [{"op": "remove", "path": "/metadata/labels"}]
    begin(stage, {"fw-0": "a1"})

    stuck_for(stage, "PodFailed", "labels")
    eventually(lambda: not stage.namespace.names(PODS))


def test_what_a_quota_refuses_today_is_done_tomorrow_and_in_place(stage, kubelet):
    set_quota(stage.namespace, "500m")
    begin(stage, {"fw-0": "a1 a3"})
    stuck_for(stage, "PodFailed", "exceeded quota")
    kubelet.start_answer = lambda pod: "ImagePullBackOff"
    set_quota(stage.namespace, "2")
    stuck_for(stage, "PodNotReady", "ImagePullBackOff")
    kubelet.start_answer = lambda pod: "Ready"
    stage.reach_plan()

    stage.cross()
    stuck_for(stage, "PodFailed", "exceeded quota")
    let_minutes_pass(stage, 1)
    set_quota(stage.namespace, "3")
    stage.reach_plan()

    assert len(stage.audit.uids("fw-0")) == 1


def test_no_pod_is_stopped_for_a_size_that_a_limit_range_forbids(stage, kubelet):
    put(stage.namespace, "LimitRange", limits=[{"type": "Container", "max": {"cpu": "3"}}])
    begin(stage, {"fw-0": "a2 a3 a4"}, {"a": 4}, template=template(**RESTARTS))
    stage.reach_plan()
    stage.cross()
    stage.reach_plan()

    stage.cross()
    stuck_for(stage, "PodFailed", "maximum cpu usage")
    stage.outlast_a_drain()

    assert (stage.placement(), stage.metric("stop_first_total")) == ({"fw-0": "a3"}, 1)


def test_the_cpu_of_the_pod_itself_follows_the_size(stage, kubelet):
    own = {"requests": {"cpu": "2"}, "limits": {"cpu": "2", "memory": "1Gi"}}
    begin(stage, {"fw-0": "a1 a3"}, overheadCores=0.5, template=template({"resources": own}))

    for planned in ("1500m", "3500m"):
        stage.reach_plan()
        (pod,) = stage.namespace.list(PODS)
        assert [each["cpu"] for each in pod["spec"]["resources"].values()] == [planned] * 2
        stage.cross()


@pytest.mark.parametrize("declared", [True, False])
def test_a_pod_that_holds_the_only_device_is_stopped_first(declared, stage, kubelet):
    kubelet.node_devices = {VF: 1}
    body = template(resources={"limits": {VF: 1}}, **RESTARTS)
    begin(stage, {"fw-0": "a1 a4"}, template=body)
    stage.reach_plan()
    if declared:
        stage.namespace.patch(SITES, "a", {"spec": {"resources": {VF: 1}}})
        stage.change(FUNCTIONS, "fw", resources={VF: 1})
        stage.settle()

    stage.prepare({"fw-0": "a1" if declared else "a1 a4?"})
    stage.come_to_rest()
    assert not stage.metric("stop_first_total")
    stage.cross()
    stage.reach_plan()

    eventually(lambda: stage.namespace.events("StopFirst"))
    doubled = set() if declared else {"fw-0"}
    assert stage.findings() == Findings(too_small={"fw-0"}, unserved={"fw-0"}, doubled=doubled)
