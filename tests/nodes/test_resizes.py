"""Resizes and moves, as a real kubelet grants, defers and refuses them."""

import pytest

from sfcplan.controller.kube.resources import FUNCTIONS, PODS
from tests.controller.enact.audit import Findings
from tests.controller.enact.plans import LEAD
from tests.nodes.pods import start_pod, template
from tests.waiting import eventually


def serving(stage):
    """The Pod that the chain points at."""
    return stage.namespace.get(PODS, stage.stops("fw-0")[0]["pod"])


def container(pod):
    (status,) = pod["status"]["containerStatuses"]
    return status["containerID"], status["restartCount"]


def cpu_max(stage):
    """The cores that the kernel lets the serving container use."""
    name = serving(stage)["metadata"]["name"]
    quota, period = stage.namespace.run_in(name, "cat /sys/fs/cgroup/cpu.max").split()
    return int(quota) / int(period)


def pending_resize(stage):
    conditions = {each["type"]: each for each in serving(stage)["status"]["conditions"]}
    return conditions["PodResizePending"]["reason"]


def take_all_but_one_core(namespace, node):
    start_pod(namespace, "neighbour", node, resources={"requests": {"cpu": node.cores - 1}})


@pytest.mark.smoke
def test_a_pod_grows_and_shrinks_in_place_and_then_moves_make_before_break(stage, nodes):
    stage.enact({"fw-0": "a1 a2 a1 b1"})
    first = serving(stage)
    assert (first["spec"]["nodeName"], cpu_max(stage)) == (nodes["a"].name, 1)

    stage.prepare({"fw-0": "a2"})
    assert cpu_max(stage) == 2
    for _ in ("into the busy interval", "and out of it"):
        stage.cross()
        stage.reach_plan()
    assert cpu_max(stage) == 1
    assert container(serving(stage)) == container(first)

    stage.prepare({"fw-0": "a1 b1"})
    assert container(serving(stage)) == container(first)
    stage.cross()
    eventually(lambda: serving(stage)["spec"]["nodeName"] == nodes["b"].name)
    stage.namespace.run_in(first["metadata"]["name"], "true")  # it runs on, for the drain
    stage.reach_plan()

    assert not stage.findings()


def test_a_deferred_resize_goes_through_once_the_node_has_room(stage, namespace, nodes):
    take_all_but_one_core(namespace, nodes["a"])
    stage.enact({"fw-0": "a1 a2"})
    first = serving(stage)

    stage.go_to(stage.boundary - LEAD)
    eventually(lambda: pending_resize(stage) == "Deferred")
    assert cpu_max(stage) == 1
    namespace.delete(PODS, "neighbour")
    stage.wait_for({"fw-0": "a2"})
    stage.cross()
    stage.reach_plan()

    assert (container(serving(stage)), cpu_max(stage)) == (container(first), 2)
    assert not stage.findings()


def test_a_resize_that_stays_deferred_ends_on_the_sites_other_node(new_stage, namespace, nodes):
    stage = new_stage(target=lambda site: {}).enact({"fw-0": "a1 a2"}, {"a": 3})
    (crowded,) = (n for n in nodes.values() if n.name == serving(stage)["spec"]["nodeName"])
    take_all_but_one_core(namespace, crowded)

    stage.go_to(stage.boundary - LEAD)
    eventually(lambda: pending_resize(stage) == "Deferred")
    stage.come_to_rest()
    stage.go_to(stage.boundary - LEAD / 3)
    eventually(lambda: serving(stage)["spec"]["nodeName"] != crowded.name)
    stage.cross()
    stage.reach_plan()

    assert cpu_max(stage) == 2
    assert stage.findings() == Findings(doubled={"fw-0"})


def test_a_pod_with_cores_of_its_own_is_replaced_beside_itself(stage):
    """The static CPU manager refuses every resize. The site has just room for both Pods."""
    stage.declare({"fw-0": "a1 a2"}, {"a": 3})
    guaranteed = template(resources={"limits": {"memory": "32Mi"}})
    stage.namespace.patch(FUNCTIONS, "fw", {"spec": {"template": guaranteed}})
    stage.start()
    stage.settle()
    stage.reach_plan()

    def processors():
        return int(stage.namespace.run_in(serving(stage)["metadata"]["name"], "nproc"))

    assert processors() == 1
    stage.go_to(stage.boundary - LEAD)
    eventually(lambda: stage.pods()[stage.stops("fw-0")[0]["pod"]].allocated == 2)
    assert processors() == 2
    stage.cross()
    stage.reach_plan()

    assert stage.findings() == Findings(doubled={"fw-0"})
    assert stage.metric("stop_first_total") == 0


def test_growth_beyond_the_node_leaves_the_pod_serving(stage, nodes):
    """The site has no room for both Pods, and stopping the old one would gain nothing."""
    too_large = nodes["a"].cores + 1
    stage.enact({"fw-0": f"a1 a{too_large}"}, {"a": too_large})
    first = serving(stage)

    stage.go_to(stage.boundary - LEAD)
    stage.come_to_rest()
    stage.cross()
    eventually(lambda: stage.status()["enactment"].get("stuck") or stage.tick())
    stage.outlast_a_drain()
    assert stage.metric("undersized_instances") == 1
    stage.cross()
    stage.reach_plan()

    assert (container(serving(stage)), cpu_max(stage)) == (container(first), 1)
    assert stage.findings() == Findings(too_small={"fw-0"})
