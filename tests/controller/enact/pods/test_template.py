"""From a template to a Pod, and from a Pod back to what the step knows of it."""

import copy
import re
from datetime import timedelta

import pytest

from sfcplan.api.quantity import amounts
from sfcplan.api.site import Target
from sfcplan.controller.enact.pods.observation import read_pod
from sfcplan.controller.enact.pods.template import (
    OVERHEAD,
    Owner,
    PodTemplate,
    is_usable,
    pod_manifest,
    pod_name,
)
from sfcplan.controller.enact.transition.actions import Create
from sfcplan.controller.enact.transition.resources import NO_OVERHEAD, Overhead
from sfcplan.controller.enact.transition.state import PodPhase
from sfcplan.controller.state.steering import HOME
from tests.controller.enact.plans import MONDAY

OWNER = Owner("telco", "default", "1234")
CREATE = Create("fw-0", "fw", "rome", 3000)
TEMPLATE = {
    "metadata": {
        "labels": {"team": "edge", "sfcplan.dev/site": "elsewhere"},
        "annotations": {"kubectl.kubernetes.io/default-container": "nf"},
    },
    "spec": {
        "nodeSelector": {"sriov": "yes", "region": "any"},
        "tolerations": [{"key": "own"}],
        "containers": [
            {"name": "logs", "resources": {"requests": {"cpu": "50m"}}},
            {"name": "nf", "resources": {"limits": {"cpu": "1", "memory": "1Gi"}}},
        ],
    },
}


def build(create=CREATE, **target):
    template = PodTemplate(create.function, TEMPLATE, Target.model_validate(target))
    return pod_manifest(OWNER, template, create, pod_name(OWNER, template, create))


def running(create=CREATE, *, cpu="3", conditions=(), **metadata):
    pod = build(create)
    pod["metadata"] |= {"uid": "u", "creationTimestamp": "2026-01-05T00:00:00Z", **metadata}
    pod["status"] = {
        "podIP": "198.18.0.1",
        "conditions": [{"type": "Ready", "status": "True"}, *conditions],
        "containerStatuses": [{"name": "nf", "resources": {"requests": {"cpu": cpu}}}],
    }
    return pod


def test_only_the_cpu_of_the_functions_container_is_set():
    before = copy.deepcopy(TEMPLATE)
    logs, function = build()["spec"]["containers"]

    assert function["resources"] == {
        "requests": {"cpu": "3000m"},
        "limits": {"cpu": "3000m", "memory": "1Gi"},
    }
    assert logs == before["spec"]["containers"][0]
    assert before == TEMPLATE


def test_the_sites_target_is_added_to_the_template_and_wins():
    pod = build(
        nodeSelector={"region": "eu"}, tolerations=[{"key": "site", "tolerationSeconds": 0}]
    )

    assert pod["spec"]["nodeSelector"] == {"sriov": "yes", "region": "eu"}
    assert pod["spec"]["tolerations"] == [{"key": "own"}, {"key": "site", "tolerationSeconds": 0}]
    assert pod["metadata"]["labels"].items() >= {("team", "edge"), ("sfcplan.dev/site", "rome")}


def test_only_a_pod_at_home_has_an_owner():
    assert build()["metadata"]["ownerReferences"][0]["uid"] == OWNER.uid
    assert "ownerReferences" not in build(kubeconfigSecretRef={"name": "far"})["metadata"]


def test_a_name_repeats_unless_it_is_taken():
    template = PodTemplate("fw", TEMPLATE, Target())
    name = pod_name(OWNER, template, CREATE)

    assert pod_name(OWNER, template, Create("fw-0", "fw", "rome", 1)) == name
    assert pod_name(OWNER, template, CREATE, set(), {name}) != name


def test_the_hash_of_a_template_stays_the_same_so_that_an_upgrade_replaces_no_pod():
    assert PodTemplate("fw", TEMPLATE, Target()).version == "502062149f"


def test_the_longest_names_make_valid_labels_and_are_read_back_whole():
    long = ("a" * 53 + ".") * 4 + "z"
    pod = running(Create(f"{long}-0", long, long, 3000))

    assert re.fullmatch("[a-z0-9][-a-z0-9]{0,62}", pod["metadata"]["name"])
    assert max(map(len, pod["metadata"]["labels"].values())) == 63
    read = read_pod(pod, HOME, MONDAY)
    assert (read.instance, read.function, read.site) == (f"{long}-0", long, long)


