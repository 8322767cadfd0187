"""Several operators: replicas take turns, and shards divide the namespaces."""

import pytest

from sfcplan.controller.kube.resources import LEASES, NAMESPACES
from tests.cluster import rights
from tests.cluster.namespace import Namespace
from tests.controller.manifests import FAST_CYCLE, network, site
from tests.controller.observing import planned, policy_status
from tests.waiting import eventually

LEASE_SECONDS = 6


@pytest.fixture
def start_replica(start_operator):
    def start(**options):
        return start_operator("--leader-election", f"--lease-duration={LEASE_SECONDS}s", **options)

    return start


def leads(operator):
    return operator.metric("sfcplan_leader") == 1


def served_by(operator):
    return {each.labels["namespace"] for each in operator.metrics() if "namespace" in each.labels}


def test_the_standby_takes_over_from_a_killed_leader(namespace, start_replica):
    namespace.apply(network())
    leader = start_replica()
    before = planned(namespace)
    standby = start_replica()
    eventually(standby.ready)
    assert (leads(standby), served_by(standby)) == (False, set())

    leader.kill()

    eventually(lambda: standby.metric("sfcplan_plan_valid"))
    assert policy_status(namespace) == before
    namespace.apply(site("east", 0.01))
    planned(namespace, after=before)


def test_sigterm_hands_the_lease_over_before_it_runs_out(namespace, start_operator):
    flags = ("--leader-election", "--lease-duration=10m", f"--lease-name={namespace.name}")
    leader = start_operator(*flags)
    eventually(lambda: leads(leader))

    assert leader.stop() == 0

    successor = start_operator(*flags)
    eventually(lambda: leads(successor))
    lease = Namespace(namespace.cluster, rights.HOME).get(LEASES, namespace.name)
    assert lease["spec"]["leaseTransitions"] == 1


def test_a_paused_leader_writes_nothing_when_it_wakes(namespace, start_replica, proxy):
    namespace.apply(network(cycle=FAST_CYCLE))
    leader = start_replica(via=proxy)
    planned(namespace)
    standby = start_replica()
    eventually(standby.ready)
    # No fence stops a write that has passed it, so the pause comes just after a boundary's writes.
    interval = policy_status(namespace)["currentInterval"]
    eventually(lambda: policy_status(namespace)["currentInterval"] != interval)
    eventually(lambda: leader.metric("sfcplan_status_backlog") == 0)

    def writes():
        """A renewal that the pause cut in two is still sent, and fails on its resourceVersion."""
        return [each for each in proxy.writes if "/leases/" not in each[1]]

    leader.pause()
    eventually(lambda: leads(standby))
    written = writes()
    leader.resume()

    assert not leads(leader)
    # It logs this once all the tasks of its term have ended, and then reads the Lease as a standby.
    eventually(lambda: "No longer leading" in leader.log)
    polls = proxy.count("GET", "/leases/")
    eventually(lambda: proxy.count("GET", "/leases/") >= polls + 2)
    assert writes() == written
    assert (leads(leader), standby.log.count("Leading")) == (False, 1)
    assert served_by(leader) == set()


def test_a_leader_that_is_cut_off_stops_before_another_starts(namespace, start_replica, proxy):
    leader = start_replica(via=proxy)
    eventually(lambda: leads(leader))
    standby = start_replica()
    eventually(standby.ready)

    with proxy.outage():
        eventually(lambda: leads(standby))
        assert not leads(leader)
        assert not leader.ready()

    eventually(leader.ready)
    assert (leads(standby), leads(leader)) == (True, False)


def test_shards_divide_namespaces_by_label_each_under_its_own_lease(
    cluster, new_namespace, run_operator
):
    key = new_namespace().name  # as a label that no other test uses
    namespaces = {shard: new_namespace(**{key: shard}) for shard in "ab"}
    operators = {s: run_operator(cluster, f"--namespace-selector={key}={s}") for s in "ab"}
    for namespace in namespaces.values():
        namespace.apply(network())
    before = {shard: planned(namespace) for shard, namespace in namespaces.items()}
    for shard, operator in operators.items():
        assert (leads(operator), served_by(operator)) == (True, {namespaces[shard].name})

    relabel = {"metadata": {"labels": {key: "b"}}}
    path = NAMESPACES.path(None, namespaces["a"].name)
    cluster.api.call("PATCH", path, relabel, "application/merge-patch+json")

    eventually(lambda: len(served_by(operators["b"])) == 2)
    assert served_by(operators["a"]) == set()
    assert policy_status(namespaces["a"]) == before["a"]
