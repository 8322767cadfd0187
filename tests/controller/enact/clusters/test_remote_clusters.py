"""Sites whose Pods run in a second cluster."""

import base64
from contextlib import ExitStack

import pytest
import yaml

from sfcplan.controller.enact.clusters.finalizer import FINALIZER
from sfcplan.controller.enact.teardown import GIVE_UP_AFTER
from sfcplan.controller.kube.resources import PODS, POLICIES, SECRETS, SITES
from tests.cluster.api import write_kubeconfig
from tests.cluster.backends import temporary_cluster
from tests.cluster.kubelet import Kubelet
from tests.cluster.namespace import Namespace
from tests.cluster.proxy import FaultProxy
from tests.controller.enact.audit import SKEW_SECONDS
from tests.controller.enact.backups import lose_everything
from tests.controller.manifests import site
from tests.waiting import eventually


@pytest.fixture(scope="module")
def far_cluster():
    with temporary_cluster(crds=False) as cluster:
        yield cluster


@pytest.fixture
def far(far_cluster):
    """A namespace of the other cluster, with a stand-in and a proxy."""
    with ExitStack() as stack:
        remote = Namespace(far_cluster)
        stack.callback(remote.remove)
        remote.kubelet = stack.enter_context(Kubelet(far_cluster.kubeconfig, remote.name))
        remote.proxy = stack.enter_context(FaultProxy(far_cluster))
        yield remote


@pytest.fixture
def stage(new_stage, far, target, kubelet, namespace, tmp_path):
    """Site b is in the other cluster, behind a proxy."""
    token = far.kubectl("create", "token", pods_only_account(far)).stdout.strip()
    path = tmp_path / "far"
    write_kubeconfig(path, far.proxy.server, far.proxy.authority, {"token": token}, far.name)
    store_kubeconfig(namespace, path.read_text())
    secrets = {"b": {"kubeconfigSecretRef": {"name": "far"}}}
    return new_stage(remote=far, target=lambda site: target(site) | secrets.get(site, {}))


def pods_only_account(far):
    """Has the rights that the manual asks for, and no more."""
    far.kubectl("create", "serviceaccount", "sfcplan")
    rules = [
        {"resources": ["pods"], "verbs": ["get", "list", "watch", "create", "delete"]},
        {"resources": ["pods/resize"], "verbs": ["patch"]},
    ]
    role = {"apiVersion": "rbac.authorization.k8s.io/v1", "kind": "Role"}
    rules = [rule | {"apiGroups": [""]} for rule in rules]
    far.apply(role | {"metadata": {"name": "sfcplan"}, "rules": rules})
    account = f"--serviceaccount={far.name}:sfcplan"
    far.kubectl("create", "rolebinding", "sfcplan", "--role=sfcplan", account)
    return "sfcplan"


def store_kubeconfig(namespace, text):
    secret = {"apiVersion": "v1", "kind": "Secret", "metadata": {"name": "far"}}
    namespace.apply(secret | {"stringData": {"kubeconfig": text}})


def finalizers(stage):
    return stage.namespace.get(POLICIES, "default")["metadata"].get("finalizers", [])


def test_pods_grow_and_move_between_two_clusters_through_a_whole_cycle(stage, far):
    stage.enact({"fw-0": "a1 b1", "ids-0": "b1 b2"}, chains={"web": [["fw-0", "ids-0"]]})
    far.kubelet.start_seconds = 1.5 * SKEW_SECONDS

    for place, remote_pods in (("b", 2), ("a", 1)):
        stage.prepare({"fw-0": "a1 b1", "ids-0": "b2"})
        stage.cross()
        stage.reach_plan()
        assert len(far.list(PODS)) == remote_pods
        assert stage.stops("web")[0].get("cluster") == {"a": None, "b": "far"}[place]

    assert not stage.findings()
    assert len(stage.audit.uids("ids-0")) == 1
    assert stage.status()["enactment"]["clusters"] == ["far"]


def test_an_unreachable_cluster_holds_up_only_its_own_and_is_not_taken_for_empty(stage, far):
    stage.enact({"fw-0": "a1 a2", "fw-1": "b1 b2"})
    steered = stage.stops("fw-1")

    with far.proxy.outage():
        stage.stop()
        stage.start()
        stage.prepare({"fw-0": "a2", "fw-1": "b1"})
        (stuck,) = stage.stuck()
        assert (stuck["instance"], stuck["reason"]) == ("fw-1", "ClusterUnreachable")
        assert stage.metric("remote_cluster_up", secret="far") == 0
        assert stage.stops("fw-1") == steered
    stage.wait_for({"fw-0": "a2", "fw-1": "b2"})

    assert len(stage.audit.uids("fw-1")) == 1
    assert not stage.findings()