@pytest.mark.parametrize(
    "template",
    [
        {"containers": [{"name": "nf"}]},
        {"spec": {"containers": []}},
        {"spec": {"containers": "nf"}},
        {"spec": {"containers": [{"name": "nf", "resources": "many"}]}},
        {"spec": {"containers": [{"name": "nf"}], "nodeSelector": ["eu"]}},
        {"spec": {"containers": [{"name": "nf"}], "tolerations": {"key": "eu"}}},
        {"metadata": {"labels": ["a"]}, "spec": {"containers": [{"name": "nf"}]}},
    ],
)
def test_a_template_of_the_wrong_shape_is_not_used(template):
    assert is_usable(TEMPLATE, {})
    assert not is_usable(template, {})


def test_a_quantity_that_is_wrong_is_left_for_the_api_server_to_name():
    container = {"name": "nf", "resources": {"limits": {"memory": "4GB"}}}
    assert is_usable({"spec": {"containers": [container]}}, {})


def test_a_resize_counts_only_once_the_container_has_it():
    first = read_pod(running(cpu="1500m"), HOME, MONDAY)
    later = read_pod(running(cpu="1500m"), HOME, MONDAY + timedelta(minutes=1), first)

    assert (later.phase, later.usable, later.held) == (PodPhase.READY, 1500, 3000)
    assert later.resizing_since == MONDAY


@pytest.mark.parametrize(("set_aside", "usable", "held"), [("1", 1000, 3000), ("5", 3000, 5000)])
def test_a_resize_that_is_still_under_way_counts_after_it_is_taken_back(set_aside, usable, held):
    pod = running(cpu="3")
    pod["status"]["containerStatuses"][-1]["allocatedResources"] = {"cpu": set_aside}

    read = read_pod(pod, HOME, MONDAY)
    assert (read.usable, read.held, read.resizing_since) == (usable, held, MONDAY)


@pytest.mark.parametrize(("answered", "resizable"), [(2, False), (1, True)])
def test_the_kubelets_answer_to_an_earlier_resize_is_ignored(answered, resizable):
    answer = {"type": "PodResizePending", "status": "True", "reason": "Infeasible"}
    pod = running(cpu="1", generation=2, conditions=[answer | {"observedGeneration": answered}])

    assert read_pod(pod, HOME, MONDAY).resizable == resizable


def test_a_container_that_would_restart_is_not_resized():
    pod = running()
    policy = [{"resourceName": "cpu", "restartPolicy": "RestartContainer"}]
    pod["spec"]["containers"][1]["resizePolicy"] = policy

    assert not read_pod(pod, HOME, MONDAY).resizable


def test_the_container_gets_what_is_declared_and_not_yet_asked_for():
    body = copy.deepcopy(TEMPLATE)
    body["spec"]["containers"][0]["resources"]["requests"]["ephemeral-storage"] = "1Gi"
    declared = {"memory": "4Gi", "ephemeral-storage": "3Gi", "intel.com/sriov": 2, "licences": 1}
    template = PodTemplate("fw", body, Target(), dict(amounts(declared)))

    pod = pod_manifest(OWNER, template, Create("fw-0", "fw", "rome", 100, Overhead(250)), "fw")

    assert pod["spec"]["containers"][1]["resources"] == {
        "requests": {"cpu": "100m", "ephemeral-storage": "2Gi", "intel.com/sriov": "2"},
        "limits": {"cpu": "100m", "memory": "1Gi", "intel.com/sriov": "2"},
    }


def test_declared_resources_replace_pods_only_if_they_change_them():
    def version(**declared):
        return PodTemplate("fw", TEMPLATE, Target(), dict(amounts(declared))).version

    assert version(memory="1Gi", licences=1) == version() != version(**{"hugepages-1Gi": "2Gi"})


def test_a_pod_keeps_the_overhead_that_it_was_made_with():
    overhead = Overhead(250, {"memory": 4000})
    pod = running(Create("fw-0", "fw", "rome", 3000, overhead))
    assert read_pod(pod, HOME, MONDAY).overhead == overhead

    pod["metadata"]["annotations"][OVERHEAD] = '{"named": "edited"}'
    assert read_pod(pod, HOME, MONDAY).overhead == NO_OVERHEAD


@pytest.mark.parametrize(
    ("status", "exited"),
    [
        ({"phase": "Failed"}, True),
        ({"phase": "Succeeded"}, True),
        ({"phase": "Failed", "reason": "Evicted"}, False),
        (
            {"phase": "Failed", "conditions": [{"type": "DisruptionTarget", "status": "True"}]},
            False,
        ),
    ],
)
def test_only_a_pod_that_ends_by_itself_counts_against_its_template(status, exited):
    assert read_pod(running() | {"status": status}, HOME, MONDAY).exited == exited
