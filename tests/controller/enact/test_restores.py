"""Pods and plans outlive their policy: orphaning deletes, renames, backups and Git alone."""

from contextlib import closing

import pytest

from sfcplan.controller.enact.pods.template import HOME_ID, POLICY_NAMESPACE, POLICY_UID
from sfcplan.controller.kube.resources import CHAINS, NAMESPACES, PODS, POLICIES, REVISIONS
from tests.cluster.api import write_kubeconfig
from tests.cluster.kubelet import Kubelet
from tests.cluster.namespace import Namespace
from tests.controller.enact.audit import Audit
from tests.controller.enact.backups import back_up, lose_everything, restore
from tests.controller.enact.clusters.test_remote_clusters import pods_only_account, store_kubeconfig
from tests.controller.enact.recording import stops_of
from tests.controller.enact.stage import TEMPLATE
from tests.controller.enact.upgrade import create_again
from tests.controller.manifests import chain, forecast, function, policy, site, topology
from tests.controller.observing import planned, wait_for
from tests.waiting import eventually


def manual(name="default", approved=None, **spec):
    approval = {"approval": "Manual"} | ({"approvedRevision": approved} if approved else {})
    timing = {"drainTime": "1s", "settleTime": "0s"}
    return policy(name, **{"mode": "Enact", "transition": timing} | approval | spec)


def approve_what_waits(namespace, after=None):
    waiting = planned(namespace, after=after, reason="AwaitingApproval")
    namespace.apply(manual(approved=waiting["pendingRevision"]))
    wait_until_enacted(namespace, "default", waiting["pendingRevision"])
    return waiting


def wait_until_enacted(namespace, name, revision):
    def enacted():
        assert namespace.status(POLICIES, name)["enactment"]["revision"] == revision
        return namespace.condition(POLICIES, name, "Enacted")["reason"] == "AtPlan"

    eventually(enacted)


def steering(namespace):
    chains = namespace.list(CHAINS)
    return {each["metadata"]["name"]: [s.get("pod") for s in stops_of(each)] for each in chains}


def uids(*namespaces):
    return {pod["metadata"]["uid"] for each in namespaces for pod in each.list(PODS)}


def owners(namespace, kind):
    """The names of the owners, which must be the same for all objects of the kind."""
    (found,) = {
        tuple(owner["name"] for owner in each["metadata"].get("ownerReferences", ()))
        for each in namespace.list(kind)
    } or [None]
    return found


def set_ready(namespace, pod, status):
    patch = {"status": {"conditions": [{"type": "Ready", "status": status}]}}
    namespace.patch(PODS, pod, patch, "status")


@pytest.fixture
def far(namespace, new_namespace, tmp_path):
    """A namespace that stands for another cluster. Its kubeconfig may not patch Pods."""
    remote, api = new_namespace(), namespace.cluster.api
    token = remote.kubectl("create", "token", pods_only_account(remote)).stdout.strip()
    user = {"token": token}
    path = write_kubeconfig(tmp_path / "far", api.server, api.authority, user, remote.name)
    store_kubeconfig(namespace, path.read_text())
    with Kubelet(namespace.cluster.kubeconfig, remote.name):
        yield remote