def test_a_kubeconfig_that_runs_a_program_is_refused_until_it_is_mended(stage, tmp_path):
    good = (tmp_path / "far").read_text()
    bad = yaml.safe_load(good)
    bad["users"][0]["user"]["exec"] = {"command": "touch", "args": [str(tmp_path / "ran")]}
    store_kubeconfig(stage.namespace, yaml.safe_dump(bad))
    stage.declare({"fw-0": "a1", "fw-1": "b1"})
    stage.start()
    stage.settle()

    stage.wait_for({"fw-0": "a1"})
    assert 'Secret "far": user "test": exec runs a program' in stage.stuck()[0]["message"]
    assert not (tmp_path / "ran").exists()
    assert not finalizers(stage)
    store_kubeconfig(stage.namespace, good)
    stage.reach_plan()


def test_pods_leave_a_cluster_whose_site_and_secret_are_gone(stage, far):
    stage.enact({"fw-0": "b1"})
    assert finalizers(stage) == [FINALIZER]

    stage.namespace.delete(SITES, "b")
    stage.namespace.delete(SECRETS, "far")
    stage.declare({"fw-0": "a1"})
    stage.refresh()
    stage.settle()
    stage.reach_plan()

    eventually(lambda: not finalizers(stage) and "clusters" not in stage.status()["enactment"])
    assert not stage.findings()


def test_a_deleted_policy_waits_until_its_remote_pods_are_gone(stage, far):
    stage.enact({"fw-0": "a1", "fw-1": "b1"})

    with far.proxy.outage():
        eventually(lambda: stage.metric("remote_cluster_up", secret="far") == 0)
        stage.namespace.delete(POLICIES, "default")
        stage.refresh()
        eventually(lambda: stage.tick() or stage.placement() == {"fw-1": "b1"})
        eventually(lambda: 'the cluster of Secret "far"' in stage.condition()["message"])
        for _ in range(2):
            stage.clock.time += GIVE_UP_AFTER
            assert stage.take_turn(), "a loop that has given up takes no step"
        assert finalizers(stage) == [FINALIZER]

    eventually(lambda: stage.tick() or not stage.namespace.names(POLICIES))
    stage.wait_for({})


def follow_the_deletion(stage):
    """A namespace's kinds go in any order, so the loop must keep hearing of them, as by a watch."""
    eventually(lambda: stage.refresh() or stage.tick() or not stage.namespace.names(POLICIES))


@pytest.mark.parametrize("restarted", [False, True])
def test_deleting_the_namespace_does_not_hang(stage, far, caplog, restarted):
    stage.enact({"fw-0": "b1"})

    stage.namespace.remove()
    eventually(lambda: not stage.namespace.names(SECRETS))
    eventually(lambda: stage.namespace.get(POLICIES, "default")["metadata"]["deletionTimestamp"])
    if restarted:
        stage.stop()
        stage.start()
    follow_the_deletion(stage)

    # A new operator has no way in, as the Secret went first. It says how to clean up.
    stage.wait_for({"fw-0": "b1"} if restarted else {})
    assert ("kubectl delete pods" in caplog.text) == restarted


def test_a_cluster_that_refuses_to_delete_does_not_hold_up_the_namespace(stage, far, caplog):
    stage.enact({"fw-0": "b1"})

    with far.proxy.fault(403, "DELETE", "/pods") as refusal:
        stage.namespace.remove()
        eventually(
            lambda: stage.namespace.get(POLICIES, "default")["metadata"]["deletionTimestamp"]
        )
        follow_the_deletion(stage)

    assert refusal.hits
    assert "kubectl delete pods" in caplog.text


def test_pods_that_outlive_all_records_are_adopted_or_removed(stage, far):
    """Only their label says that they are this cluster's. The new plan has no use for one."""
    stage.enact({"fw-0": "b1", "fw-1": "b1"})
    kubeconfig = stage.namespace.get(SECRETS, "far")["data"]["kubeconfig"]

    for schedules in ({"fw-0": "b1"}, {"fw-0": "a1"}):
        stage.stop()
        lose_everything(stage.namespace)
        store_kubeconfig(stage.namespace, base64.b64decode(kubeconfig).decode())
        stage.namespace.apply(site("b", 1, target=stage.target("b")))
        stage.enact(schedules)

    assert [pod.site for pod in stage.audit.pods()].count("b") == 2
    assert not stage.namespace.events("ForeignPods")
