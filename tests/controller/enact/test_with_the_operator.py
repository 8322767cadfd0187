"""Mode Enact in the whole operator, as a process: kills, half-applied input and ways out."""

from contextlib import closing

import pytest

from benchmarks import kills, soak
from sfcplan.controller.kube.resources import CHAINS, FORECASTS, NAMESPACES, PODS, POLICIES, SITES
from tests.cluster import rights
from tests.cluster.api import write_kubeconfig
from tests.cluster.kubelet import Kubelet
from tests.cluster.proxy import HANG, LOSE_ANSWER
from tests.controller.enact.audit import Audit, Findings
from tests.controller.enact.observing import is_enacted
from tests.controller.enact.outage_audit import OutageFindings
from tests.controller.enact.recording import stops_of
from tests.controller.enact.stage import TEMPLATE
from tests.controller.manifests import chain, forecast, function, policy, site, topology
from tests.controller.observing import planned
from tests.waiting import eventually

CORES = {"west": 100, "east": 100}


@pytest.fixture
def audit(namespace):
    with closing(Audit(namespace)) as recording:
        yield recording


def all_but_the_sites(settle="0s"):
    enact = policy(mode="Enact", transition={"drainTime": "2s", "settleTime": settle})
    return [enact, topology(), function(template=TEMPLATE), forecast(peaks=[200]), chain("video")]


def stop(namespace):
    return stops_of(namespace.get(CHAINS, "video"))[0]


def test_a_move_survives_a_kill_at_each_of_its_steps(
    namespace, target, kubelet, audit, proxy, start_operator
):
    sites = [site("west", 0.03, target=target("west")), site("east", 0.05, target=target("east"))]
    namespace.apply(all_but_the_sites(), sites)
    operator = start_operator(via=proxy)
    eventually(lambda: is_enacted(namespace))

    def kill_and_restart(when):
        nonlocal operator
        operator = operator or start_operator(via=proxy)
        eventually(when)
        operator.kill()
        operator = None

    def ready_pods():
        return sum(pod.ready for pod in audit.pods())

    kubelet.start_answer = lambda pod: "ContainerCreating"
    with proxy.fault(HANG, "POST", "/pods") as unsent:
        namespace.patch(SITES, "west", {"spec": {"cordoned": True}})
        kill_and_restart(lambda: unsent.hits)
    with proxy.fault(LOSE_ANSWER, "POST", "/pods"):
        kill_and_restart(lambda: len(audit.pods()) == 2)
    kill_and_restart(lambda: operator.metric("sfcplan_pods", state="unready"))
    kubelet.start_answer = lambda pod: "Ready"
    with proxy.fault(HANG, "PATCH", "servicefunctionchains") as unsent:
        kill_and_restart(lambda: unsent.hits and ready_pods() == 2)
    assert stop(namespace)["site"] == "west"
    with proxy.fault(LOSE_ANSWER, "PATCH", "servicefunctionchains"):
        kill_and_restart(lambda: stop(namespace)["site"] == "east")
    with proxy.fault(HANG, "DELETE", "/pods") as unsent:
        kill_and_restart(lambda: operator.metric("sfcplan_pods", state="ready") == 2)  # draining
        kill_and_restart(lambda: unsent.hits)
    with proxy.fault(LOSE_ANSWER, "DELETE", "/pods"):
        kill_and_restart(lambda: ready_pods() == 1)
    start_operator(via=proxy)

    eventually(lambda: is_enacted(namespace) and namespace.names(PODS) == {stop(namespace)["pod"]})
    assert [pod.site for pod in audit.pods()] == ["west", "east"]
    assert not audit.findings(CORES)


def test_random_kills_over_running_cycles_do_no_harm(namespace, target, kubelet, tmp_path):
    result = kills.run(namespace, tmp_path, kills=16, seed=0, target=target)

    assert result.boundaries == 3
    assert result.findings == Findings()


def test_a_short_soak_of_kills_drains_and_outages_ends_at_the_plan(namespace, kubelet, tmp_path):
    result = soak.run(namespace, kubelet, tmp_path, faults=8, seed=0)

    assert result.findings == OutageFindings()


def test_half_applied_input_starts_and_stops_no_pod(namespace, target, audit, start_operator):
    def settle_for(duration):
        namespace.patch(POLICIES, "default", {"spec": {"transition": {"settleTime": duration}}})

    def is_waiting():
        return namespace.condition(POLICIES, "default", "Enacted")["reason"] == "Waiting"

    start_operator()
    namespace.apply(all_but_the_sites(settle="1h"), site("east", 0.05, target=target("east")))
    half = planned(namespace)
    eventually(is_waiting)
    namespace.apply(site("west", 0.03, target=target("west")))
    assert planned(namespace, after=half)["activeRevision"] != half["activeRevision"]
    settle_for("0s")
    eventually(lambda: is_enacted(namespace))

    settle_for("1h")
    eventually(is_waiting)
    namespace.delete(FORECASTS, "day")
    namespace.delete(SITES, "west")
    eventually(lambda: namespace.condition(CHAINS, "video")["status"] == "False")
    namespace.apply(forecast(peaks=[200]), site("west", 0.03, target=target("west")))
    eventually(lambda: namespace.condition(CHAINS, "video")["status"] == "True")
    settle_for("0s")
    eventually(lambda: is_enacted(namespace))

    assert [(pod.site, pod.ready) for pod in audit.pods()] == [("west", True)]
    assert not audit.findings(CORES)


def test_remote_pods_go_with_mode_enact_and_with_the_namespace(
    namespace, new_namespace, target, kubelet, start_operator, tmp_path
):
    cluster, far = namespace.cluster, new_namespace()
    user = {"token": rights.token(cluster)}
    path = write_kubeconfig(
        tmp_path / "far", cluster.api.server, cluster.api.authority, user, far.name
    )
    namespace.kubectl("create", "secret", "generic", "far", f"--from-file=kubeconfig={path}")
    remote = target("west") | {"kubeconfigSecretRef": {"name": "far"}}
    namespace.apply(all_but_the_sites(), site("west", 0.03, target=remote))
    start_operator()

    with Kubelet(cluster.kubeconfig, far.name):
        eventually(lambda: far.names(PODS) == {stop(namespace)["pod"]})
        namespace.patch(POLICIES, "default", {"spec": {"mode": "Plan"}})
        eventually(lambda: "finalizers" not in namespace.get(POLICIES, "default")["metadata"])
        eventually(lambda: not far.names(PODS))
        assert stop(namespace).keys() == {"name", "function", "site"}

        namespace.patch(POLICIES, "default", {"spec": {"mode": "Enact"}})
        eventually(lambda: far.names(PODS) == {stop(namespace)["pod"]})
        namespace.remove()
        eventually(lambda: not far.names(PODS))

    def namespaces():
        listed = cluster.api.call("GET", NAMESPACES.path(None))["items"]
        return {each["metadata"]["name"] for each in listed}

    eventually(lambda: namespace.name not in namespaces())
