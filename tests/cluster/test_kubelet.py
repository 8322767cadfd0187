"""The stand-in kubelet writes what the real one does, beside the real scheduler and controllers."""

import pytest

from sfcplan.controller.kube.client import STRATEGIC_PATCH
from sfcplan.controller.kube.resources import PODS, Resource
from tests.cluster.api import NODES, SERVICE_ACCOUNTS, RefusedError
from tests.cluster.kubelet import Kubelet, statuses
from tests.waiting import eventually


class Pods:
    """The Pods of one test, all on one Node of four cores."""

    def __init__(self, namespace, kubelet):
        self.namespace, self.kubelet, self.api = namespace, kubelet, namespace.cluster.api
        self.node = kubelet.add_node("only", {"test": namespace.name}, 4)

    def start(self, name, cores):
        own, limits = {"test": self.namespace.name}, {"cpu": cores, "memory": "1Gi"}
        spec = {
            "nodeSelector": own,
            "tolerations": [{"key": "test", "value": own["test"]}],
            "containers": [{"name": "nf", "image": "nf", "resources": {"limits": limits}}],
        }
        pod = {"apiVersion": "v1", "kind": "Pod", "metadata": {"name": name, "labels": own}}
        eventually(lambda: self.namespace.get(SERVICE_ACCOUNTS, "default"))
        self.namespace.apply(pod | {"spec": spec})
        eventually(lambda: self.ready(name))

    def resize(self, name, cores):
        resources = {kind: {"cpu": cores} for kind in ("requests", "limits")}
        patch = {"spec": {"containers": [{"name": "nf", "resources": resources}]}}
        self.api.call(
            "PATCH", PODS.path(self.namespace.name, name, "resize"), patch, STRATEGIC_PATCH
        )

    def condition(self, name, kind):
        return statuses.condition(self.namespace.get(PODS, name), kind)

    def ready(self, name):
        return self.condition(name, "Ready").get("status") == "True"

    def container(self, name):
        return self.namespace.status(PODS, name)["containerStatuses"][0]

    def cores(self, name):
        """What the Node has set aside, and what the container has."""
        found = self.container(name)
        return found["allocatedResources"]["cpu"], found["resources"]["requests"]["cpu"]


@pytest.fixture
def pods(namespace):
    with Kubelet(namespace.cluster.kubeconfig, namespace.name) as kubelet:
        yield Pods(namespace, kubelet)


def test_a_resize_waits_for_room_on_the_node_and_passes_through_a_middle_state(pods):
    pods.start("one", 1)
    pods.start("two", 2)
    pods.resize("one", 3)
    eventually(lambda: pods.condition("one", statuses.PENDING)["reason"] == "Deferred")

    pods.kubelet.resize_answer = lambda pod: "InProgress"
    pods.namespace.delete(PODS, "two")
    eventually(lambda: pods.condition("one", statuses.IN_PROGRESS))
    assert pods.cores("one") == ("3", "1")
    pods.kubelet.resize_answer = lambda pod: "Done"
    eventually(lambda: pods.cores("one") == ("3", "3"))

    pods.kubelet.static_cpu_manager = True
    pods.resize("one", 2)
    eventually(lambda: pods.condition("one", statuses.PENDING)["reason"] == "Infeasible")
    pods.resize("one", 3)
    eventually(lambda: not pods.condition("one", statuses.PENDING))


def test_a_crash_counts_as_a_restart_and_a_restart_of_the_kubelet_does_not(pods):
    pods.kubelet.dual_stack = True
    pods.start("one", 1)
    started = pods.container("one")["state"]["running"]["startedAt"]

    pods.kubelet.crash("one")
    eventually(lambda: pods.ready("one"))
    assert pods.container("one")["lastState"]["terminated"]["startedAt"] == started
    with pods.kubelet.restarting(pods.node):
        assert not pods.ready("one")

    assert (pods.ready("one"), pods.container("one")["restartCount"]) == (True, 1)
    addresses = pods.namespace.status(PODS, "one")["podIPs"]
    assert [":" in each["ip"] for each in addresses] == [False, True]


def test_on_a_lost_node_a_pod_loses_ready_and_once_evicted_stays_until_it_returns(pods):
    pods.start("one", 1)
    pods.kubelet.lose(pods.node)
    (ready,) = pods.api.call("GET", NODES.path(None, pods.node))["status"]["conditions"]
    assert (ready["status"], pods.ready("one")) == ("Unknown", False)
    pods.kubelet.restore(pods.node)
    assert pods.ready("one")

    pods.kubelet.lose(pods.node)
    pods.kubelet.evict_from(pods.node)
    pods.kubelet.add_node("other", {"test": pods.namespace.name})
    pods.start("two", 1)
    assert pods.kubelet.node_of("two") != pods.node
    assert "deletionTimestamp" in pods.namespace.get(PODS, "one")["metadata"]

    pods.kubelet.restore(pods.node)
    eventually(lambda: pods.namespace.names(PODS) == {"two"})


def test_an_eviction_honours_a_disruption_budget(pods):
    pods.start("one", 1)
    spec = {"minAvailable": 1, "selector": {}}
    kind = {"apiVersion": "policy/v1", "metadata": {"name": "one"}}
    pods.namespace.apply(kind | {"kind": "PodDisruptionBudget", "spec": spec})
    budgets = Resource("policy/v1", "PodDisruptionBudget", "poddisruptionbudgets")
    eventually(lambda: pods.namespace.status(budgets, "one")["currentHealthy"] == 1)
    path = PODS.path(pods.namespace.name, "one", "eviction")

    def refusal():
        try:
            pods.api.call("POST", path, kind | {"kind": "Eviction"})
        except RefusedError as error:
            return error.status

    assert refusal() == 429
    pods.start("two", 1)
    eventually(lambda: refusal() is None)
