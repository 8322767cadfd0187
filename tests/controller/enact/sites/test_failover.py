"""Sites that go down and come back, with the planner and the Pods on a real API server."""

from datetime import timedelta

import pytest

from sfcplan.controller.enact.clusters.forgetting import FORGET_AFTER
from sfcplan.controller.enact.sites.evidence import SLOW_START
from sfcplan.controller.enact.sites.monitor import RECONNECTING
from sfcplan.controller.kube.resources import (
    CHAINS,
    FORECASTS,
    PODS,
    POLICIES,
    REVISIONS,
    SECRETS,
    SITES,
)
from tests.cluster.api import write_kubeconfig
from tests.cluster.kubelet import Kubelet
from tests.cluster.proxy import FaultProxy
from tests.controller.enact.clusters.test_remote_clusters import pods_only_account, store_kubeconfig
from tests.controller.enact.sites.stage import PlannedStage
from tests.controller.enact.stage import TEMPLATE
from tests.controller.manifests import chain, forecast, function, policy, site, topology
from tests.controller.observing import planned
from tests.waiting import eventually

AFTER, RESTORE_AFTER = timedelta(hours=2), timedelta(hours=6)


@pytest.fixture
def nodes(kubelet, target):
    return {name: kubelet.add_node(name, target(name)["nodeSelector"]) for name in ("west", "east")}


def declare(stage, *objects, **policy_spec):
    """The west is the cheaper site. A chain takes two cores of each function."""
    failover, solver = {"after": "2h", "restoreAfter": "6h"}, {"effort": "Quick"}
    metered = {"reservedPerCoreHour": 0.05, "egressPerGB": 0.001}  # so twins go there, being idle
    stage.namespace.apply(
        [
            policy(mode="Enact", failover=failover, solver=solver, **policy_spec),
            topology(),
            site("west", 0.03, target=stage.target("west")),
            site("east", 0.05, pricing=metered, target=stage.target("east")),
            forecast(peaks=[500]),
            function(template=TEMPLATE),
            *objects,
        ]
    )
    stage.start()


def happened(stage, reason):
    return len(stage.namespace.events(reason))


def test_a_lost_site_is_planned_around_with_no_approval_and_no_edit_that_lacks_one(
    new_stage, namespace, kubelet, nodes
):
    stage = new_stage(kind=PlannedStage)
    declare(stage, chain("web"), approval="Manual", revisionHistoryLimit=5)
    approved = planned(namespace, reason="AwaitingApproval")["pendingRevision"]
    stage.change(POLICIES, "default", approvedRevision=approved)
    stage.serve(web="west")
    namespace.apply(chain("unapproved"), site("middle", 0.001, target=stage.target("middle")))
    stage.change(FORECASTS, "day", peaks=[1000])
    pending = eventually(lambda: stage.status()["pendingRevision"])
    generations = [each["metadata"]["generation"] for each in namespace.list(SITES)]

    for _ in range(2):  # it flaps
        kubelet.lose(nodes["west"])
        stage.wait_for_site("west", "NodesLost")
        stage.let_pass(AFTER * 0.9)
        kubelet.restore(nodes["west"])
        stage.wait_for_site("west", "NoOutage")
    assert namespace.names(REVISIONS) == {approved, pending}

    kubelet.lose(nodes["west"])
    stage.wait_for_site("west", "NodesLost")
    assert [stage.metric("site_up", site=name) for name in ("west", "east")] == [0, 1]
    eventually(lambda: namespace.condition(CHAINS, "web", "Serving")["status"] == "False")
    stage.let_pass(AFTER)
    stage.serve(web="east")
    during = stage.status()
    assert (during["failover"]["baseRevision"], during["pendingRevision"]) == (approved, pending)
    assert [pod.allocated for pod in stage.pods().values() if pod.ready] == [2]

    kubelet.restore(nodes["west"])
    stage.wait_for_site("west", "Recovering")
    stage.let_pass(RESTORE_AFTER / 2)
    stage.stop()
    stage.start()
    stage.serve(web="east")
    assert stage.domain.view.revision == during["activeRevision"]
    stage.let_pass(RESTORE_AFTER / 2)
    stage.serve(web="west")

    assert stage.status()["activeRevision"] == approved
    assert not stage.status().keys() & {"failover", "outages"}
    eventually(lambda: namespace.names(REVISIONS) == {approved, pending})
    assert [each["metadata"]["generation"] for each in namespace.list(SITES)] == generations
    eventually(lambda: (happened(stage, "SiteLost"), happened(stage, "SiteRestored")) == (1, 1))


