"""The operator outlives its control plane: missing CRDs, an outage, and restores of etcd."""

import pytest

from sfcplan.controller.kube.resources import CHAINS, PODS, POLICIES
from tests.cluster.namespace import Namespace
from tests.cluster.programs import on_kind
from tests.cluster.proxy import FaultProxy
from tests.cluster.snapshots import RestoredCluster, Snapshot
from tests.controller.enact.stage import TEMPLATE
from tests.controller.manifests import FAST_CYCLE, chain, function, network
from tests.controller.observing import planned, policy_status
from tests.waiting import eventually


def write_until(namespace, version):
    """Life goes on until etcd has passed this version. Returns the one that it has reached."""
    reached = 0
    while reached <= version:
        busy = {"apiVersion": "v1", "kind": "ConfigMap", "metadata": {"name": "busy"}}
        stored = namespace.cluster.api.apply(busy | {"data": {"at": str(reached)}}, namespace.name)
        reached = int(stored["metadata"]["resourceVersion"])
    return reached


def suspend(namespace, suspended):
    namespace.patch(POLICIES, "default", {"spec": {"suspend": suspended}})


@pytest.mark.skipif(on_kind(), reason="kind's etcd is out of reach")
def test_it_waits_for_the_crds_and_follows_etcd_back_in_time(
    private_cluster, run_operator, tmp_path
):
    """One test, as starting API servers is most of its time. No Pod is ever scheduled here."""
    first = Namespace(private_cluster)
    with FaultProxy(private_cluster) as balancer:
        flags = ("--lease-duration=6s", "--watch-timeout=2s")
        operator = run_operator(private_cluster, *flags, via=balancer)
        eventually(lambda: b"install the CRDs" in operator.fetch("/readyz").data)
        private_cluster.install_crds()
        first.apply(
            {"apiVersion": "v1", "kind": "ServiceAccount", "metadata": {"name": "default"}},
            network(cycle=FAST_CYCLE, mode="Enact", transition={"settleTime": "0s"}),
            function(template=TEMPLATE),
        )
        revision = planned(first)["activeRevision"]
        (pod,) = eventually(lambda: first.list(PODS))
        snapshot = Snapshot(private_cluster, tmp_path / "snapshot")

        # Behind a load balancer, the watches end on time and are opened on the restored server.
        with RestoredCluster(snapshot, tmp_path / "second") as cluster:
            second = Namespace(cluster, first.name)
            second.delete(PODS, pod["metadata"]["name"])
            write_until(first, write_until(second, 0) + 200)
            first.delete(PODS, pod["metadata"]["name"])
            eventually(lambda: first.list(PODS))
            first.patch(POLICIES, "default", {"metadata": {"annotations": {"seen": "late"}}})
            eventually(operator.ready)

            balancer.switch_to(cluster)
            eventually(lambda: second.list(PODS))
            suspend(second, True)
            planned(second, reason="Suspended")
            assert "has gone back from version" in operator.log
            write_until(second, write_until(second, 0) + 100)
            second.patch(CHAINS, "video", {"metadata": {"annotations": {"seen": "late"}}})
            suspend(second, False)
            planned(second)

            last_version = write_until(second, 0)
        eventually(
            lambda: operator.metric("sfcplan_api_up") == operator.metric("sfcplan_leader") == 0
        )
        assert (operator.ready(), operator.fetch("/healthz").status) == (False, 200)

        # After an outage, the versions may have caught up again, and then they give no hint.
        with RestoredCluster(snapshot, tmp_path / "third") as cluster:
            third = Namespace(cluster, first.name)
            elsewhere = Namespace(cluster)
            elsewhere.apply(chain("unseen"))
            write_until(third, last_version + 20)

            balancer.switch_to(cluster)
            eventually(lambda: elsewhere.condition(CHAINS, "unseen")["reason"] == "NoPolicy")
            eventually(lambda: operator.ready() and operator.metric("sfcplan_plan_valid"))
            missed = policy_status(third)["nextTransition"]
            eventually(lambda: policy_status(third)["nextTransition"] > missed)
            assert policy_status(third)["activeRevision"] == revision
            assert operator.metric("sfcplan_solves_total") == 0
        operator.kill()  # or it calls on a proxy that is closing