def test_the_same_pods_serve_through_an_orphaning_delete_a_rename_and_a_restore(
    namespace, far, target, kubelet, start_operator
):
    remote = target("east") | {"kubeconfigSecretRef": {"name": "far"}}
    namespace.apply(
        [manual(), topology(), function(template=TEMPLATE), forecast(peaks=[1000])],
        [site("west", 0.03, 4, target=target("west")), site("east", 0.05, 4, target=remote)],
        [chain("video"), chain("voice")],
    )
    operator = start_operator()
    with closing(Audit(namespace, far)) as audit:
        revision = approve_what_waits(namespace)["pendingRevision"]
        pods, steered = uids(namespace, far), steering(namespace)
        (at_home,), (elsewhere,) = namespace.names(PODS), far.names(PODS)

        def assert_serves_as_before(name):
            wait_until_enacted(namespace, name, revision)
            eventually(lambda: owners(namespace, PODS) == owners(namespace, REVISIONS) == (name,))
            assert (uids(namespace, far), steering(namespace)) == (pods, steered)
            uid = namespace.get(POLICIES, name)["metadata"]["uid"]
            assert namespace.get(PODS, at_home)["metadata"]["labels"][POLICY_UID] == uid
            assert operator.metric("sfcplan_site_running_cores", policy=name) == 8

        namespace.kubectl("delete", "placementpolicy", "default", "--cascade=orphan")
        wait_for(namespace, CHAINS, "video", "NoPolicy")
        namespace.apply(manual(approved=revision))
        assert_serves_as_before("default")

        # The old name is pruned right after the new one is applied, as Flux and Helm do.
        namespace.apply(manual("production", revision))
        namespace.delete(POLICIES, "default")
        assert_serves_as_before("production")
        assert not audit.findings({"west": 4, "east": 4})
    assert operator.metric("sfcplan_solves_total") == 1

    backup = back_up(namespace)
    operator.kill()
    lose_everything(namespace)
    twin = {"apiVersion": "v1", "kind": "Pod"} | far.get(PODS, elsewhere)
    for name, labels in {
        "of-another-home": {POLICY_UID: "another", HOME_ID: "turin"},
        "of-another-namespace": {POLICY_NAMESPACE: "another"},
    }.items():
        metadata = twin["metadata"] | {"name": name, "labels": twin["metadata"]["labels"] | labels}
        create_again(far, twin | {"metadata": metadata})
    restore(namespace, backup)
    pods = uids(namespace, far)
    operator = start_operator("--home-name=a-new-cluster")
    assert_serves_as_before("production")
    assert operator.metric("sfcplan_solves_total") == 0
    (warning,) = eventually(lambda: namespace.events("ForeignPods"))
    assert f"{POLICY_UID} in (another)" in warning["note"]

    # With no policy, the steering follows the Pods. One in mode Plan then removes them.
    namespace.kubectl("delete", "placementpolicy", "production", "--cascade=orphan")
    wait_for(namespace, CHAINS, "video", "NoPolicy")
    set_ready(namespace, at_home, "False")
    eventually(lambda: [*filter(None, steering(namespace).values())] == [[elsewhere]])
    set_ready(namespace, at_home, "True")
    eventually(lambda: steering(namespace) == steered)
    namespace.apply(manual(approved=revision, mode="Plan"))
    eventually(lambda: not namespace.names(PODS))
    eventually(lambda: far.names(PODS) == {"of-another-home", "of-another-namespace"})
    eventually(lambda: steering(namespace) == {"video": [None], "voice": [None]})


def test_git_alone_brings_back_an_approved_repair_and_a_rename_keeps_it(
    namespace, target, kubelet, start_operator
):
    git = [topology(), function(template=TEMPLATE), site("west", 0.03, target=target("west"))]
    git.append(chain("video"))
    namespace.apply(git, forecast(peaks=[250]), manual())
    start_operator()
    first = approve_what_waits(namespace)
    git.append(forecast(peaks=[500]))
    namespace.apply(git)
    repair = approve_what_waits(namespace, after=first)["pendingRevision"]

    namespace.remove()
    path = NAMESPACES.path(None) + f"?fieldSelector=metadata.name={namespace.name}"
    eventually(lambda: not namespace.cluster.api.call("GET", path)["items"])
    Namespace(namespace.cluster, namespace.name)
    # An approval of other input is no approval of this.
    namespace.apply(git, manual(approved=first["pendingRevision"]))
    wait_for(namespace, POLICIES, "default", "RevisionNotFound")
    assert namespace.status(POLICIES, "default")["pendingRevision"] != repair
    namespace.apply(manual(approved=repair))
    wait_until_enacted(namespace, "default", repair)
    assert "pendingRevision" not in planned(namespace)
    eventually(lambda: namespace.events("RevisionRebuilt"))

    # The heir approves nothing yet, so it has no plan. It holds the Pods, and the steering is true.
    pods, steered = uids(namespace), steering(namespace)
    namespace.apply(manual("production"))
    eventually(lambda: owners(namespace, PODS) == ("default", "production"))
    namespace.delete(POLICIES, "default")
    wait_for(namespace, POLICIES, "production", "AwaitingApproval")
    eventually(lambda: owners(namespace, PODS) == ("production",))
    assert (uids(namespace), steering(namespace)) == (pods, steered)
    namespace.delete(PODS, steered["video"][0])
    eventually(lambda: steering(namespace) == {"video": []})
    namespace.apply(manual("production", repair))
    wait_until_enacted(namespace, "production", repair)

    namespace.delete(POLICIES, "production")
    eventually(lambda: not namespace.names(PODS) and steering(namespace) == {"video": []})