def test_without_a_view_of_nodes_probes_tell_a_bad_template_an_outage_and_its_end(
    new_stage, namespace, kubelet, nodes, proxy
):
    def probes():
        return [pod for pod in stage.pods().values() if pod.instance == "west-probe"]

    def probe_is_taken_up():
        pods = (pod for pod in namespace.list(PODS) if "probe" in pod["metadata"]["name"])
        return any(pod["status"].get("containerStatuses") for pod in pods)

    stage = new_stage(via=proxy, kind=PlannedStage)
    nat = function("nat", template=TEMPLATE, movable=False)
    # No image can be pulled at first, not even the probe's.
    kubelet.start_answer = lambda pod: "ImagePullBackOff"
    with proxy.fault(403, "GET", "/nodes"):
        declare(stage, nat, chain("web", functions=["firewall", "nat"]))
        stage.until(lambda: len(stage.pods()) >= 2)
        with proxy.fault(403, "POST", "/pods"):
            stage.let_pass(SLOW_START)
            stage.until(lambda: happened(stage, "ProbeRefused"))
        stage.until(probe_is_taken_up)
        stage.let_pass(timedelta())
        stage.wait_for_site("west", "NoOutage")
        stage.let_pass(AFTER)
        assert not any(outage.get("lost") for outage in stage.status().get("outages", ()))
        kubelet.start_answer = lambda pod: "Ready"
        stage.serve(web="west west")
        eventually(lambda: not probes())

        stage.change(SITES, "east", node="misspelt")  # which blocks ordinary planning
        planned(namespace, reason="UnknownNode")
        kubelet.lose(nodes["west"])
        stage.until(lambda: stage.site_reason("west") == "ProbeFailed")
        stage.let_pass(AFTER)
        stage.serve(web="east east")
        stage.until(
            lambda: all(
                p.terminating
                for p in stage.pods().values()
                if p.site == "west" and p not in probes()
            )
        )
        (nat_pod,) = (stop["pod"] for stop in stage.stops("web") if stop["function"] == "nat")

        stage.change(SITES, "east", node="east")
        kubelet.restore(nodes["west"])
        stage.wait_for_site("west", "Recovering")
        stage.let_pass(RESTORE_AFTER)
        stage.serve(web="west east")

    assert stage.stops("web")[1]["pod"] == nat_pod, "what cannot move has moved only once"
    eventually(lambda: not probes() and "failover" not in stage.status())


def test_a_cluster_that_is_gone_is_planned_around_and_forgotten_with_its_site(
    new_stage, new_namespace, namespace, target, nodes, proxy, tmp_path
):
    """The other cluster is ours by another way in, as the operator cannot tell."""
    far, cluster = new_namespace(), namespace.cluster
    token = far.kubectl("create", "token", pods_only_account(far)).stdout.strip()
    there = {"nodeSelector": {"test": far.name}, "kubeconfigSecretRef": {"name": "far"}}
    there["tolerations"] = [{"key": "test", "value": far.name, "effect": "NoSchedule"}]
    stage = new_stage(
        proxy, far, lambda name: there if name == "west" else target(name), kind=PlannedStage
    )

    def cluster_is_up(up):
        eventually(lambda: stage.metric("remote_cluster_up", secret="far") == up)

    with Kubelet(cluster.kubeconfig, far.name), FaultProxy(cluster) as way_in:
        path = tmp_path / "far"
        write_kubeconfig(path, way_in.server, way_in.authority, {"token": token}, far.name)
        store_kubeconfig(namespace, path.read_text())
        declare(stage, chain("web"), chain("gold", standby=True))
        stage.serve(web="west", gold="west")

        with way_in.fault(401):  # our token has expired
            way_in.cut_watches()
            eventually(lambda: "401" in stage.condition()["message"])
            stage.let_pass(AFTER)
            assert "outages" not in stage.status()
        cluster_is_up(1)

        with way_in.outage():
            with proxy.outage():  # it is we who are cut off
                eventually(lambda: "" in stage.steps[-1][0].unreachable)
                eventually(lambda: "no answer" in stage.steps[-1][0].unreachable[""])
                stage.clock.time += AFTER
                stage.take_turn()
            eventually(lambda: "" not in stage.steps[-1][0].unreachable)
            stage.let_pass(RECONNECTING)
            stage.wait_for_site("west", "ClusterUnreachable")
            assert not stage.status()["outages"][0].get("lost")

            with stage.amid_a_sync():
                stage.let_pass(AFTER)
                eventually(lambda: stage.stops("web")[0]["site"] == "east")
            stage.serve(web="east", gold="east")
            eventually(
                lambda: "without a standby" in namespace.condition(CHAINS, "gold")["message"]
            )
            steered = stage.stops("web")

            namespace.delete(SITES, "west")
            namespace.delete(SECRETS, "far")
            stage.change(CHAINS, "gold", standby=False)
            eventually(lambda: not stage.status().keys() & {"failover", "outages"})
            stage.let_pass(FORGET_AFTER)
            stage.serve(web="east", gold="east")
            eventually(lambda: "finalizers" not in namespace.get(POLICIES, "default")["metadata"])

    assert stage.stops("web") == steered
    assert "clusters" not in stage.status()["enactment"]
    eventually(lambda: happened(stage, "PodsLeftBehind") == 1)
